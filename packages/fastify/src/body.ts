import { Readable } from 'node:stream'
import {
  asError,
  markOf,
  RequestBody,
  SharedBody,
  type BodySource,
  type Endpoint,
  type ParsedByHost,
  type Mount,
} from '@argbind/core/host'
import { isThenable, propertyOf } from '@argbind/core/support'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { mountOfRoute } from './mount.js'
import {
  takeOverParsing,
  watchBody,
  type BodyWatcher,
  type ChooseParser,
  type Done,
  type Parser,
} from './workarounds.js'

const CLAIM = Symbol('argbind.body')
/** What the parser gives Fastify for a body that is made when someone asks. */
const LATER = {}

type Claimed = FastifyRequest & { [CLAIM]?: Claim | null }

/** A bound route's body, from the parsing step to the handler. */
class Claim implements BodySource, BodyWatcher {
  readonly body: RequestBody
  readonly isDecoded: boolean
  #shared: SharedBody | undefined
  #current: unknown
  /** All that plugins and hooks have put in `request.body`. */
  #written: Set<unknown> | undefined

  constructor(
    private readonly request: FastifyRequest,
    readonly stream: Readable,
    endpoint: Endpoint,
    mount: Mount,
  ) {
    this.isDecoded = stream !== request.raw
    this.body = new RequestBody(request.headers, endpoint.limitsIn(mount), this)
  }

  /** Hooks find what they would on any route: what the app's parser makes of the body, or else the usual. */
  parse(theirs: Parser | undefined, done: Done): void {
    const { request, stream, body } = this
    const { kind, type } = body.media
    if (kind === 'multipart' && theirs && !theirs.asString && !theirs.asBuffer && !body.isTooLarge) {
      watchBody(request, this)
      return ask(theirs, request, stream, done)
    }
    // Uploads and documents wait until hooks have had their say on who may send them, unless someone else is reading.
    const isUsual = kind === 'json' || kind === 'urlencoded' || type === 'text/plain'
    if (!theirs && !isUsual && !stream.readableFlowing) return done(null)
    body.preload((content) => {
      const hidesConstructors = request.server.initialConfig.onConstructorPoisoning !== 'ignore'
      const shared = (this.#shared = content && new SharedBody(content, hidesConstructors))
      if (shared && theirs) return this.#parseAgain(shared, theirs, done)
      if (!shared || kind !== 'urlencoded') return done(null, (this.#current = shared?.give()))
      // Making an object of a form costs half as much as binding it, so it waits until a hook asks.
      this.#current = LATER
      watchBody(request, this)
      done(null, LATER)
    })
  }

  read(): unknown {
    return this.#current === LATER ? (this.#current = this.#shared!.give()) : this.#current
  }

  write(body: unknown): void {
    if (this.body.media.kind === 'multipart') (this.#written ??= new Set()).add(body)
    this.#current = body
  }

  parsedByHost(): ParsedByHost {
    return { ...parsedByHostOf(this.request), history: [...(this.#written ?? [])] }
  }

  /** The body as the hooks have left it. */
  finish(): RequestBody {
    if (this.#current !== LATER) this.#shared?.takeBack(this.request.body)
    return this.body
  }

  #parseAgain(shared: SharedBody, theirs: Parser, done: Done): void {
    const input = shared.inputFor(theirs.asString)
    ask(
      theirs,
      this.request,
      theirs.asString || theirs.asBuffer ? input : Readable.from([input], { objectMode: false }),
      (error, body) => {
        if (!error) done(null, shared.giveParsed(body))
        else done(shared.isUnreadable ? null : error)
      },
    )
  }
}

/** A parser calls back, returns a promise or throws. */
function ask(parser: Parser, request: FastifyRequest, payload: Parameters<Parser['fn']>[1], done: Done): void {
  let result: unknown
  try {
    result = parser.fn(request, payload, done)
  } catch (error) {
    return done(asError(error))
  }
  if (!isThenable(result)) return
  Promise.resolve(result).then(
    (body) => done(null, body),
    (error: unknown) => done(asError(error)),
  )
}

function parsedByHostOf(request: FastifyRequest): ParsedByHost {
  const rawBody = propertyOf(request, 'rawBody') ?? propertyOf(request.raw, 'rawBody')
  return { body: request.body, rawBody, files: [propertyOf(request, 'file'), propertyOf(request, 'files')] }
}

export function claimBodies(fastify: FastifyInstance): void {
  if (!fastify.hasRequestDecorator(CLAIM)) fastify.decorateRequest(CLAIM, null)
  takeOverParsing(fastify, chooserFor)
}

function chooserFor(first: FastifyRequest): ChooseParser | undefined {
  const { config, handler } = first.routeOptions
  const endpoint = (markOf(config) ?? markOf(handler))?.endpoint
  if (!endpoint) return undefined
  const mount = mountOfRoute(first)!
  const ours = (theirs: Parser | undefined): Parser => ({
    asString: false,
    asBuffer: false,
    // A parser that asks for neither text nor bytes is given the stream.
    fn: (request: Claimed, stream, done) =>
      (request[CLAIM] = new Claim(request, stream as Readable, endpoint, mount)).parse(theirs, done),
  })
  const alone = ours(undefined)
  const reading = endpoint.bodyReadingIn(mount)
  return (found) => {
    if (found && !reading) return found.parser
    // The app's parser would read all of a stream into memory.
    return found && !found.isCatchAll && reading !== 'row by row' ? ours(found.parser) : alone
  }
}

export function bodyOf(request: Claimed): RequestBody | BodySource {
  return request[CLAIM]?.finish() ?? { stream: request.raw, parsedByHost: () => parsedByHostOf(request) }
}
