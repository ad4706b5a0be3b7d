import { limitError, type Limits } from '../errors/limits.js'
import { isPlainObject } from '../support/objects.js'
import { APPEND, BROKEN, isIndex, parsePath, type Step } from './property-path.js'
import { RESET, textOf, Tree, verbatim, type Items } from './sent.js'

/** Keys with their values, in the order they were sent. */
export type Pairs = readonly (readonly [key: string, value: unknown])[]

/** What starts the key of a stand-in value, and of a marker. */
export interface Prefixes {
  readonly fieldDefault: string
  readonly fieldMarker: string
}

export const DEFAULT_PREFIXES: Prefixes = { fieldDefault: '!', fieldMarker: '_' }

export interface Notation {
  readonly limits: Readonly<Limits>
  /** Declared names that hold a dot or a bracket and are no paths, longest first. */
  readonly literalNames: readonly string[]
}

const NONE: readonly never[] = []

/** The keys of a query or a form, arranged by their property paths. */
export class KeyTree extends Tree {
  #values: unknown[] | undefined
  #appended: unknown[] | undefined
  #standIns: unknown[] | undefined
  #children: Map<string, KeyTree> | undefined
  #marked = false
  /** A key went on from here in a way that fits no type. */
  #broken = false
  /** An ordinary key, not only markers and stand-ins, leads here. */
  #sent = false
  /** For a key that starts with a prefix: the name without it. */
  #about: string | undefined
  #fields: Map<string, unknown> | undefined

  static of(pairs: Pairs, notation: Notation, { fieldDefault, fieldMarker }: Prefixes): KeyTree {
    const root = new KeyTree()
    for (const [key, value] of pairs) {
      const steps = stepsOf(key, notation)
      root.#put(steps, value)
      if (fieldDefault && key.startsWith(fieldDefault))
        root.#instruct(steps, stepsOf(key.slice(fieldDefault.length), notation), value)
      else if (fieldMarker && key.startsWith(fieldMarker))
        root.#instruct(steps, stepsOf(key.slice(fieldMarker.length), notation), RESET)
    }
    return root
  }

  /** A tree of one level, whose keys stay as they were sent. */
  static flat(pairs: Pairs): KeyTree {
    const root = new KeyTree()
    for (const [key, value] of pairs) root.#put([key], value)
    return root
  }

  /** Both trees as one. Where both have a value or a list, this one's wins whole. */
  over(other: KeyTree): KeyTree {
    if (!this.#isObject() || !other.#isObject()) return this
    const merged = new KeyTree()
    merged.#sent = this.#sent || other.#sent
    merged.#about = this.#about
    merged.#children = new Map(other.#children)
    for (const [name, child] of this.#children ?? NONE) {
      const rival = merged.#children.get(name)
      if (rival === undefined) merged.#children.set(name, child)
      else if (!child.#standIns || child.#sent || !rival.#sent)
        merged.#children.set(name, child.#isList() ? child : child.over(rival))
    }
    return merged
  }

  /** The raw value under a name. */
  get(name: string): unknown {
    return this.#children?.get(name)?.raw()
  }

  /** The simplest raw value that says the same as this tree. */
  raw(): unknown {
    if (this.#broken || this.#appended) return this
    const values = this.#values ?? (this.#sent ? undefined : this.#standIns)
    if (this.#children && (!values || this.#hasSentChildren())) return this
    if (values) return values.length === 1 ? values[0] : values
    return this.#marked ? RESET : undefined
  }

  scalar(): unknown {
    return this.#sent ? undefined : RESET
  }

  fields(): ReadonlyMap<string, unknown> | undefined {
    if (this.#fields) return this.#fields
    // A program may bind `{ user: { id }, 'user.name': name }`.
    const own = this.#values?.length === 1 && isPlainObject(this.#values[0]) ? this.#values[0] : undefined
    if (this.#broken || this.#appended || (!own && !this.#valuesAreEmpty())) return undefined
    this.#fields = new Map(own && Object.entries(own))
    for (const [name, child] of this.#children ?? NONE) this.#fields.set(name, child.raw())
    return this.#fields
  }

  items(): Items | undefined {
    if (this.#broken) return undefined
    const indexed: [number, unknown][] = []
    for (const [name, child] of this.#children ?? NONE) {
      if (isIndex(name)) indexed.push([Number(name), child.raw()])
      else if (child.#sent) return undefined
    }
    indexed.sort(([a], [b]) => a - b)
    return { indexed, loose: this.#valuesAreEmpty() ? NONE : this.#values!, appended: this.#appended ?? NONE }
  }

  markedBy(name: string): string | undefined {
    const child = this.#children?.get(name)
    return child && (child.#sent ? child.#about : name)
  }

  #put(steps: readonly Step[], value: unknown): void {
    const node = this.#descend(steps, true)
    const last = steps.at(-1)!
    if (last === BROKEN || (steps.includes(APPEND) && steps.indexOf(APPEND) < steps.length - 1)) node.#broken = true
    else if (last === APPEND) (node.#appended ??= []).push(asOneElement(value))
    else (node.#values ??= []).push(steps.length > 1 && isIndex(last) ? asOneElement(value) : value)
  }

  #instruct(key: readonly Step[], field: readonly Step[], value: unknown): void {
    this.#descend(key.slice(0, 1), true).#about = String(field[0])
    const node = this.#descend(field, false)
    if (value === RESET) node.#marked = true
    else (node.#standIns ??= []).push(value)
  }

  #descend(steps: readonly Step[], sent: boolean): KeyTree {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- a loop down the tree
    let node: KeyTree = this
    for (const step of steps) {
      if (typeof step !== 'string') break
      const children = (node.#children ??= new Map<string, KeyTree>())
      let child = children.get(step)
      if (child === undefined) children.set(step, (child = new KeyTree()))
      node = child
      node.#sent ||= sent
    }
    return node
  }

  #isObject(): boolean {
    return !this.#values && !this.#appended && !this.#broken && !this.#standIns && (!this.#marked || !!this.#children)
  }

  #isList(): boolean {
    return this.#children !== undefined && [...this.#children.keys()].every(isIndex)
  }

  #hasSentChildren(): boolean {
    return [...this.#children!.values()].some((child) => child.#sent)
  }

  /** A hidden input may send `tags=` beside `tags[]=a`. */
  #valuesAreEmpty(): boolean {
    return this.#values === undefined || this.#values.every((value) => value === '')
  }
}

function asOneElement(value: unknown): unknown {
  const text = textOf(value)
  return text === undefined ? value : verbatim(text)
}

function stepsOf(key: string, { limits, literalNames }: Notation): Step[] {
  const literal = literalNames.find((name) => key.startsWith(name) && /^(?:$|[.[])/.test(key.slice(name.length)))
  const steps = parsePath(key, limits.depth + 1, literal?.length)
  if (steps.length > limits.depth) throw limitError('depth', limits)
  return steps
}
