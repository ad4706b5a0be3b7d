import { withUploads, type Uploads } from '../body/spool.js'
import type { Messages } from '../context/binding-context.js'
import { Converters, type Converter } from '../conversion/converter.js'
import { DEFAULT_LIMITS, withLimits, type Limits } from '../errors/limits.js'
import { checkLocale } from '../formats/locale-text.js'
import { checkTimeZone } from '../formats/time-zone.js'
import { mediaOf } from '../media/media.js'
import type { BodyWriter } from '../media/medium.js'
import type { ArgumentResolver } from '../resolvers/resolver.js'
import type { Produces } from '../responses/offer.js'
import { getOrCreate } from '../support/cache.js'
import type { BindRequest } from '../types/editor.js'
import { Naming } from '../types/naming.js'
import type { Schema } from '../zod/schema.js'
import { isDeclaration, type Declaration, type Descriptor } from './descriptor.js'
import { hooksOf, type Hook, type InitBinder } from './web-data-binder.js'

/** What a binder, a controller and a route can each set. Inner levels add to outer ones. */
export interface Scope {
  /** Runs before anything is bound, outermost first. An error that it throws or returns, or a response, ends the request. */
  before?: (request: BindRequest) => unknown
  /** Arguments that every route inside must pass first, such as the signed-in user and a role. Inner levels add to them. */
  requires?: readonly Descriptor<unknown>[]
  /** How the program's field names are spelt on the wire. `'none'` turns an outer level's off. */
  naming?: 'snake_case' | 'kebab-case' | 'PascalCase' | 'none' | ((name: string) => string)
  /** Takes only the spelling that the OpenAPI document gives. */
  strict?: boolean
  /** The media that `returns` is written in, by the request's Accept. The first is the default. An inner list replaces an outer. */
  produces?: readonly ('json' | 'xml' | 'csv' | 'jsonl' | 'sse' | BodyWriter)[]
  /** Hooks that shape the binder of each argument, outermost first. */
  initBinder?: InitBinder
  /** Editors by type; an inner scope's win. */
  converters?: readonly Converter[]
  /** Asked before the built-in ones; an inner scope's first. */
  resolvers?: readonly ArgumentResolver[]
  /** Limits that differ from the outer scope's. */
  limits?: Partial<Limits>
  /** Keeps files of more than `above` bytes (1 MiB unless set) on disk, in the system's temporary folder unless set. */
  uploads?: Uploads
  /**
   * Asked about all that is thrown on a route, bad input included, innermost first. Returns what a handler may, or an
   * HttpError; undefined leaves it to the next level.
   */
  onError?: (error: unknown, request: BindRequest) => unknown
  /** The status of a response with field errors, in the document too. 400 unless set. */
  badInputStatus?: 400 | 422
  /** For the document: the groups that routes are listed under. Inner levels add to them. */
  tags?: readonly string[]
}

/** What a binder and a controller set for all their routes. */
export interface Group extends Scope {
  /**
   * For the document: responses that others send, such as middleware or `onError`. `null` takes a status off the list, and
   * '4XX' stands for every client error that has no entry, the binder's own included. '5XX' is its like.
   */
  responses?: { [status: number]: Schema | null; '4XX'?: Schema; '5XX'?: Schema }
}

/** What only a binder sets. */
export interface AppSettings {
  /** What Accept-Language may choose from; the first is the default. ['en-US'] unless set. */
  locales?: readonly string[]
  /** Asked before Accept-Language. What matches none of `locales` is passed over. */
  locale?: (request: BindRequest) => string | readonly string[] | undefined
  /** For dates sent without an offset. 'UTC' unless set. */
  timeZone?: string
  /** locale → message key → template, with {field}, {minimum} and the like. */
  messages?: Messages
  /** 'respond' (the default) sends the problem; 'throw' hands it to the framework's error handler. */
  errors?: 'respond' | 'throw'
}

/** All the levels around a route, added up. */
export class Environment {
  static readonly ROOT = new Environment(undefined, {})

  readonly before: readonly NonNullable<Scope['before']>[]
  readonly requires: readonly Declaration[]
  readonly naming: Naming
  readonly strict: boolean
  readonly produces: Produces | undefined
  readonly hooks: readonly Hook[]
  /** Those of the innermost level. */
  readonly ownHooks: readonly Hook[]
  readonly converters: Converters
  readonly resolvers: readonly ArgumentResolver[]
  readonly limits: Readonly<Limits>
  readonly uploads: Required<Uploads> | undefined
  readonly locales: readonly string[]
  readonly locale: AppSettings['locale']
  readonly timeZone: string
  readonly messages: Messages | undefined
  readonly errors: 'respond' | 'throw'
  readonly badInputStatus: number
  /** Innermost first. */
  readonly onError: readonly NonNullable<Scope['onError']>[]
  readonly tags: readonly string[]
  readonly responses: Readonly<NonNullable<Group['responses']>>
  readonly #inner = new WeakMap<Scope, Environment>()

