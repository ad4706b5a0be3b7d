import { nameOf, printPath, verbatim, type RawBinder, type Segment } from '@argbind/core/config'
import { alternatives, getOrCreate } from '@argbind/core/support'
import { branchesOf, childOf, hasNamedParts, isRequired, type TypeInfo } from '@argbind/core/types'
import { bindRaw } from './binding.js'
import { followsUnderscore, indexCutOf, isEnd } from './keys.js'
import { Ledger, type Path } from './ledger.js'
import { Fit, type Matcher, type Move } from './matching.js'
import { isEmpty, merge, type Merged } from './merging.js'
import { missingFields, missingGroup } from './missing.js'
import { Unresolved, type Placeholders } from './placeholders.js'
import { IndexedList, plainData, Refused, scalarFor } from './raw-values.js'
import type { Setting } from './setting.js'

export interface Tools {
  readonly binder: RawBinder
  readonly matcher: Matcher
  readonly placeholders: Placeholders
}

/** The settings under one field or key. */
interface Part {
  readonly segment: Segment
  readonly settings: Setting[]
}

/** Puts settings into the shape of a type, as raw values for core to convert. */
export class Arranger {
  constructor(
    readonly tools: Tools,
    readonly ledger: Ledger,
    /** Binds each value by itself, to find those at which the program's own code throws. */
    readonly locatesThrows: boolean,
  ) {}

  /** There are several types where the branches of a union share a field. */
  arrange(types: readonly TypeInfo[], settings: readonly Setting[], path: Path): unknown {
    const branches = types.flatMap(branchesOf)
    const merged = merge(branches, settings, this.#isOpen(branches))
    if (!merged) return missingGroup(types)
    this.ledger.note(path, { settings: merged.settings, isSingle: merged.form === 'value' })
    // Core refuses the unknown key of a strict object, whatever it holds.
    if (types.length === 0) return ''

    const raw = this.#rawOf(types, merged, path)
    const thrown = this.locatesThrows && types.length === 1 && bindRaw(this.tools.binder, types[0]!, raw).thrown
    return thrown ? this.#refuse(path, 'custom', threw(thrown), merged.settings.slice(0, 1)) : raw
  }

  #rawOf(types: readonly TypeInfo[], { form, settings }: Merged, path: Path): unknown {
    if (form === 'mixed') return this.#refuse(path, 'conflict', 'is set both as a whole and by its parts', settings)
    if (form === 'value') return this.#value(types, settings, path)
    const branches = types.flatMap(branchesOf)
    const takers = branches.filter(
      (branch) => this.#isOpen([branch]) || (form === 'list' ? branch.shape.kind === 'list' : hasNamedParts(branch)),
    )
    if (takers.length === 0) return this.#refuse(path, 'typeMismatch', expectation(branches), settings.slice(0, 1))

    const parts = settings.filter(({ key }) => !isEnd(key))
    if (form === 'list') return this.#list(takers, parts, path)
    if (!this.#isOpen(takers) && !types.some(isRequired) && settings.every(isEmpty)) return undefined
    return this.#group(this.#narrow(types, takers, parts), parts, path)
  }

  #value(types: readonly TypeInfo[], settings: readonly Setting[], path: Path): unknown {
    const setting = settings.find(({ flaw }) => flaw) ?? settings[0]!
    const { value, flaw, typed } = setting
    if (flaw) return this.#refuse(path, 'malformed', flaw, [setting])
    if (settings.some((other) => !Object.is(other.value, value))) {
      return this.#refuse(path, 'conflict', 'is set more than once, to different values', settings)
    }
    try {
      const filled = typeof value === 'string' ? this.tools.placeholders.fill(value, setting) : value
      this.ledger.noteValue(path, filled)
      if (typeof filled !== 'string' || filled !== value) return filled
      return this.#isOpen(types.flatMap(branchesOf)) ? (typed ?? filled) : scalarFor(types, filled, setting)
    } catch (error) {
      if (error instanceof Unresolved) return this.#refuse(path, 'placeholder', error.message, [setting])
      throw error
    }
  }

