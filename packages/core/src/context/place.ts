import { FieldGate } from '../conversion/field-patterns.js'
import { JsonDocument } from '../input/json.js'
import { nameOf, printPath, segmentIn, type Segment } from '../input/property-path.js'
import { Tree } from '../input/sent.js'
import { getOrCreate } from '../support/cache.js'
import type { EditorContext } from '../types/editor.js'
import { wireNameIn } from '../types/fields.js'
import { typesAlong } from '../types/navigate.js'
import { descriptorOf, type TypeInfo } from '../types/type-info.js'
import { intersectsKeys } from '../zod/definition.js'
import type { BindingContext } from './binding-context.js'

/**
 * Flags that change how a place, and all under it, is read and checked. There are eight, and there is to be no ninth.
 */
export interface ReadMode {
  /** Set inside a JSON document, with the depth of its root. */
  readonly json?: { readonly document: JsonDocument; readonly depth: number }
  /** The result will be thrown away, as when only a list's length is wanted. So no entity is loaded. */
  readonly isDryRun?: boolean
  /** The value comes from the program, as a default does. An entity in it needs no loading. */
  readonly isFromProgram?: boolean
  /**
   * Set where the value is the output of a pipe or a transform, and not what the client sent. Each run of the outermost
   * pipe has its own token, so that none reuses a result which another's transform may have changed in place.
   */
  readonly pipeRun?: object
  /** Under `onto`: the depth of a field that was sent empty to clear its stored value. */
  readonly clearedAt?: number
  /**
   * The text is blank or the word null. If its type refuses it, as `z.url().optional()` does, it is no value and no
   * error.
   */
  readonly mayBeNoValue?: boolean
  /**
   * In `A.and(B)`, keys that the type being read does not declare are passed on, since the other side may declare them.
   */
  readonly keepsUndeclared?: boolean
  /** There are field patterns, and one side of an intersection may change a record's keys, as `.toLowerCase()` does. */
  readonly mayRespellKeys?: boolean
}

/** Under `onto`: the stored object that a place's input is laid over. Readers know more of it, as `FieldOverlay`. */
export interface Overlay {
  /** Its type, and of a union its own branch. Undefined where the input replaces it whole. */
  readonly mergedAs: TypeInfo | undefined
  /** Whether it has a part that the client may not set. */
  isGuarded(): boolean
}

/**
 * The identity of a path: one Map for each, holding those of the paths under it. As text, a long key would be hashed
 * again for each element under it.
 */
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
  at(
    segment: Segment,
    type: TypeInfo,
    sent?: unknown,
    gate = this.gate?.enter(segment, this.wireNameOf(segment) ?? this.#aliasOf(segment)),
  ): Place {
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
    return typesAlong(this.type, names)?.reduce<Place>((place, child, at) => {
      const name = names[at]!
      return place.at(segmentIn(place.type, place.type.shape.kind === 'list' ? Number(name) : name), child)
    }, this)
  }

  /** The wire's name for one of its fields, where that differs. */
  wireNameOf(segment: Segment): string | undefined {
    const wireName = typeof segment === 'string' ? wireNameIn(this.type, segment, this.context.config.naming) : segment
    return wireName === segment ? undefined : String(wireName)
  }

  /** `setDisallowedFields('is_admin')` also shuts out an `isAdmin` that a loose object would keep. */
  #aliasOf(segment: Segment): string | undefined {
    const { shape } = this.type
    const isKept = typeof segment === 'string' && shape.kind === 'object' && shape.rest && !shape.fields.has(segment)
    return isKept ? this.context.config.naming.aliasOf(segment) : undefined
  }

  /**
   * The place of a record's key. In `{"7": …}` that is read as text, also in JSON. Field patterns apply to the value,
   * not to the key.
   */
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
    return this.context.isForm && !this.isJson && !this.#isCell
  }

  /** Under `strict` and outside a form, where `?page=` is an error and not an empty input. */
  get refusesBlanks(): boolean {
    return this.context.config.strict && !this.isForm && !this.#isCell
  }

  get #isCell(): boolean {
    const holder = this.parent?.sent
    return holder instanceof Tree && holder.hasCells && !this.isJson
  }

  /** It lies in a JSON merge patch, and in no list, which a patch replaces whole. */
  get isPatched(): boolean {
    return this.context.change === 'merge patch' && this.path.every((segment) => typeof segment !== 'number')
  }

  /** No default may stand in for it. */
  get isCleared(): boolean {
    return this.readMode.clearedAt === this.depth
  }

  /** It counts as not sent. */
  get isDisallowed(): boolean {
    return this.gate === FieldGate.CLOSED
  }

  /** As `user` is under `setAllowedFields('user.name')`. */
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

  /** Its path as the client spells it. */
  get wirePath(): Segment[] {
    const { parent, segment } = this
    return parent ? [...parent.wirePath, parent.wireNameOf(segment!) ?? segment!] : []
  }

  /** Its path as text, in the program's names. */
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
   * Memoises `work` for one input at this path. With `Tree = z.union([A, B])`, where both hold a Tree, each level would
   * otherwise read all below it twice. An XML element may also be reached as a list of one, at another path, and
   * `adopt` then decides whether that result will do.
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
    // A result with undeclared keys also serves where they are not wanted, since the check drops them.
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
