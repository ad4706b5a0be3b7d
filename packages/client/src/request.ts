import {
  BindingContext,
  keyed,
  keyOfVariable,
  needsValue,
  pairsOf,
  PathWriter,
  Place,
  standardHeaderFor,
  Unwritable,
  writersFor,
  type Printed,
  type RouteParameter,
} from '@argbind/core/client'
import { propertyOf } from '@argbind/core/support'
import { isRequired } from '@argbind/core/types'
import { bytesContent, ContentWriter } from './body.js'
import { formContent, type Content, type FormEntry } from './form.js'
import { cookieText, headerText } from './headers.js'
import { CALL_TEXTS, filesIn } from './notations.js'
import type { CallPlan, SentArgument } from './plan.js'

/** Writes the request of one call. It throws for a value that the server would not read back. */
export class RequestWriter {
  readonly #path = new PathWriter(
    () => undefined,
    (problem) => this.#refuse(problem),
  )
  readonly #contents = new ContentWriter((problem) => this.#refuse(problem))
  readonly #query: string[] = []
  readonly #cookies: string[] = []
  /** The headers that arguments have set. */
  readonly #sentHeaders: string[] = []
  #form: FormEntry[] | undefined
  #content: Content | undefined
  #rawBody: Content | undefined

  constructor(
    private readonly plan: CallPlan,
    private readonly headers: Headers,
    private readonly locale: string,
  ) {}

  /** Throws what the rows of a stream have thrown while they were being sent. */
  checkRows(): void {
    if (this.#contents.failure) throw this.#contents.failure.thrown
  }

  abandonRows(): void {
    this.#contents.abandon?.()
  }

  write(baseUrl: string, args: unknown, init: RequestInit): Request {
    const { plan, headers } = this
    for (const argument of plan.args) {
      const values = argument.paths.map((path) => path.reduce(propertyOf, args))
      this.#add(
        argument,
        values.find((value) => value !== undefined),
      )
    }
    // Of two cookies with one name, the first wins.
    if (this.#cookies.length > 0) {
      this.#setHeader('cookie', [...this.#cookies, headers.get('cookie') ?? []].flat().join('; '))
    }
    const content = this.#content ?? (this.#form && formContent(this.#form))
    if (content && this.#rawBody) this.#refuse('it has one body, so give either the raw bytes or the other arguments')
    const { body, type } = content ?? this.#rawBody ?? {}
    // A caller may say which JSON or which bytes these are, but not how a form is divided.
    if (type && (this.#form || !headers.has('content-type'))) headers.set('content-type', type)
    if (plan.accept && !headers.has('accept')) headers.set('accept', plan.accept)

    const path = this.#path.write('', plan.variants)
    const url = baseUrl + path + (this.#query.length > 0 ? `?${this.#query.join('&')}` : '')
    const request = new Request(url, { ...init, method: plan.method, headers, body: body ?? init.body, duplex: 'half' })
    const dropped = this.#sentHeaders.find((name) => !request.headers.has(name))
    return dropped ? this.#refuse(`a browser does not let a page set the header "${dropped}"`) : request
  }

  #add(argument: SentArgument, value: unknown): void {
    const { sentAs: parameter, key } = argument
    if (value === undefined) {
      if (parameter && this.#needs(argument, parameter)) this.#refuse(`the argument "${key}" is required`)
      if (parameter?.kind === 'body' && isRequired(parameter.info)) this.#add(argument, {})
      return
    }
    if (!parameter) {
      return this.#refuse(`nothing says where "${key}" is sent. Give the client its resolver, with sentAs()`)
    }
    const context = new BindingContext({ ...argument.config, locale: this.locale })
    if (argument.isChange) context.change = 'edit'
    const place = Place.root(context, parameter.info)
    const content = parameter.kind === 'body' ? this.#contents.body(value, parameter, place) : undefined
    if (content) this.#content = content
    else if (parameter.kind === 'part') (this.#form ??= []).push(...this.#contents.parts(value, parameter, place))
    else if (parameter.kind === 'stream') this.#content = this.#contents.rows(value, parameter, place)
    else if (parameter.kind === 'rawBody') this.#rawBody = bytesContent(value)
    else this.#addTexts(value, parameter, place)
  }

  /** A header or a cookie may come from the client's `headers`, or from the browser. */
  #needs({ isChange }: SentArgument, parameter: RouteParameter): boolean {
    const { kind, isWhole, wireName } = parameter
    if (['header', 'cookie', 'rawBody'].includes(kind) || (isChange && isWhole)) return false
    if (kind === 'stream') return true
    if (kind === 'body' && parameter.info.shape.kind !== 'object') return isRequired(parameter.info)
    return needsValue(parameter) && !(kind === 'path' && this.#path.variables.has(wireName))
  }

  #addTexts(value: unknown, parameter: RouteParameter, place: Place): void {
    const { kind, isWhole, headerNames } = parameter
    const write = writersFor(place.context.config.converters, CALL_TEXTS).of(parameter.info.schema)
    const printed = write(value, place) ?? null
    if (printed instanceof Unwritable) return this.#refuse(printed)
    const files = filesIn(place.context)
    const isPosted = !['GET', 'HEAD'].includes(this.plan.method) && !parameter.routeHasBody
    const isForm = kind === 'form' || kind === 'body' || (kind === 'model' && isPosted)
    if (isForm) this.#form ??= []
    else if (files.size > 0) this.#refuse(`"${parameter.name}" has a file, which only a form can hold`)

    for (const [name, part] of keyed(parameter, printed)) {
      if (part === null) continue
      const variable =
        kind === 'model' ? this.plan.variables.find((each) => keyOfVariable(each, parameter) === name) : undefined
      if (kind === 'path' || variable) this.#path.variables.set(variable ?? name, part)
      else if (isForm) this.#form!.push(...entriesOf(name, part, files))
      else if (kind === 'header') this.#addHeader(isWhole ? name : headerNames.at(-1)!, part, isWhole)
      else if (kind === 'cookie') this.#cookies.push(cookieText(name, part) ?? this.#cannotHold('cookie', name))
      else (kind === 'matrix' ? this.#path.matrix : this.#query).push(...pairsOf(name, part))
    }
  }

  #addHeader(name: string, printed: Printed, isKey: boolean): void {
    this.#setHeader((isKey && standardHeaderFor(name)) || name, headerText(printed) ?? this.#cannotHold('header', name))
  }

  #setHeader(name: string, text: string): void {
    this.headers.set(name, text)
    this.#sentHeaders.push(name)
  }

  #cannotHold(kind: string, name: string): never {
    return this.#refuse(`a ${kind} cannot hold the value of "${name}"`)
  }

  #refuse(reason: string | Unwritable): never {
    const problem =
      typeof reason === 'string'
        ? reason
        : `"${reason.place.field || reason.place.context.config.objectName}" ${reason.problem}`
    throw new TypeError(`${this.plan.label} cannot be called: ${problem}.`)
  }
}

/** The pairs of a link are those of a form, and each file takes the place of the text that stood for it. */
function entriesOf(key: string, printed: Printed, files: ReadonlyMap<unknown, Blob>): FormEntry[] {
  return pairsOf(key, printed).map((pair) => {
    const [name = '', text = ''] = pair.split('=').map(decodeURIComponent)
    return { name, content: files.get(text) ?? text }
  })
}
