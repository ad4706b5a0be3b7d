import { FieldGate } from '../conversion/field-patterns.js'
import { JsonDocument } from '../input/json.js'
import { nameOf, printPath, segmentIn, type Segment } from '../input/property-path.js'
import { getOrCreate } from '../support/cache.js'
import type { EditorContext } from '../types/editor.js'
import { childOf } from '../types/navigate.js'
import { descriptorOf, type TypeInfo } from '../types/type-info.js'
import { intersectsKeys } from '../zod/definition.js'
import type { BindingContext } from './binding-context.js'

/** What holds for a place and for all that lies under it. */
export interface ReadMode {
  /** Set inside a JSON document, with the depth of its root. */
  readonly json?: { readonly document: JsonDocument; readonly depth: number }
  /** The reading will not be bound, so no entity is loaded for it. */
  readonly isDryRun?: boolean
  /** The value is the program's own, and so is any entity in it. */
  readonly isFromProgram?: boolean
  /**
   * Set where the value has come out of a pipe, and may hold what the program has added. Each run of the outermost pipe
   * has its own, and shares no result with another: a transform may change one in place.
   */
  readonly pipeRun?: object
  /** Under `onto`: the depth of a field that was sent empty to clear its stored value. */
  readonly clearedAt?: number
  /** The text is blank or the word null, which is no value if its type refuses it. */
  readonly mayBeNoValue?: boolean
  /** Another side of an intersection may take what the type that reads the value does not declare. */
  readonly keepsUndeclared?: boolean
  /** There are field patterns, and a side of an intersection may spell a key in another way than its reader did. */
  readonly mayRespellKeys?: boolean
}

/** Under `onto`: the stored object that a place's input is laid over. Readers know more of it, as `FieldOverlay`. */
export interface Overlay {
  /** Its type, and of a union its own branch. Undefined where the input replaces it whole. */
  readonly mergedAs: TypeInfo | undefined
  /** Whether it has a part that the client may not set. */
  isGuarded(): boolean
}

/** One object for each path, which holds those of the paths under it. As text, a long key would be hashed for each element. */
export type Address = Map<unknown, Address>

/** One place in an argument: its path, its declared type and what was sent for it. It never changes. */
export class Place {
  #field: string | undefined
  #address: Address | undefined
  readonly depth: number

  private constructor(
    readonly context: BindingContext,
    readonly parent: Place | undefined,
    readonly segment: Segment | undefined,
    readonly type: TypeInfo,
    readonly sent: unknown,
    /** Undefined where the binder has no field patterns. */
    readonly gate: FieldGate | undefined,
    readonly readMode: ReadMode,
    readonly overlay?: Overlay,
  ) {
    this.depth = parent ? parent.depth + 1 : 0
  }

  static root(context: BindingContext, type: TypeInfo, sent?: unknown): Place {
    const { rules } = context
    const gate = rules?.allowed || rules?.disallowed ? FieldGate.of(rules.allowed, rules.disallowed ?? []) : undefined
    return new Place(
      context,
      undefined,
      undefined,
      type,
      sent,
      gate,
      gate && intersectsKeys(type.schema) ? { mayRespellKeys: true } : TEXT,
    )
  }

  /** A field, an element or an entry. One that is not allowed counts as not sent. */
  at(segment: Segment, type: TypeInfo, sent?: unknown, gate = this.gate?.enter(segment)): Place {
    return new Place(
      this.context,
      this,
      segment,
      type,
      gate === FieldGate.CLOSED ? undefined : sent,
      gate,
      this.readMode,
    )
  }

  /** The place that a property path leads to from here; undefined where the type has none. */
  under(names: readonly string[]): Place | undefined {
    return names.reduce<Place | undefined>((place, name) => {
      const child = place && childOf(place.type, name)
      return child && place.at(segmentIn(place.type, place.type.shape.kind === 'list' ? Number(name) : name), child)
    }, this)
  }

  /** The key of an entry. It is text in JSON too, and patterns are about the entry. */
  atKey(segment: Segment, type: TypeInfo, sent: unknown): Place {
    return new Place(this.context, this, segment, type, sent, undefined, { ...this.readMode, json: undefined })
  }

  /** The same place, read as another type: a branch of its union, or the id of its entity. */
  as(type: TypeInfo): Place {
    return type === this.type
      ? this
      : new Place(this.context, this.parent, this.segment, type, this.sent, this.gate, this.readMode, this.overlay)
  }

