import { randomUUID } from 'node:crypto'
import type { Readable } from 'node:stream'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import {
  bindingOf,
  mediaTypeOf,
  RequestBody,
  type Content,
  type Endpoint,
  type Environment,
  type HandlerMark,
} from '../../core/src/internal.js'
import { environmentOf, mountOf } from './mount.js'

/**
 * Bound routes need their bodies raw, and other routes must keep their parsers. So a hook gives the Content-Type of a
 * bound route's request a parameter that only our parser is registered for, and the parser takes it off again.
 */
const PARAMETER = `; argbind=${randomUUID()}`
const OTHER = `application/octet-stream${PARAMETER}`
const STAND_INS = new Map(
  [
    'application/json',
    'application/x-www-form-urlencoded',
    'multipart/form-data',
    'application/xml',
    'text/xml',
    'text/plain',
  ].map((type) => [type, type + PARAMETER]),
)

/** What the hook and the parser leave for the handler. */
export class Claim {
  body: RequestBody | undefined
  /** Set where the body was read for `request.body`. */
  content: Content | undefined
  /** Hooks have had `request.body`, and may have changed it. */
  isShared = false

  constructor(
    readonly contentType: string | undefined,
    readonly endpoint: Endpoint,
    readonly environment: Environment,
  ) {}

  use(): unknown {
    this.isShared = true
    return this.content?.expose()
  }
}

const CLAIM = Symbol('argbind.body')

type Claimed = FastifyRequest & { [CLAIM]?: Claim | null }

export function claimBodies(fastify: FastifyInstance): void {
  if (!fastify.hasRequestDecorator(CLAIM)) fastify.decorateRequest(CLAIM, null)
  fastify.addContentTypeParser([...STAND_INS.values(), OTHER], parse)
  fastify.addHook('preParsing', (request, _reply, _payload, done) => {
    const { method, headers } = request.raw
    const mayHaveBody =
      method !== 'GET' &&
      method !== 'HEAD' &&
      (headers['content-type'] ?? headers['content-length'] ?? headers['transfer-encoding']) !== undefined
    if (mayHaveBody) claim(request)
    done()
  })
}

function claim(request: Claimed): void {
  const { handler, bodyLimit } = request.routeOptions
  const mark = bindingOf(handler)
  if (!mark || request[CLAIM]) return
  const { headers } = request.raw
  const contentType = headers['content-type']
  const { type, kind } = mediaTypeOf(contentType)
  // A handler that declares no body may still want what a plugin makes of an upload.
  if (!mark.endpoint.readsBody && kind === 'multipart' && request.server.hasContentTypeParser(type)) return
  request[CLAIM] = new Claim(contentType, mark.endpoint, environmentFor(mark, request, bodyLimit))
  headers['content-type'] = STAND_INS.get(type) ?? (kind === 'json' ? STAND_INS.get('application/json') : OTHER)
}

function environmentFor(mark: HandlerMark, { server }: FastifyRequest, bodyLimit: number): Environment {
  return environmentOf(mark.mount ?? mountOf(server)!, server, bodyLimit)
}

function parse(request: FastifyRequest, payload: Readable, done: (error: Error | null, body?: unknown) => void): void {
  const claimed = releaseClaim(request)
  if (!claimed) return done(null)
  const { limits } = claimed.endpoint.environmentIn(claimed.environment)
  const body = (claimed.body = new RequestBody(request.raw.headers, limits, {
    stream: payload,
    isDecoded: payload !== request.raw,
  }))
  // Uploads and documents wait until the handler's turn, when hooks have had their say on who may send them.
  if (body.media.kind !== 'json' && body.media.kind !== 'urlencoded' && body.media.type !== 'text/plain') {
    return done(null)
  }
  body.load((content) => {
    claimed.content = content
    if (body.media.kind !== 'urlencoded') return done(null, claimed.use())
    Object.defineProperty(request, 'body', LAZY_BODY)
    done(null, LAZY_BODY)
  })
}

/** Making an object of a form costs half as much as binding it, so it waits until a hook asks. */
const LAZY_BODY: PropertyDescriptor & ThisType<Claimed> = {
  configurable: true,
  enumerable: true,
  get(): unknown {
    return (this.body = this[CLAIM]!.use())
  },
  set(value: unknown): void {
    if (value === LAZY_BODY) return
    this[CLAIM]!.isShared = true
    Object.defineProperty(this, 'body', { value, writable: true })
  },
}

/** Puts the request's Content-Type back. */
export function releaseClaim(request: Claimed): Claim | undefined {
  const claimed = request[CLAIM] ?? undefined
  if (!claimed || claimed.body) return claimed
  if (claimed.contentType === undefined) delete request.raw.headers['content-type']
  else request.raw.headers['content-type'] = claimed.contentType
  return claimed
}
