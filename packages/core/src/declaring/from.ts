import type { WebRequest } from '../request/web-request.js'
import type { Accepted } from '../resolvers/body.js'
import { Unawaited } from '../resolvers/unawaited.js'
import type { Rows } from '../streams/resolvers/stream.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import type { BindRequest } from '../types/editor.js'
import { schemaOf, type Class, type Type, type Value } from '../types/type.js'
import { declare, type Descriptor } from './descriptor.js'
import { messagesFor } from './messages-of.js'
import type { LinkTo } from './route.js'

/** Without a name, the signature's key is the name, and an object or record that has no format takes the whole source. */
export interface Source {
  <T extends Type>(type: T): Descriptor<Value<T>, { type: T }>
  <T extends Type, Name extends string = string>(name: Name, type: T): Descriptor<Value<T>, { type: T; name: Name }>
}

/** A browser sends its cookies by itself, so a call need not. */
interface CookieSource {
  <T extends Type>(type: T): Descriptor<Value<T>, { type: T; optional: true }>
  <T extends Type, Name extends string = string>(
    name: Name,
    type: T,
  ): Descriptor<Value<T>, { type: T; name: Name; optional: true }>
}

/** What the server has, and no client sends. */
interface ServerSource {
  <T extends Type>(type: T): Descriptor<Value<T>>
  <T extends Type>(name: string, type: T): Descriptor<Value<T>>
}

function source(kind: string): ServerSource {
  return <T extends Type>(first: string | T, second?: T): Descriptor<Value<T>> =>
    typeof first === 'string'
      ? declare({ kind, name: first, schema: schemaOf(second!) })
      : declare({ kind, schema: schemaOf(first) })
}

const sent: (kind: string) => Source = source
const cookie: CookieSource = source('cookie')

/** A parameter whose value needs no binding. */
function supplied<T>(kind: string, resolve: (request: WebRequest) => MaybePromise<T>): Descriptor<T> {
  return declare({ kind, options: { resolve } })
}

/** A framework's own request or response. */
export function nativeDescriptor<T>(framework: string, kind: 'request' | 'response'): Descriptor<T> {
  return supplied(kind, ({ exchange }) => {
    if (exchange.framework !== framework) {
      throw new TypeError(
        `This route runs on ${exchange.framework}, but takes its ${kind} from argbind/${framework}. Import it from argbind/${exchange.framework}.`,
      )
    }
    return new Unawaited(exchange[kind]) as T // unwrapped on its way to the handler, and the framework is the one that T is from
  })
}

function linksOf(request: WebRequest): LinkTo {
  // Adapters put their Mount on each exchange; the request layer does not know the type.
  return (request.exchange.mount as { linksFor(request: WebRequest): LinkTo }).linksFor(request)
}

function isAccepted(value: Accepted): boolean {
  return typeof value === 'string'
    ? ['json', 'xml', 'form', 'csv', 'jsonl'].includes(value)
    : typeof value?.type === 'string' && typeof value.read === 'function'
}

/**
 * Declares where a handler's arguments come from.
 *
 * @example
 * { id: from.path(z.int()), page: from.query(z.int().default(1)), token: from.header('X-Token', z.uuid()) }
 */
export const from = {
  /** A variable of the route's path. A list takes a wildcard's segments. */
  path: sent('path'),
  /** A key of the query, or with an object or record the whole query. */
  query: sent('query'),
  /** A header, by its name in any case. */
  header: sent('header'),
  /** A cookie. No cookie parser has to be installed. */
  cookie,
  /** A `;name=value` on a path variable. */
  matrix: sent('matrix'),
  /** A field or file of a urlencoded or multipart body. Files are `z.file()`. */
  form: sent('form'),
  /** A multipart part read by its own content type, such as JSON. */
  part: sent('part'),
  /** What session middleware has stored. An object is looked for under its name first. */
  session: source('session'),
  /** What earlier middleware put on the request, or in Express's `res.locals`. It is always read by name. */
  attribute: source('attribute'),
  /** One object from the query, the form and the path variables. A name is the prefix of its keys. */
  model: sent('model'),
  /** JSON unless `accepts` says otherwise; 'csv' and 'jsonl' are for a list. A string or Uint8Array type takes any body as it came. */
  body<T extends Type>(
    type: T,
    { accepts }: { accepts?: readonly Accepted[] } = {},
  ): Descriptor<Value<T>, { type: T }> {
    if (accepts !== undefined && !(Array.isArray(accepts) && accepts.length > 0 && accepts.every(isAccepted))) {
      throw new TypeError(
        "`accepts` is a list of 'json', 'xml', 'form', 'csv', 'jsonl' and body readers, as in { accepts: ['json', 'xml'] }.",
      )
    }
    return declare({ kind: 'body', schema: schemaOf(type), options: accepts ? { accepts } : {} })
  },
  /** The body, row by row as it arrives. JSON Lines unless `accepts` says otherwise. */
  stream<T extends Type>(
    row: T,
    { accepts = ['jsonl'] }: { accepts?: readonly ('jsonl' | 'csv')[] } = {},
  ): Descriptor<Rows<Value<T>>, { rows: T }> {
    if (!(
      Array.isArray(accepts) &&
      accepts.length > 0 &&
      accepts.every((each) => each === 'jsonl' || each === 'csv')
    )) {
      throw new TypeError("A stream's `accepts` is a list of 'jsonl' and 'csv', as in { accepts: ['csv'] }.")
    }
    return declare({ kind: 'stream', schema: schemaOf(row), options: { accepts } })
  },
  /** The body's bytes after inflation, as a signature is made over them. Other arguments may read the body too. */
  rawBody: (): Descriptor<Uint8Array, { type: Class<Uint8Array>; optional: true }> => declare({ kind: 'rawBody' }),
  /** The request as resolvers and hooks see it. */
  request: (): Descriptor<BindRequest> => supplied<BindRequest>('request', (request) => request),
  /** Aborts when the client leaves, or the host gives up on the request, before the response has been sent. */
  signal: (): Descriptor<AbortSignal> => supplied('signal', (request) => request.signal),
  /** The request's locale: by the binder's `locale`, or else by `Accept-Language`. */
  locale: (): Descriptor<string> => supplied('locale', (request) => request.locale),
  /** The binder's `messages` in the request's locale, for templates. An unknown key gives the key. */
  messages: (): Descriptor<(key: string, values?: Record<string, unknown>) => string> =>
    supplied('messages', messagesFor),
  /** Builds the URLs of controllers' routes. */
  links: (): Descriptor<LinkTo> => supplied('links', linksOf),
  /** Whatever a function makes of the request. It is neither converted nor validated. */
  custom<T>(resolve: (request: BindRequest) => MaybePromise<T>): Descriptor<T> {
    if (typeof resolve !== 'function') {
      throw new TypeError('from.custom takes a function of the request. For a typed value, use parameter().')
    }
    return supplied('custom', resolve)
  },
}
