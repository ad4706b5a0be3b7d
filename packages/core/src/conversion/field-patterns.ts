import { nameOf, namesIn, type Segment } from '../input/property-path.js'
import { addIfNew, boundedCache, getOrCreate } from '../support/cache.js'
import { describe } from '../types/describe.js'
import { fieldsOf } from '../types/fields.js'
import type { Naming } from '../types/naming.js'
import { branchesOf, partTypesOf } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'

/** A pattern as text with a dot before each step, so that every notation of a path reads the same. */
export const globOf = boundedCache((pattern): string => {
  if (typeof pattern !== 'string') {
    throw new TypeError('Pass each field as an argument of its own; spread a list with `...`.')
  }
  const names = namesIn(pattern)
  if (!names?.length) {
    throw new TypeError(`"${pattern}" is no field pattern. Write a path such as 'user.name', 'items.price' or '*.id'.`)
  }
  return names.map((name) => `.${name}`).join('')
})

/** How far a glob can have come along a path. `*` crosses dots, and indexes may be left out, so there are several answers. */
class GlobProgress {
  constructor(
    readonly glob: string,
    readonly positions: readonly number[] = [0],
  ) {}

  get isComplete(): boolean {
    return this.positions.includes(this.glob.length)
  }

  /** `names` are the ways of calling one step. */
  after(names: readonly string[], mayBeLeftOut: boolean): GlobProgress {
    // The next step starts with a dot, so a position in the middle of a name leads nowhere.
    const reached = names.flatMap((name) => this.#feed(`.${name}`)).filter((at) => '.*'.includes(this.glob[at] ?? '.'))
    return new GlobProgress(this.glob, [...new Set(mayBeLeftOut ? [...this.positions, ...reached] : reached)])
  }

  #feed(text: string): readonly number[] {
    let positions = this.positions
    for (let at = 0; at < text.length && positions.length > 0; at++) {
      const next: number[] = []
      for (const position of positions) {
        if (this.glob[position] === '*') this.#reach(position, next)
        else if (this.glob[position] === text[at]) this.#reach(position + 1, next)
      }
      positions = next
    }
    return positions
  }

  #reach(position: number, positions: number[]): void {
    if (positions.includes(position)) return
    positions.push(position)
    if (this.glob[position] === '*') this.#reach(position + 1, positions)
  }
}

/** For each long name of one request, where globs got to by it. A client's key is on the path of all that lies under it. */
export type LongSteps = Map<string, Map<string, GlobProgress>>

const LONG_NAME = 100

/** Whether a glob names this very path. Indexes and record keys may be left out of it. */
export function matchesPath(glob: string, path: readonly Segment[], longSteps: LongSteps): boolean {
  return path.reduce((progress, segment) => {
    const name = nameOf(segment)
    const step = (): GlobProgress => progress.after([name], typeof segment !== 'string')
    if (name.length < LONG_NAME) return step()
    const known = getOrCreate(longSteps, name, () => new Map())
    return getOrCreate(known, `${typeof segment} ${progress.positions.join()} ${glob}`, step)
  }, new GlobProgress(glob)).isComplete
}

/** Follows the binding down an argument and says which fields may be set. Gates that decide alike are one. */
export class FieldGate {
  /** For a field that counts as not sent, and for all under it. */
  static readonly CLOSED = new FieldGate([], [], false)
  /** For a field under which no pattern has a say. */
  static readonly OPEN = new FieldGate(undefined, [], false)

  /** The rows of a list mostly take the same steps. */
  #afterIndex: FieldGate | undefined
  #afterName: Map<string, FieldGate> | undefined

  private constructor(
    /** Undefined once a pattern has allowed this field or one above it. */
    private readonly allowed: readonly GlobProgress[] | undefined,
    private readonly disallowed: readonly GlobProgress[],
    /** This field is not allowed itself, but something under it may be. */
    readonly allowsOnlyChildren: boolean,
    /** The gates of this argument so far. A client may send a key for each few bytes, and each needs a gate. */
    private readonly known = new Map<string, FieldGate>(),
  ) {}

  static of(allowed: readonly string[] | undefined, disallowed: readonly string[]): FieldGate {
    const start = (glob: string): GlobProgress => new GlobProgress(glob)
    return new FieldGate(allowed?.map(start), disallowed.map(start), false)
  }