  private constructor(outer: Environment | undefined, level: Group & AppSettings) {
    checkLevel(level)
    this.before = [...(outer?.before ?? []), ...(level.before ? [level.before] : [])]
    this.requires = [...(outer?.requires ?? []), ...requiredBy(level)]
    this.naming = level.naming === undefined ? (outer?.naming ?? Naming.NONE) : Naming.of(level.naming)
    this.strict = level.strict ?? outer?.strict ?? false
    this.produces =
      level.produces === undefined
        ? outer?.produces && { media: outer.produces.media, isOwn: false }
        : { media: mediaOf(level.produces), isOwn: true }
    this.ownHooks = hooksOf(level.initBinder)
    this.hooks = [...(outer?.hooks ?? []), ...this.ownHooks]
    this.converters = (outer?.converters ?? Converters.NONE).within(level.converters)
    this.resolvers = [...(level.resolvers ?? []), ...(outer?.resolvers ?? [])]
    this.limits = withLimits(outer?.limits ?? DEFAULT_LIMITS, level.limits)
    this.uploads = level.uploads ? withUploads(outer?.uploads, level.uploads) : outer?.uploads
    this.locales = level.locales?.map(checkLocale) ?? outer?.locales ?? ['en-US']
    this.locale = level.locale ?? outer?.locale
    this.timeZone = checkTimeZone(level.timeZone ?? outer?.timeZone ?? 'UTC')
    this.messages = mergeMessages(outer?.messages, level.messages)
    this.onError = [...(level.onError ? [level.onError] : []), ...(outer?.onError ?? [])]
    this.tags = [...new Set([...(outer?.tags ?? []), ...(level.tags ?? [])])]
    this.responses = { ...outer?.responses, ...level.responses }
    this.errors = level.errors ?? outer?.errors ?? 'respond'
    this.badInputStatus = level.badInputStatus ?? outer?.badInputStatus ?? 400
  }

  /** The same level always gives the same environment, so plans can be kept by environment. */
  within(level: Group & AppSettings): Environment {
    return this.#inner.get(level) ?? getOrCreate(this.#inner, level, () => new Environment(this, level))
  }
}

function checkLevel(level: Group & AppSettings): void {
  const { before, onError, resolvers, locales, locale, errors, badInputStatus } = level
  if (before !== undefined && typeof before !== 'function') {
    throw new TypeError('`before` must be one function of the request.')
  }
  if (onError !== undefined && typeof onError !== 'function') {
    throw new TypeError('`onError` must be one function of the error and the request.')
  }
  if (
    resolvers &&
    !resolvers.every((each) => typeof each?.supports === 'function' && typeof each.resolve === 'function')
  ) {
    throw new TypeError('Each of `resolvers` needs the functions supports(parameter) and resolve(parameter, request).')
  }
  if (locales && !(Array.isArray(locales) && locales.length > 0)) {
    throw new TypeError("`locales` must be a list that is not empty, such as ['en-US', 'de-DE'].")
  }
  if (locale !== undefined && typeof locale !== 'function') {
    throw new TypeError("`locale` must be a function of the request. For a fixed one, write locales: ['de-DE'].")
  }
  if (level.strict !== undefined && typeof level.strict !== 'boolean') {
    throw new TypeError('`strict` must be true or false.')
  }
  if (errors && errors !== 'respond' && errors !== 'throw') {
    throw new TypeError("`errors` must be 'respond' or 'throw'.")
  }
  if (badInputStatus !== undefined && badInputStatus !== 400 && badInputStatus !== 422) {
    throw new RangeError('`badInputStatus` must be the number 400 or 422. For another answer, use `onError`.')
  }
}

function requiredBy({ requires = [] }: Scope): readonly Declaration[] {
  const given: unknown = requires
  if (!Array.isArray(given) || !given.every(isDeclaration)) {
    throw new TypeError('`requires` must be a list of descriptors, as in requires: [user, admin].')
  }
  if (given.some(({ withResult }) => withResult)) {
    throw new TypeError(
      'An argument under withResult never fails, so it would guard nothing. Take it out of `requires`.',
    )
  }
  return given
}

function mergeMessages(outer: Messages | undefined, inner: Messages | undefined): Messages | undefined {
  if (!inner) return outer
  const merged = { ...outer }
  for (const [locale, bundle] of Object.entries(inner)) {
    merged[checkLocale(locale)] = { ...merged[checkLocale(locale)], ...bundle }
  }
  return merged
}
