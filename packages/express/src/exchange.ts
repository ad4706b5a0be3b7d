import { readFileSync } from 'node:fs'
import type { Request, Response } from 'express'
import {
  isObject,
  mediaTypeOf,
  propertyOf,
  repairLatin1,
  type BodySource,
  type Exchange,
  type Mount,
  type Part,
} from '../../core/src/internal.js'

/** Kept in `res.locals`, since a new property on Express's request or response is slow. */
const MOUNT = Symbol('argbind')

export function mountOf(res: Response): Mount | undefined {
  return Reflect.get(res.locals, MOUNT)
}

export function setMount(res: Response, mount: Mount): void {
  Reflect.set(res.locals, MOUNT, mount)
}

/**
 * Express swaps the prototypes of each request and response, which leaves V8 with a new hidden class for each, and
 * every later property access misses its cache. Deleting a property and putting it back makes them dictionaries, which
 * share one class. No value changes; `npm run bench` shows the gain on every Express workload.
 */
export function steady(req: Request, res: Response): void {
  const { url } = req
  const { sendDate } = res
  if (Reflect.deleteProperty(req, 'url')) req.url = url
  if (Reflect.deleteProperty(res, 'sendDate')) res.sendDate = sendDate
}

export class ExpressExchange implements Exchange {
  readonly framework = 'express'
  readonly url: string
  readonly headers: Request['headers']
  readonly variables: Request['params']

  constructor(
    readonly request: Request,
    readonly response: Response,
    readonly mount: Mount,
  ) {
    const { originalUrl, url } = request
    // Middleware may have rewritten the URL, and then Express's own query follows the new one.
    this.url = originalUrl.endsWith(url) ? originalUrl : request.baseUrl + url
    this.headers = request.headers
    this.variables = request.params
  }

  get method(): string {
    return this.request.method
  }

  attribute(name: string): unknown {
    return propertyOf(this.request, name) ?? propertyOf(this.response.locals, name)
  }

  body(): BodySource {
    const { request } = this
    return request.readableEnded ? { parsed: request.body, files: multerFiles(request) } : { stream: request }
  }
}

/** multer leaves one file, a list, or lists by field name; each in memory or on disk. */
function multerFiles(request: Request): Part[] {
  const files = propertyOf(request, 'files')
  const found = [propertyOf(request, 'file'), ...(isObject(files) ? Object.values(files) : [])].flat()
  return found
    .filter(isObject)
    .filter((file) => 'fieldname' in file)
    .map(({ fieldname, originalname, mimetype, buffer, path }) => {
      if (!Buffer.isBuffer(buffer) && typeof path !== 'string') {
        throw new TypeError(
          "multer's storage engine has kept no bytes of the upload. Use memory or disk storage, or take multer off this route.",
        )
      }
      return {
        name: utf8(fieldname),
        filename: utf8(originalname),
        media: mediaTypeOf(String(mimetype)),
        bytes: Buffer.isBuffer(buffer) ? buffer : readFileSync(String(path)),
      }
    })
}

/** multer reads names as Latin-1 unless it is told otherwise. */
function utf8(name: unknown): string {
  return repairLatin1(String(name))
}