  #list(lists: readonly TypeInfo[], settings: readonly Setting[], path: Path): unknown {
    const rows = new Map<number, Setting[]>()
    for (const setting of settings) {
      const { head, rest } = indexCutOf(setting.key)!
      getOrCreate(rows, Number(head), () => []).push({ ...setting, key: rest })
    }
    const elements = [...rows]
      .sort(([a], [b]) => a - b)
      .map(([index, row]) => [index, this.arrange(this.#typesAt(lists, index), row, [...path, index])] as const)
    if (this.#isOpen(lists)) return plainData(elements, true)
    if (elements.length === 0) return []
    return new IndexedList(elements.map(([index, raw]) => [index, typeof raw === 'string' ? verbatim(raw) : raw]))
  }

  #group(groups: readonly TypeInfo[], settings: readonly Setting[], path: Path): unknown {
    const fields = missingFields(groups)
    for (const [name, { segment, settings: part }] of this.#divide(groups, settings, path, this.ledger.strays)) {
      fields.set(name, this.arrange(this.#typesAt(groups, name), part, [...path, segment]))
    }
    return this.#isOpen(groups) ? plainData([...fields], false) : fields
  }

  /** Hands each setting to the field or key that it names. */
  #divide(
    groups: readonly TypeInfo[],
    settings: readonly Setting[],
    path: Path,
    strays: Ledger['strays'],
  ): Map<string, Part> {
    const { matcher } = this.tools
    const spelledOut = settings.filter(({ key }) => !key.isVariable).flatMap(({ key }) => matcher.moves(groups, key))
    const knownKeys = [...new Set(spelledOut.map(({ segment }) => nameOf(segment)))]
    const parts = new Map<string, Part>()
    for (const setting of settings) {
      const moves = matcher.moves(groups, setting.key, knownKeys)
      const [move] = moves
      if (!move || (move.fit <= Fit.IGNORED && followsUnderscore(move.rest))) continue
      const { segment, rest, fit } = move
      if (moves.length > 1 && fit >= Fit.KEYED) {
        strays.push(this.ledger.fault(path, 'ambiguous', this.#ambiguity(moves, path), [setting]))
      } else if (nameOf(segment) === '__proto__') {
        strays.push(this.ledger.fault([...path, segment], 'unknownField', 'cannot be a key', [setting]))
      } else {
        getOrCreate(parts, nameOf(segment), () => ({ segment, settings: [] })).settings.push({ ...setting, key: rest })
      }
    }
    return parts
  }

  /** The branches that a discriminator selects, so that the fields of the others claim no keys. */
  #narrow(types: readonly TypeInfo[], groups: readonly TypeInfo[], settings: readonly Setting[]): readonly TypeInfo[] {
    const { shape } = types[0]!
    if (types.length > 1 || shape.kind !== 'union' || shape.discriminator === undefined) return groups
    const name = shape.discriminator
    const tagSettings = this.#divide(groups, settings, [], []).get(name)?.settings ?? []
    const aside = new Arranger(this.tools, new Ledger(''), false)
    const tag = aside.arrange(this.#typesAt(groups, name), tagSettings, [])
    const selected = groups.filter((group) => bindRaw(this.tools.binder, childOf(group, name)!, tag).isValid)
    return selected.length > 0 ? selected : groups
  }

  #typesAt(holders: readonly TypeInfo[], name: string | number): TypeInfo[] {
    return [...new Set(holders.flatMap((holder) => (this.#isOpen([holder]) ? holder : (childOf(holder, name) ?? []))))]
  }

  #isOpen(branches: readonly TypeInfo[]): boolean {
    return branches.every((branch) => this.tools.matcher.isOpen(branch))
  }

  #ambiguity(moves: readonly Move[], path: Path): string {
    const keys = moves.map(({ segment }) => printPath(this.ledger.prefix, [...path, segment]))
    return `could belong to ${alternatives(keys)}; spell it exactly, or in a variable put __ between the levels`
  }

  #refuse(path: Path, code: string, message: string, settings: readonly Setting[]): Refused {
    return new Refused([this.ledger.fault(path, code, message, settings)])
  }
}

export function threw(className: string): string {
  return `made a transform, a refinement or a converter throw ${className}, whose message may hold a value`
}

function expectation(branches: readonly TypeInfo[]): string {
  const nouns = branches.map((branch) => {
    if (branch.shape.kind === 'list') return 'a list, with whole numbers as its indexes'
    return hasNamedParts(branch) ? 'an object with named fields' : 'a single value'
  })
  return `must be ${alternatives([...new Set(nouns)])}`
}