  within(changes: ReadMode): Place {
    const readMode = { ...this.readMode, ...changes }
    return new Place(this.context, this.parent, this.segment, this.type, this.sent, this.gate, readMode, this.overlay)
  }

  over(overlay: Overlay): Place {
    return new Place(this.context, this.parent, this.segment, this.type, this.sent, this.gate, this.readMode, overlay)
  }

  inDocument(document: JsonDocument): Place {
    const json = { document, depth: this.depth }
    const readMode = this.readMode === TEXT ? { json } : { ...this.readMode, json }
    return new Place(this.context, this.parent, this.segment, this.type, this.sent, this.gate, readMode, this.overlay)
  }

  /** What was sent, and of a JSON document its data. */
  get sentData(): unknown {
    return this.sent instanceof JsonDocument ? this.sent.value : this.sent
  }

  get isJson(): boolean {
    return this.readMode.json !== undefined
  }

  /** It lies in a form body and not in JSON within one, so what is absent was unticked. */
  get isForm(): boolean {
    return this.context.isForm && !this.isJson
  }

  /** No default may stand in for it. */
  get isCleared(): boolean {
    return this.readMode.clearedAt === this.depth
  }

  /** It counts as not sent. */
  get isDisallowed(): boolean {
    return this.gate === FieldGate.CLOSED
  }

  /** It is not allowed itself, but something under it may be. */
  get allowsOnlyChildren(): boolean {
    return this.gate?.allowsOnlyChildren === true
  }

  /** The client may set it as a whole. */
  get isAllowed(): boolean {
    return !this.isDisallowed && !this.allowsOnlyChildren
  }

  /** Each level takes many calls, so work on deep input goes on from a promise now and then, with an empty stack. */
  get needsFreshStack(): boolean {
    return this.depth % LEVELS_PER_STACK === LEVELS_PER_STACK - 1 && this.context.config.async
  }

  get path(): Segment[] {
    const path = this.parent?.path ?? []
    if (this.segment !== undefined) path.push(this.segment)
    return path
  }

  /** As errors name it. */
  get field(): string {
    return (this.#field ??= this.parent ? printPath(this.parent.field, [this.segment!]) : this.context.config.name)
  }

  /** Unlike `field`, it is another for each place: a client may send a key that is spelt like a path. */
  get address(): Address {
    const { parent, segment, context } = this
    return (this.#address ??= parent
      ? getOrCreate(parent.address, nameOf(segment!), () => new Map())
      : context.cacheOf<Address>(Place))
  }

  get editorContext(): EditorContext {
    const { locale, timeZone, request, config } = this.context
    return { target: descriptorOf(this.type, config.source, this.field), locale, timeZone, request }
  }

  /**
   * What `work` gives, done once for an input at this path. The branches of a recursive union all lead to the same
   * inner values, which would otherwise take exponential time. An XML element may also be reached as a list of one,
   * and `adopt` then decides what becomes of the result from that other path.
   */
  once<T>(task: object, input: object, work: () => T, adopt?: (result: T) => T): T {
    const notes = this.context.cacheOf<{ place: Place; result: T }>(task)
    const note = notes.get(input)
    if (note && this.#isLike(note.place)) {
      if (isSamePath(this, note.place, (place) => place)) return note.result
      if (adopt && isSamePath(this, note.place, outsideListsOfOne)) return adopt(note.result)
    }
    const result = work()
    notes.set(input, { place: this, result })
    return result
  }

  #isLike(other: Place): boolean {
    const { isDryRun, isFromProgram, keepsUndeclared, pipeRun } = other.readMode
    // A shared reading only holds more, which the check takes off.
    const serves =
      isDryRun === this.readMode.isDryRun &&
      isFromProgram === this.readMode.isFromProgram &&
      (keepsUndeclared || !this.readMode.keepsUndeclared)
    return serves && pipeRun === this.readMode.pipeRun && this.gate === other.gate
  }
}

const LEVELS_PER_STACK = 32
const TEXT: ReadMode = {}

function outsideListsOfOne(place: Place): Place {
  const { parent, segment, sent } = place
  return parent && segment === 0 && sent !== undefined && sent === parent.sent ? outsideListsOfOne(parent) : place
}

function isSamePath(one: Place, other: Place, counted: (place: Place) => Place): boolean {
  const [a, b] = [counted(one), counted(other)]
  if (!a.parent || !b.parent) return a.parent === b.parent
  return nameOf(a.segment!) === nameOf(b.segment!) && (a.parent === b.parent || isSamePath(a.parent, b.parent, counted))
}
