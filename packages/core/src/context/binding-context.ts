import type { Converters } from '../conversion/converter.js'
import { HttpError } from '../errors/errors.js'
import type { Limits } from '../errors/limits.js'
import { DEFAULT_PREFIXES, NO_PREFIXES, type Prefixes } from '../input/key-tree.js'
import { getOrCreate } from '../support/cache.js'
import { Throttle } from '../support/throttle.js'
import type { Entity } from '../types/annotations.js'
import type { BindRequest } from '../types/editor.js'
import type { Naming } from '../types/naming.js'
import type { BinderRules } from './binder-rules.js'

/** locale → message key → template, with {field}, {minimum} and the like. */
export type Messages = Record<string, Record<string, string>>

/** The settings that are fixed for one argument of a route, or for the target of a DataBinder. */
export interface BindingConfig {
  /** What its fields start with; '' for an argument that takes a whole source. */
  readonly name: string
  /** The same, as the client spells it. */
  readonly wireName: string
  readonly naming: Naming
  /** Only the spelling that the OpenAPI document gives is taken. */
  readonly strict: boolean
  readonly objectName: string
  /** The kind of the parameter, such as 'query'; undefined outside a request. */
  readonly source: string | undefined
  readonly converters: Converters
  readonly limits: Readonly<Limits>
  readonly locale: string
  readonly timeZone: string
  readonly messages: Messages | undefined
  /** The values come from the program, so an entity may be given as itself. */
  readonly trusted: boolean
  /** The caller can wait for a promise. */
  readonly async: boolean
  /** A form may be shown again, so what was typed in each field is kept. */
  readonly keepsFormState: boolean
  /** It binds one row of a stream after another, while the handler runs. No row keeps what it has loaded for the next. */
  readonly isRowByRow?: boolean
}

/** What one request has been given of one kind of entity. */
export interface Loads {
  /** What `find` returned, or its promise. */
  readonly byId: Map<unknown, unknown>
  /** The first id that is an object, for each way that one prints. */
  readonly bySpelling: Map<string, unknown>
  readonly entities: Set<unknown>
}

/** A request as the readers see it. */
export interface BoundRequest extends BindRequest {
  readonly loads: Map<Entity, Loads>
  /** The argument whose callback is running, until that first waits. */
  caller: BindingConfig | undefined
  /** Its arguments have been bound or refused, so whatever has not been loaded yet is of no use. */
  readonly isBound: boolean
}

/** One argument's calls of `find` and `authorize` that may be under way at once. */
const MOST_CALLS_AT_ONCE = 100

const BYTES_PER_ATTEMPT = 25
const MIN_ATTEMPTS = 40_000

/** The state of binding one argument of one request. What becomes of each part is in its Draft and its Verdict. */
export class BindingContext {
  /** Elements and entries that were read. Only through these can a value grow beyond its schema. */
  elements = 0
  /** Empty positions that were added to lists. */
  grown = 0
  /** Drafts that were kept for a form to show. */
  shown = 0
  /** Set under `onto`, where something is stored. In a JSON merge patch, null removes. */
  change: 'edit' | 'merge patch' | undefined
  /** For each list that was sent as CSV or JSON Lines, by its field: the line of each row. */
  lines: Map<string, readonly number[]> | undefined
  #attempts = 0
  #loads: BoundRequest['loads'] | undefined
  #throttle: Throttle | undefined
  #notes: Map<object, Map<unknown, unknown>> | undefined
  /** Whether every field has to be looked at, even one that needs no conversion. */
  readonly visitsEveryField: boolean

  constructor(
    readonly config: BindingConfig,
    readonly request?: BoundRequest,
    readonly rules?: BinderRules,
    /** In a form body, what is absent was unticked. */
    readonly isForm = false,
  ) {
    this.visitsEveryField = config.keepsFormState || rules?.hasFieldRules === true
  }

  get locale(): string {
    return this.rules?.locale ?? this.request?.locale ?? this.config.locale
  }

  get prefixes(): Prefixes {
    return this.config.strict ? NO_PREFIXES : (this.rules?.prefixes ?? DEFAULT_PREFIXES)
  }

  get timeZone(): string {
    return this.rules?.timeZone ?? this.config.timeZone
  }

  /** The most drafts that are kept for a form to show. No page has so many, and more could fill the heap. */
  get mostShown(): number {
    return 20 * this.config.limits.fields
  }

  /**
   * Counts work that keeps a draft or costs a check of its own for each element: trying an object on a union's branch,
   * checking an intersection, replacing a value by `.catch()`, or reading an object deep in a tree.
   * A million of them would block the process.
   */
  countAttempt(): void {
    const most = Math.max(MIN_ATTEMPTS, Math.floor(this.config.limits.bodyBytes / BYTES_PER_ATTEMPT))
    if (++this.#attempts <= most || !this.request) return
    const detail = `The input needs more than ${most} attempts at unions, intersections, fallbacks or deep objects (limit "attempts", which grows with "bodyBytes")`
    throw new HttpError(400, detail, { limit: 'attempts' })
  }

  /** Runs a callback of the program's, so that `argumentOf` can tell who asks. */
  calling<T>(callback: () => T): T {
    const { request } = this
    if (!request) return callback()
    request.caller = this.config
    try {
      return callback()
    } finally {
      request.caller = undefined
    }
  }

  /** Calls `find` or `authorize`, once there is room. */
  throttled(callback: () => unknown): unknown {
    return (this.#throttle ??= new Throttle(MOST_CALLS_AT_ONCE)).run(() => {
      if (this.request?.isBound && !this.config.isRowByRow) {
        throw new Error('The request has been refused before this call had its turn.')
      }
      return this.calling(callback)
    })
  }

  loadsOf(entity: Entity): Loads {
    const loads =
      (this.config.isRowByRow ? undefined : this.request?.loads) ?? (this.#loads ??= new Map<Entity, Loads>())
    return getOrCreate(loads, entity, () => ({ byId: new Map(), bySpelling: new Map(), entities: new Set() }))
  }

  /** A cache for the owner alone, which lasts as long as this binding. */
  cacheOf<T>(owner: object): Map<unknown, T> {
    // Each owner keeps one type of note.
    return getOrCreate((this.#notes ??= new Map()), owner, () => new Map()) as Map<unknown, T>
  }
}
