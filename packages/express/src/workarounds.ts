// What Express has no documented way to do. Each has a test that fails if Express changes under it.
import { HttpError } from '@argbind/core'
import { problemOf, publicErrorOf, withMark, type Mount } from '@argbind/core/host'
import { listOf } from '@argbind/core/support'
import express, { type Application, type Request, type RequestHandler, type Response } from 'express'

export const IS_EXPRESS_4 = 'param' in express.request

const FINAL_PAGE = /^<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<title>Error<\/title>/

/**
 * Outside production, the page that Express sends for an error that nobody has answered shows the stack. If that page
 * is what ends this response, a problem that says nothing of the cause takes its place. Express still logs the error.
 */
export function hideFromFinalHandler(error: object, res: Response): void {
  const { end } = res
  if (publicErrorOf(error) === error && !(error instanceof HttpError)) return
  res.end = function (this: Response, ...args: unknown[]): Response {
    const { statusCode: status, headersSent } = this
    if (headersSent || status < 400 || typeof args[0] !== 'string' || !FINAL_PAGE.test(args[0])) {
      return Reflect.apply(end, this, args)
    }
    const { body, headers } = problemOf(
      error instanceof HttpError && error.status === status ? error : new HttpError(status),
    )
    this.set({ ...headers, 'content-length': Buffer.byteLength(body) })
    return Reflect.apply(end, this, [body])
  }
}

type Mountable = RequestHandler & { mountpath?: Application['mountpath']; parent?: Mountable }

/**
 * Links that are made outside a request need the path that a binder is mounted at. `app.use` tells that only to what
 * has the members of an app. It gives the function that looks the path up.
 */
export function trackMountPath(middleware: Mountable, mount: Mount): () => string {
  Object.assign(middleware, {
    handle: middleware,
    set: () => undefined,
    // Express has just wrapped it in a function of its own, so a document finds only the layer of that.
    emit(event: string, parent: Application): boolean {
      if (event === 'mount' && !IS_EXPRESS_4) withMark(parent.router.stack.at(-1)!, { mount })
      return false
    },
  })
  return () => mountPathOf(middleware)
}

function mountPathOf({ mountpath, parent }: Mountable): string {
  const own: unknown = listOf(mountpath ?? '')[0]
  return (parent ? mountPathOf(parent) : '') + (typeof own === 'string' ? own.replace(/\/$/, '') : '')
}

/** Measured: it saves 45% of a request with the V8 of Node 20 and 22, and costs 13% with that of Node 24 and 26. */
const DICTIONARIES_HELP = Number.parseInt(process.versions.v8) <= 12 && !('bun' in process.versions)

/**
 * Express swaps the prototypes of each request and response, which leaves V8 with a new hidden class for each, and
 * every later property access misses its cache. Deleting a property and putting it back makes them dictionaries, which
 * share one class. No value changes.
 */
export function shareHiddenClass(req: Request, res: Response): void {
  if (!DICTIONARIES_HELP) return
  const { url } = req
  const { sendDate } = res
  if (Reflect.deleteProperty(req, 'url')) req.url = url
  if (Reflect.deleteProperty(res, 'sendDate')) res.sendDate = sendDate
}

/** Express 4's parsers leave `{}` also where they have read nothing, and set `_body` where they have. */
export function parsedBodyOf(req: Request): unknown {
  const { body } = req
  const isPlaceholder =
    IS_EXPRESS_4 && !('_body' in req) && body?.constructor === Object && Object.keys(body).length === 0
  return isPlaceholder ? undefined : body
}
