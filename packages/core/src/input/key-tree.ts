import { HttpError } from '../errors/errors.js'
import { limitError, type Limits } from '../errors/limits.js'
import { isPlainObject } from '../support/objects.js'
import { APPEND, BROKEN, isIndex, parsePath, pathParserFor, type PathStep } from './property-path.js'
import { FLAG, RESET, textOf, Tree, verbatim, type Items } from './sent.js'

/** Keys with their values, in the order they were sent. */
export type Pairs = readonly (readonly [key: string, value: unknown])[]

/** What starts the key of a stand-in value, and of a marker. */
export interface Prefixes {
  readonly fieldDefault: string
  readonly fieldMarker: string
}

export const DEFAULT_PREFIXES: Prefixes = { fieldDefault: '!', fieldMarker: '_' }
export const NO_PREFIXES: Prefixes = { fieldDefault: '', fieldMarker: '' }

export interface KeySyntax {
  readonly limits: Readonly<Limits>
  /** Declared names that hold a dot or a bracket and are no paths, longest first. */
  readonly literalNames: readonly string[]
  /** All declared names. One such as `_id` is a field, and never the marker of `id`. */
  readonly declaredNames: ReadonlySet<string>
}

export function keySyntaxOf(declared: readonly string[], limits: Readonly<Limits>): KeySyntax {
  const literalNames = declared.filter((name) => /[.[]/.test(name)).sort((a, b) => b.length - a.length)
  return { limits, literalNames, declaredNames: new Set(declared) }
}

/** Each step of a key may take a node, and 1 MiB of `a.a.a…` has half a million. */
const STEPS_PER_FIELD = 8

function tooManySteps({ fields }: Readonly<Limits>): HttpError {
  const detail = `The keys have more than ${STEPS_PER_FIELD * fields} names and indexes in all (limit "fields")`
  return new HttpError(400, detail, { limit: 'fields' })
}

const NONE: readonly never[] = []

/** The keys of a query or a form, arranged by their property paths. */
export class KeyTree extends Tree {
  #values: unknown[] | undefined
  #appended: unknown[] | undefined
  /** For each of those, how many children there were when it came. */
  #arrivals: number[] | undefined
  #standIns: unknown[] | undefined
  /** A key that was sent once as plain text, as most are, is just that text. */
  #children: Map<string, KeyTree | string> | undefined
  #marked = false
  /** A key went on from here in a way that fits no type. */
  #broken = false
  /** An ordinary key, not only markers and stand-ins, leads here. */
  #sent = false
  /** For a key that starts with a prefix: the name without it. */
  #about: string | undefined
  #fields: ReadonlyMap<string, unknown> | undefined

  static of(pairs: Pairs, syntax: KeySyntax, { fieldDefault, fieldMarker }: Prefixes): KeyTree {
    const root = new KeyTree()
    const split = pathParserFor(pairs.length)
    let stepsLeft = STEPS_PER_FIELD * syntax.limits.fields + syntax.limits.depth
    const stepsOf = (key: string): readonly PathStep[] => {
      const steps = stepsIn(key, syntax, split)
      if ((stepsLeft -= steps.length) < 0) throw tooManySteps(syntax.limits)
      return steps
    }
    for (const [key, value] of pairs) {
      const steps = stepsOf(key)
      root.#put(steps, value)
      const isStandIn = hasPrefix(key, fieldDefault)
      if ((!isStandIn && !hasPrefix(key, fieldMarker)) || syntax.declaredNames.has(String(steps[0]))) continue
      const field = stepsOf(key.slice((isStandIn ? fieldDefault : fieldMarker).length))
      root.#instruct(steps, field, isStandIn ? value : RESET)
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
      merged.#children.set(name, rival === undefined ? child : KeyTree.#winnerOf(child, rival))
    }
    return merged
  }

  static #winnerOf(child: KeyTree | string, rival: KeyTree | string): KeyTree | string {
    if (typeof child === 'string') return child
    if (child.#standIns && !child.#sent && KeyTree.#isSent(rival)) return rival
    return typeof rival === 'string' || child.#isList() ? child : child.over(rival)
  }

  static #isSent(child: KeyTree | string): boolean {
    return typeof child === 'string' || child.#sent
  }

  /** The raw value under a name. */
  get(name: string): unknown {
    return rawOf(this.#children?.get(name))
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
    if (!own && this.#childrenAreRaw()) return (this.#fields = this.#children ?? new Map())
    const fields = new Map(own && Object.entries(own))
    for (const [name, child] of this.#children ?? NONE) fields.set(name, rawOf(child))
    return (this.#fields = fields)
  }

  items(): Items | undefined {
    if (this.#broken) return undefined
    const loose = this.#valuesAreEmpty() ? NONE : this.#values!
    const appended = this.#appended ?? NONE
    if (!this.#children) return { indexed: NONE, loose, appended }

    const indexed: [number, unknown][] = []
    let [next, taken] = [0, 0]
    // Among indexes, `[]` takes the one after the highest so far.
    const append = (childrenBefore: number): void => {
      while (taken < appended.length && this.#arrivals![taken]! <= childrenBefore) {
        indexed.push([next++, appended[taken++]])
      }
    }
    let seen = 0
    for (const [name, child] of this.#children) {
      append(seen++)
      if (isIndex(name)) {
        indexed.push([Number(name), rawOf(child)])
        next = Math.max(next, Number(name) + 1)
      } else if (KeyTree.#isSent(child)) return undefined
    }
    append(Infinity)
    return { indexed: indexed.sort(([a], [b]) => a - b), loose, appended: NONE }
  }

  markedBy(name: string): string | undefined {
    const child = this.#children?.get(name)
    if (typeof child !== 'object') return undefined
    return child.#sent ? child.#about : name
  }

  #put(steps: readonly PathStep[], sent: unknown): void {
    const depth = steps.length - 1
    const last = steps[depth]!
    const parent = this.#descend(steps, depth, true)
    if (last === BROKEN || !isNamed(steps, depth)) parent.#broken = true
    else if (last === APPEND) {
      ;(parent.#appended ??= []).push(asOneElement(sent))
      ;(parent.#arrivals ??= []).push(parent.#children?.size ?? 0)
    } else {
      const value = depth > 0 && isIndex(last) ? asOneElement(sent) : sent
      const children = (parent.#children ??= new Map())
      if (typeof value === 'string' && !children.has(last)) children.set(last, value)
      else (parent.#child(last, true).#values ??= []).push(value)
    }
  }

  #instruct(key: readonly PathStep[], field: readonly PathStep[], value: unknown): void {
    this.#descend(key, 1, true).#about = String(field[0])
    const node = this.#descend(field, field.length, false)
    if (value === RESET) node.#marked = true
    else (node.#standIns ??= []).push(value)
  }

  #descend(steps: readonly PathStep[], count: number, sent: boolean): KeyTree {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- a loop down the tree
    let node: KeyTree = this
    for (let at = 0; at < count; at++) {
      const step = steps[at]
      if (typeof step !== 'string') break
      node = node.#child(step, sent)
    }
    return node
  }

  #child(name: string, sent: boolean): KeyTree {
    const children = (this.#children ??= new Map<string, KeyTree | string>())
    const known = children.get(name)
    const child = typeof known === 'object' ? known : new KeyTree()
    if (child !== known) children.set(name, child)
    if (typeof known === 'string') child.#values = [known]
    child.#sent ||= sent || typeof known === 'string'
    return child
  }

  #isObject(): boolean {
    return !this.#values && !this.#appended && !this.#broken && !this.#standIns && (!this.#marked || !!this.#children)
  }

  #childrenAreRaw(): boolean {
    for (const child of this.#children?.values() ?? NONE) if (rawOf(child) !== child) return false
    return true
  }

  #isList(): boolean {
    return this.#children !== undefined && [...this.#children.keys()].every(isIndex)
  }

  #hasSentChildren(): boolean {
    return [...this.#children!.values()].some(KeyTree.#isSent)
  }

  /** A hidden input may send `tags=` beside `tags[]=a`. */
  #valuesAreEmpty(): boolean {
    return this.#values === undefined || this.#values.every((value) => textOf(value) === '')
  }
}

function rawOf(child: KeyTree | string | undefined): unknown {
  return typeof child === 'object' ? child.raw() : child
}

function asOneElement(value: unknown): unknown {
  const text = textOf(value)
  return text === undefined || value === FLAG ? value : verbatim(text)
}

/** An empty prefix is none. */
function hasPrefix(key: string, prefix: string): boolean {
  return key.charCodeAt(0) === prefix.charCodeAt(0) && key.startsWith(prefix)
}

function isNamed(steps: readonly PathStep[], count: number): boolean {
  for (let at = 0; at < count; at++) if (typeof steps[at] !== 'string') return false
  return true
}

function stepsIn(
  key: string,
  { limits, literalNames }: KeySyntax,
  split: ReturnType<typeof pathParserFor>,
): readonly PathStep[] {
  const literal =
    literalNames.length === 0
      ? undefined
      : literalNames.find((name) => key.startsWith(name) && /^(?:$|[.[])/.test(key.slice(name.length)))
  const steps = literal ? parsePath(key, limits.depth + 1, literal.length) : split(key, limits.depth + 1)
  if (steps.length > limits.depth) throw limitError('depth', limits)
  return steps
}
