import { nameOf, type RawBinder, type Segment } from '@argbind/core/config'
import { getOrCreate } from '@argbind/core/support'
import {
  branchesOf,
  childOf,
  describe,
  hasNamedParts,
  isKeyed,
  keyTypesOf,
  undeclaredIn,
  type TypeInfo,
} from '@argbind/core/types'
import { cutsOf, END, followsUnderscore, indexCutOf, isEnd, spells, type Key } from './keys.js'

/** How well a key fits a type. The higher the better. */
export const Fit = {
  /** It only starts like a field, as `PORT_NAME` does like `port`. */
  UNRELATED: 0,
  /** It lies in an object that ignores unknown keys. */
  IGNORED: 1,
  /** It lies in a declared field, which will refuse it. */
  MISPLACED: 2,
  /** It names a value by way of a key that the source chose. */
  KEYED: 3,
  /** It names a declared value. */
  DECLARED: 4,
} as const

/** One level down, from a group to a field or an entry. */
export interface Move {
  readonly segment: Segment
  readonly rest: Key
  readonly fit: number
}

/** Finds what a key names, by trying its cuts against the declared types. */
export class Matcher {
  /** Records within records would otherwise try every way to divide a long name. */
  readonly #fits = new Map<TypeInfo, Map<string, number>>()

  constructor(private readonly binder: RawBinder) {}

  /** Whether a type takes data as it comes: `z.unknown()`, a preprocessor, or a converter from another type. */
  isOpen(type: TypeInfo): boolean {
    const isConverted = type.shape.kind === 'instance' && this.binder.convertsData(type)
    return isConverted || type.shape.kind === 'any'
  }

  fit(type: TypeInfo, key: Key): number {
    const known = getOrCreate(this.#fits, type, () => new Map<string, number>())
    return getOrCreate(known, JSON.stringify(key), () => {
      if (!isEnd(key)) return Math.max(...branchesOf(type).map((branch) => this.#fitWithin(branch, key)))
      const needsFields = [type, ...branchesOf(type)].every(
        (each) => hasNamedParts(each) && this.binder.isBuiltIn(each),
      )
      return needsFields ? Fit.MISPLACED : Fit.DECLARED
    })
  }

  /** The best moves for a key; several if it is ambiguous. A variable takes the spelling of one of `knownKeys`. */
  moves(branches: readonly TypeInfo[], key: Key, knownKeys: readonly string[] = []): Move[] {
    const moves = bestOf(branches.flatMap((branch) => this.#movesIn(branch, key, knownKeys)))
    return [...new Map(moves.map((move) => [nameOf(move.segment), move])).values()]
  }

  #fitWithin(branch: TypeInfo, key: Key): number {
    if (this.isOpen(branch)) return Fit.KEYED
    if (hasNamedParts(branch)) return this.#movesIn(branch, key, [])[0]?.fit ?? Fit.IGNORED
    const cut = branch.shape.kind === 'list' ? indexCutOf(key) : undefined
    if (!cut) return followsUnderscore(key) ? Fit.UNRELATED : Fit.MISPLACED
    const element = childOf(branch, cut.head)
    return element ? this.fit(element, cut.rest) : Fit.MISPLACED
  }

  #movesIn(branch: TypeInfo, key: Key, knownKeys: readonly string[]): Move[] {
    const { shape } = branch
    if (this.isOpen(branch)) return this.#entryMoves(() => branch, key, knownKeys)
    if (!isKeyed(shape)) return []
    const typeUnder = (name: string): TypeInfo => describe(undeclaredIn(shape, name)!)
    if (shape.kind === 'record') {
      return this.#entryMoves(typeUnder, key, knownKeys, keyTypesOf(shape).map(describe).flatMap(declaredKeysOf))
    }

    const fields = this.#fieldMoves(branch, [...shape.fields.keys()], key)
    if (fields.length > 0) return fields
    if (shape.rest) {
      const entries = this.#entryMoves(typeUnder, key, knownKeys)
      return entries.map((move) => ({ ...move, segment: nameOf(move.segment) }))
    }
    return shape.strict ? [{ segment: String(key.names[0]), rest: END, fit: Fit.MISPLACED }] : []
  }

  #fieldMoves(object: TypeInfo, names: readonly string[], key: Key): Move[] {
    const moves = cutsOf(key).flatMap(({ head, rest }) =>
      names
        .filter((name) => spells(head, name, key))
        .map((name) => ({ segment: name, rest, fit: this.fit(childOf(object, name)!, rest), head })),
    )
    const best = bestOf(moves.filter(({ fit }) => fit > Fit.UNRELATED))
    const exact = preferring(preferring(best, endsAtDoubleUnderscore), ({ head, segment }) => head === segment)
    return key.isVariable ? exact : preferring(exact, ({ head }) => isWholeName(key, head))
  }

  #entryMoves(
    typeUnder: (name: string) => TypeInfo,
    key: Key,
    knownKeys: readonly string[],
    declaredKeys: readonly string[] = [],
  ): Move[] {
    const candidates = [...new Set([...declaredKeys, ...(key.isVariable ? knownKeys : [])])]
    const moves = cutsOf(key).flatMap(({ head, rest }) => {
      const known = preferring(
        candidates.filter((name) => spells(head, name, key)),
        (name) => name === head,
      )
      const isKnown = known.length > 0
      return (isKnown ? known : [head]).map((name) => {
        const type = typeUnder(name)
        return { segment: { key: name }, rest, fit: Math.min(this.fit(type, rest), Fit.KEYED), head, isKnown, type }
      })
    })
    let best = preferring(moves, ({ fit }) => fit === Fit.KEYED)
    // A name that none of intersected records takes has an open type, which any rest would fit.
    best = preferring(best, ({ type }) => !this.isOpen(type))
    best = preferring(best, ({ isKnown }) => isKnown)
    if (!key.isVariable) return preferring(best, ({ head }) => isWholeName(key, head)).slice(0, 1)

    best = preferring(best, endsAtDoubleUnderscore)
    best = preferring(best, ({ rest }) => !isEnd(rest) && !followsUnderscore(rest))
    best = preferring(best, ({ type, rest }) => type.shape.kind === 'list' && !isEnd(rest))
    best = preferring(best, ({ type, rest }) => this.isOpen(type) && isEnd(rest))
    const isGuess = best[0]!.fit === Fit.KEYED && best.every(({ rest }) => isEnd(rest) || rest.joint === '_')
    return isGuess ? best : best.slice(0, 1)
  }
}

function declaredKeysOf({ shape, format }: TypeInfo): string[] {
  return shape.kind === 'choice' && !format ? shape.values.map(String) : []
}

/** In a nested document, a name with dots in it is first of all one name. */
function isWholeName({ joint, names }: Key, head: string): boolean {
  return joint === 'nesting' && head === names[0]
}

function endsAtDoubleUnderscore({ rest }: Move): boolean {
  return rest.joint === '__'
}

function bestOf<M extends Move>(moves: readonly M[]): M[] {
  const best = Math.max(...moves.map(({ fit }) => fit))
  return moves.filter(({ fit }) => fit === best)
}

/** Those that pass a test, or all if none does. */
function preferring<T>(all: T[], test: (each: T) => boolean): T[] {
  return all.some(test) ? all.filter(test) : all
}
