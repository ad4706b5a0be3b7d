import { match, TokenData } from 'path-to-regexp'
import { bracketed } from '../input/property-path.js'
import { print, PrintedList, type Printed } from '../readers/printing.js'
import { Walk } from '../readers/walk.js'
import type { WebRequest } from '../request/web-request.js'
import { isPlainObject, propertyOf } from '../support/objects.js'
import { isBlank } from '../support/text.js'
import { childOf, keepsKeysAsSent } from '../types/navigate.js'
import { isRequired } from '../types/type-info.js'
import type { ArgumentPlan } from './argument.js'
import type { MountedRoute, Route } from './controller.js'
import type { Args, Signature } from './descriptor.js'
import { encodePathText, variablesInRouterPath, variablesOf } from './path-pattern.js'
import type { Environment } from './scope.js'

/**
 * Builds a route's URL from typed values. It prints with formats and converters (hooks belong to a request), and
 * throws when a required argument is missing or a URL cannot hold a value.
 */
export type LinkTo = <S extends Signature>(route: Route<S>, args: Partial<Args<S>>) => string

/** A binder as a request finds it: with the binders around it, and under a prefix. */
export interface Mount {
  readonly environment: Environment
  readonly routes: readonly MountedRoute[]
  /** A path pattern, or where it is known the path that matched it. */
  readonly prefix: string
  readonly outer: Mount | undefined
}

export function linksOf(request: WebRequest): LinkTo {
  // Adapters put their Mount on each exchange; the request layer does not know the type.
  return (route, args) => link(request.exchange.mount as Mount, route, args, request)
}

export function link(innermost: Mount, route: Route, args: object = {}, request?: WebRequest): string {
  for (let mount: Mount | undefined = innermost; mount; mount = mount.outer) {
    const mounted = mount.routes.find((each) => each.route === route)
    if (mounted) return new Link(mounted, request).build(mount, args)
  }
  throw new TypeError(
    `There is no link to ${route.method} ${route.path}, since it is in none of this binder's controllers. Add it to one.`,
  )
}

const LINKED_KINDS = ['path', 'query', 'matrix', 'model']

class Link {
  readonly #variables = new Map<string, Printed>()
  readonly #query: string[] = []
  readonly #matrix: string[] = []

  constructor(
    private readonly mounted: MountedRoute,
    private readonly request: WebRequest | undefined,
  ) {}

  build({ environment, prefix }: Mount, args: object): string {
    for (const argument of this.mounted.endpoint.planIn(environment).args) {
      if (LINKED_KINDS.includes(argument.parameter.kind)) this.#add(argument, propertyOf(args, argument.key), prefix)
    }
    const start = prefix.replace(/\/$/, '').replace(/\/:(\w+)/g, (_, name: string) => `/${this.#segment(name, false)}`)
    const path = this.#path()
    // A URL that starts with two slashes would lead to another host.
    const url = (start && path === '/' ? start : start + path).replace(/^[/\\]{2,}/, () =>
      this.#refuse('the path would start with two slashes'),
    )
    return this.#query.length > 0 ? `${url}?${this.#query.join('&')}` : url
  }

  #add({ parameter, reader, site, withResult }: ArgumentPlan, given: unknown, prefix: string): void {
    const { kind, name, isWhole, info } = parameter
    const value = withResult && isPlainObject(given) && 'fieldText' in given ? given.value : given
    const needsValue =
      isWhole && info.shape.kind === 'object'
        ? [...info.shape.fields.keys()].some((field) => isRequired(childOf(info, field)!))
        : !isWhole
    const isPosted = kind === 'model' && this.mounted.route.method !== 'GET'
    if (value === undefined && needsValue && isRequired(info) && !isPosted)
      this.#refuse(`the argument "${site.objectName}" is required`)
    const printed = print(reader!, value, new Walk(site, this.request, undefined))
    const inPath = [...variablesOf(this.mounted.variants[0]!), ...variablesInRouterPath(prefix)]
    const isLiteral = info.shape.kind !== 'record' || keepsKeysAsSent(info)
    for (const [key, part] of isWhole && printed instanceof Map ? printed : new Map([[name, printed]])) {
      if (part === null) continue
      if (kind === 'path' || (kind === 'model' && inPath.includes(key))) this.#variables.set(key, part)
      else addPairs(isWhole && !isLiteral ? bracketed(key) : key, part, kind === 'matrix' ? this.#matrix : this.#query)
    }
  }

