import type { Content } from '../body/content.js'
import { JSON_TYPE, MULTIPART_TYPE, URLENCODED_TYPE, type MediaType } from '../body/media-type.js'
import { HttpError } from '../errors/errors.js'
import { KeyTree } from '../input/key-tree.js'
import { KeyedSource, Selection } from '../input/selection.js'
import { Malformed } from '../input/sent.js'
import type { WebRequest } from '../request/web-request.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import { alternatives } from '../support/text.js'
import { hasNamedParts } from '../types/navigate.js'
import { select } from './keyed.js'
import { keyOfVariable } from './model-keys.js'
import { resolverOf } from './resolver.js'
import { pathPairs } from './url.js'

export const FORM_TYPES = [URLENCODED_TYPE, MULTIPART_TYPE]

export function isForm({ kind }: MediaType): boolean {
  return kind === 'urlencoded' || kind === 'multipart'
}

/** For a body of a type that is not accepted: it is refused, unless it turns out to have no bytes. */
export function refuseUnlessEmpty<T>(
  { body }: WebRequest,
  accepted: readonly string[],
  otherwise: () => T,
): MaybePromise<T> {
  const refuse = (): never => {
    const problem = body.media.type === '' ? 'The body has no Content-Type' : "The body's Content-Type is not accepted"
    throw new HttpError(415, `${problem}; send ${alternatives(accepted)}`, { headers: { accept: accepted.join(', ') } })
  }
  if (body.isAnnounced) return refuse()
  return body.isAbsent ? otherwise() : body.read((content) => (content.isEmpty ? otherwise() : refuse()), true)
}

export function formFieldsOf(content: Content, request: WebRequest): KeyedSource {
  const pairs = content.pairs()
  if (pairs instanceof Malformed) throw new HttpError(400, `The form ${pairs.message}`)
  if (content.isJsonText) {
    const detail = `The body is JSON, but its Content-Type is ${URLENCODED_TYPE}; send JSON as ${JSON_TYPE}, where the route takes it, or else send form fields`
    throw new HttpError(415, detail)
  }
  return (request.form ??= new KeyedSource(pairs, request.reading))
}

export const formResolver = resolverOf('form', (parameter, request) => {
  if (isForm(request.body.media)) {
    return request.body.read((content) => select(parameter, [formFieldsOf(content, request)], true))
  }
  return refuseUnlessEmpty(request, FORM_TYPES, () => select(parameter, [new KeyedSource([], request.reading)]))
})

/** A path variable beats the form, which beats the query. */
export const modelResolver = resolverOf('model', (parameter, request) => {
  const { info } = parameter
  const merge = (form?: KeyedSource): Selection => {
    const variables = pathPairs(request).flatMap(([key, raw]) => {
      const name = keyOfVariable(key, parameter)
      return name === undefined ? [] : [[name, raw] as const]
    })
    const sources = [new KeyedSource(variables, request.reading), ...(form ? [form] : []), request.queryString.source]
    const { open } = select(parameter, sources)
    return new Selection(
      (prefixes) => open(prefixes) ?? (hasNamedParts(info) ? new KeyTree() : undefined),
      form !== undefined,
    )
  }
  if (isForm(request.body.media)) return request.body.read((content) => merge(formFieldsOf(content, request)))
  return parameter.routeHasBody ? merge() : refuseUnlessEmpty(request, FORM_TYPES, merge)
})