  /** An allowed pattern leads through this field by name, not by a wildcard. */
  get isSpeltOut(): boolean {
    return this.allowed?.some(isSpeltOut) ?? true
  }

  /** A disallowed pattern leads through this field by name. */
  get disallowsByName(): boolean {
    return this.disallowed.some(isSpeltOut)
  }

  /** Whether a disallowed pattern may be about a position in a list. */
  get namesPositions(): boolean {
    return this.disallowed.some(hasDigit)
  }

  /** Whether any pattern may be. */
  get hasDigits(): boolean {
    return this.namesPositions || this.allowed?.some(hasDigit) === true
  }

  /** `alias` is another name that it must not be disallowed by: its wire name, its position once gaps have closed, or its key as sent. */
  enter(segment: Segment, alias?: number | string): FieldGate {
    if (this === FieldGate.CLOSED || this === FieldGate.OPEN) return this
    if (typeof segment === 'string') {
      const key = alias === undefined ? segment : `${segment}\0${alias}`
      return getOrCreate((this.#afterName ??= new Map()), key, () => this.after(segment, alias))
    }
    if (typeof segment !== 'number') return this.after(segment, alias)
    if (this.#afterIndex) return this.#afterIndex
    const next = this.after(segment, alias)
    if (!this.hasDigits) this.#afterIndex = next
    return next
  }

  // Not `#after`: TypeScript would then name this class by an alias that is not yet set when SHUT is made.
  private after(segment: Segment, alias?: number | string): FieldGate {
    const name = nameOf(segment)
    const aliases = alias === undefined ? [name] : [name, String(alias)]
    const disallowed = this.disallowed.map((each) => each.after(aliases, typeof segment !== 'string')).filter(isAlive)
    if (disallowed.some((each) => each.isComplete)) return FieldGate.CLOSED
    const isIndex = typeof segment === 'number'
    const allowed = this.allowed?.map((each) => each.after([name], isIndex)).filter(isAlive)
    if (!allowed || allowed.some((each) => each.isComplete)) return this.gateFor(undefined, disallowed, false)
    // The elements of an argument that is a list are the argument itself, which patterns never shut out.
    const allowsOnlyChildren = this.allowsOnlyChildren || !isIndex
    return allowed.length > 0 || !allowsOnlyChildren
      ? this.gateFor(allowed, disallowed, allowsOnlyChildren)
      : FieldGate.CLOSED
  }

  private gateFor(
    allowed: GlobProgress[] | undefined,
    disallowed: GlobProgress[],
    allowsOnlyChildren: boolean,
  ): FieldGate {
    if (!allowed && disallowed.length === 0) return FieldGate.OPEN
    const state = JSON.stringify([allowed, disallowed, allowsOnlyChildren])
    return getOrCreate(this.known, state, () => new FieldGate(allowed, disallowed, allowsOnlyChildren, this.known))
  }
}

function isSpeltOut({ glob, positions }: GlobProgress): boolean {
  return positions.some((at) => !glob.slice(0, at + 1).includes('*'))
}

function hasDigit({ glob }: GlobProgress): boolean {
  return /\d/.test(glob)
}

function isAlive(progress: GlobProgress): boolean {
  return progress.positions.length > 0
}

/** Whether a glob matches anything within a type, with or without the argument's name in front. */
export function namesAField(glob: string, root: TypeInfo, name: string, naming: Naming): boolean {
  const visited = new Map<TypeInfo, Set<string>>()
  const indexes = glob.match(/\d+/g) ?? ['0']
  const search = (type: TypeInfo, progress: GlobProgress): boolean => {
    if (progress.isComplete) return true
    const states = getOrCreate(visited, type, () => new Set())
    if (!isAlive(progress) || !addIfNew(states, String(progress.positions))) return false
    return branchesOf(type).some((branch) => {
      const { shape } = branch
      if (shape.kind === 'list') return partTypesOf(branch).some((part) => search(part, progress.after(indexes, true)))
      // These take keys of any name.
      if (shape.kind !== 'object' || shape.rest) return ['object', 'record', 'any'].includes(shape.kind)
      return fieldsOf(shape, naming).some((field) =>
        search(describe(field.schema), progress.after([field.name, field.wireName], false)),
      )
    })
  }
  return search(root, new GlobProgress(glob).after([name], true))
}