  #path(): string {
    const { variants } = this.mounted
    const given = variablesOf(variants[0]!).filter((name) => this.#variables.has(name))
    const variant = variants.findLast((each) => given.every((name) => variablesOf(each).includes(name)))!
    const last = variablesOf(variant).at(-1)
    const texts = new Map<string, string>()
    const path = variant
      .map((token) => {
        if (token.type === 'text') return encodePathText(token.value)
        texts.set(
          token.name,
          this.#segment(token.name, token.type === 'wildcard') +
            (token.name === last ? this.#matrix.map((pair) => `;${pair}`).join('') : ''),
        )
        return texts.get(token.name)
      })
      .join('')
    // Where variables share a segment or one is optional, a router could divide the path differently.
    if (texts.size > 1 || (texts.size > 0 && variants.length > 1)) {
      const found = match(
        variants.map(
          (each) =>
            new TokenData(
              each.map((token) => (token.type === 'text' ? { ...token, value: encodePathText(token.value) } : token)),
            ),
        ),
        { decode: false },
      )(path)
      if (!found || [...texts].some(([name, text]) => found.params[name] !== text))
        this.#refuse('the path would be divided among its variables in another way')
    }
    return path
  }

  #segment(name: string, isWildcard: boolean): string {
    const printed =
      this.#variables.get(name) ?? this.request?.path(name) ?? this.#refuse(`the path variable "${name}" has no value`)
    const parts =
      printed instanceof PrintedList
        ? printed.elements
        : isWildcard && typeof printed === 'string'
          ? printed.split('/')
          : [printed]
    const separator = isWildcard ? '/' : printed instanceof PrintedList ? (printed.separator ?? ',') : ''
    const fits = (part: Printed): boolean =>
      part === null ||
      (typeof part === 'string' &&
        (isWildcard ||
          ((parts.length === 1 || part === part.trim()) &&
            (!separator || separator === ',' || !part.includes(separator)))))
    const text = parts
      .map((part) => encode(typeof part === 'string' ? part : ''))
      .join(/^[,/]$/.test(separator || '') ? separator || '' : encode(separator || ''))
    // Clients resolve "." and "..", encoded or not, before they send a URL.
    if (!parts.every(fits) || (separator === false && parts.length > 1) || /^$|(?:^|\/)\.\.?(?:\/|$)/.test(text))
      this.#refuse(`a path cannot hold the value of "${name}"`)
    return text
  }

  #refuse(problem: string): never {
    throw new TypeError(`There is no link to ${this.mounted.endpoint.blueprint.label}: ${problem}.`)
  }
}

function addPairs(key: string, printed: Printed, pairs: string[]): void {
  if (printed instanceof Map) {
    if (printed.size === 0) pairs.push(`${encode(`_${key}`)}=`)
    for (const [name, part] of printed)
      if (part !== null) addPairs(/^\w+$/.test(name) ? `${key}.${name}` : key + bracketed(name), part, pairs)
  } else if (printed instanceof PrintedList) {
    const { elements, separator, hasDefault } = printed
    // Empty text would give way to the default, which a marker does not.
    if (elements.length === 0) pairs.push(`${encode(hasDefault ? `_${key}` : key)}=`)
    const repeats = elements.every(
      (part) =>
        typeof part === 'string' &&
        !(isBlank(part) && elements.length === 1) &&
        !(separator && part.includes(separator)),
    )
    elements.forEach((part, index) => addPairs(repeats ? key : `${key}[${index}]`, part, pairs))
  } else pairs.push(`${encode(key)}=${encode(printed ?? '')}`)
}

/** Also the characters that would end a quoted attribute or a Markdown link. */
function encode(text: string): string {
  return encodeURIComponent(text).replace(/['()]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`)
}
