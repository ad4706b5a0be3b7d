// What Fastify has no documented way to do. Each has a test that fails if Fastify changes under it, and each does
// without where it finds nothing: then the app's parsers read the body, and every hook sees a 500 that says nothing.
import type { Readable } from 'node:stream'
import { isObject } from '@argbind/core/support'
import type { FastifyInstance, FastifyRequest, onRouteHookHandler, preParsingHookHandler } from 'fastify'

export type Done = (error: Error | null, body?: unknown) => void

/** A content-type parser, as Fastify keeps it. */
export interface Parser {
  readonly asString: boolean
  readonly asBuffer: boolean
  fn(request: FastifyRequest, payload: Readable | Buffer | string, done: Done): unknown
}

interface Parsers {
  readonly customParsers: ReadonlyMap<string, Parser>
  getParser(contentType: string): Parser | undefined
  /** False for Fastify's own two. */
  existingParser(contentType: string): boolean
}

type ErrorHandler = (error: unknown) => unknown

/** What Fastify keeps for each route. */
interface RouteContext {
  contentTypeParser: Parsers
  preParsing: readonly unknown[] | null
  preSerialization: readonly unknown[] | null
  /** Each has the next one out as its prototype, and Fastify's own is the last. */
  errorHandler: { func: ErrorHandler }
}

/** Looks up what Fastify keeps under one of its private symbols. */
function internal<T>(description: string): (holder: object) => T | undefined {
  let key: symbol | undefined
  return (holder) => {
    if (!key || !(key in holder)) {
      key = Object.getOwnPropertySymbols(holder).find((each) => each.description === description)
    }
    return key && Reflect.get(holder, key)
  }
}

const hooksOf = internal<{ onRoute?: unknown[] }>('fastify.hooks')
const contextOf = internal<RouteContext>('fastify.context')

/** One object for each route. `routeOptions` is the documented way, and builds a new object each time it is read. */
export function routeOf(request: FastifyRequest): object {
  return contextOf(request) ?? request.routeOptions.config
}

/** Whether a hook may change what a handler returns before it is serialised. */
export function mayChangePayload(request: FastifyRequest): boolean {
  return contextOf(request)?.preSerialization !== null
}

/** Tracers wrap each handler in an onRoute hook. Ours has to see it before they do, whichever was registered first. */
export function addFirstRouteHook(fastify: FastifyInstance, hook: onRouteHookHandler): void {
  fastify.addHook('onRoute', hook)
  const added = hooksOf(fastify)?.onRoute
  if (added?.at(-1) === hook) added.unshift(added.pop())
}

/** The app's parser for a request's type, unless that is one of Fastify's own two. */
export type ChooseParser = (found: { readonly parser: Parser; readonly isCatchAll: boolean } | undefined) => Parser

const considered = new WeakSet<RouteContext>()

/**
 * Parsers belong to a whole context, but only bound routes may get their bodies raw. So on its first request, a route
 * for which `chooserFor` gives a function gets a parser table of its own. No header changes.
 */
export function takeOverParsing(
  fastify: FastifyInstance,
  chooserFor: (request: FastifyRequest) => ChooseParser | undefined,
): void {
  const hook: preParsingHookHandler = (request, _reply, _payload, done) => {
    const route = contextOf(request)
    if (route && !considered.has(route)) {
      const choose = typeof route.contentTypeParser?.getParser === 'function' ? chooserFor(request) : undefined
      if (choose) route.contentTypeParser = tableOver(route.contentTypeParser, choose)
      considered.add(route)
      leave(route, hook)
    }
    done()
  }
  // Fastify keeps a bound copy of each hook, in which `leave` could not recognise ours.
  fastify.addHook('preParsing', Object.assign(hook, { bind: () => hook }))
}

/** Running even an idle hook costs every route, bound or not, 3% of a small request. */
function leave(route: RouteContext, hook: preParsingHookHandler): void {
  if (!Array.isArray(route.preParsing)) return
  const others = route.preParsing.filter((each) => each !== hook)
  route.preParsing = others.length > 0 ? others : null
}

function tableOver(theirs: Parsers, choose: ChooseParser): Parsers {
  const { customParsers } = theirs
  const builtIn = ['application/json', 'text/plain']
    .filter((type) => !theirs.existingParser(type))
    .map((type) => customParsers.get(type))
  const chooseFor = (type: string): Parser => {
    const parser = theirs.getParser(type)
    return choose(
      parser && !builtIn.includes(parser) ? { parser, isCatchAll: parser === customParsers.get('') } : undefined,
    )
  }
  // A route's requests mostly have one type.
  let last: { readonly type: string; readonly parser: Parser } | undefined
  const getParser = (type: string): Parser =>
    (last?.type === type ? last : (last = { type, parser: chooseFor(type) })).parser
  return Object.assign(Object.create(theirs), { getParser })
}

/**
 * Fastify's own error handler sends the client an error's message. On a route for which the app has no handler, this
 * lets `replace` stand between them, after the onError hooks. False if it cannot.
 */
export function beforeDefaultErrorHandler(request: FastifyRequest, replace: ErrorHandler): boolean {
  const route = contextOf(request)
  if (!isObject(route?.errorHandler) || typeof route.errorHandler.func !== 'function') return false
  const isDefault = !('func' in Object.getPrototypeOf(route.errorHandler))
  if (isDefault) {
    const func = (error: unknown): never => {
      throw replace(error)
    }
    route.errorHandler = Object.assign(Object.create(route.errorHandler), { func })
  }
  return true
}

/** Told of each use of `request.body`. */
export interface BodyWatcher {
  read(): unknown
  write(body: unknown): void
}

const WATCHER = Symbol('argbind.watcher')

const WATCHED: PropertyDescriptor & ThisType<{ [WATCHER]: BodyWatcher }> = {
  configurable: true,
  enumerable: true,
  get(): unknown {
    return this[WATCHER].read()
  },
  set(body: unknown): void {
    this[WATCHER].write(body)
  },
}

/** Makes `request.body` an accessor. To all who use it, it behaves as a property does. */
export function watchBody(request: FastifyRequest, watcher: BodyWatcher): void {
  Object.defineProperty(Object.assign(request, { [WATCHER]: watcher }), 'body', WATCHED)
}
