import { DEFAULT_LIMITS, printPath } from '@argbind/core/config'
import type { ConfigFault, Origin } from './config-error.js'
import { looksLikeVariable, type Key, type Name } from './keys.js'

export const EMPTY_LIST = Symbol('empty list')
export const EMPTY_GROUP = Symbol('empty group')

/** A value as a source holds it. */
export interface Written {
  /** Text, null, EMPTY_LIST, EMPTY_GROUP, or any value that the program put in an object. */
  readonly value: unknown
  /** What JSON or YAML make of the text. It counts only where the declared type leaves that open. */
  readonly typed?: string | number | boolean | undefined
  /** Placeholders in it are plain text. */
  readonly isLiteral?: boolean
  /** Why it cannot be trusted. That is a fault only if it gets bound. */
  readonly flaw?: string | undefined
}

/** One value under its key. */
export interface Setting extends Written {
  readonly key: Key
  readonly origin: Origin
  /** The position of its source. The highest wins. */
  readonly rank: number
}

/** Stops the reading of a source. Its message is ours, since those of parsers quote their input. */
export class Unreadable extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message)
  }
}

/** How a source writes its keys: as variables, as paths, or as the names in a nested document. */
export type Notation = 'variables' | 'paths' | 'nested'

/** A few YAML aliases can stand for billions of values. */
const MAX_VISITS = 100_000

/** Collects the settings and faults of one source. */
export class Source {
  readonly settings: Setting[] = []
  readonly faults: ConfigFault[] = []
  #visits = 0

  constructor(
    readonly name: string,
    readonly rank: number,
  ) {}

  add(notation: Notation, names: readonly Name[], written: Written, line?: number): void {
    const key: Key = {
      names,
      joint: notation === 'nested' ? 'nesting' : 'dot',
      isVariable: notation === 'variables' || looksLikeVariable(String(names[0])),
    }
    this.settings.push({ ...written, key, rank: this.rank, origin: this.#originOf(names, line) })
  }

  refuse(message: string, line?: number, names: readonly Name[] = []): void {
    this.faults.push({ key: '', code: 'unreadable', message, origins: [this.#originOf(names, line)] })
  }

  /** Called for each part of a nested document, so that one which holds itself comes to an end. */
  visit(depth: number): void {
    if (depth > DEFAULT_LIMITS.depth) {
      throw new Unreadable(`is nested more than ${DEFAULT_LIMITS.depth} levels deep, or contains itself`)
    }
    if (++this.#visits > MAX_VISITS) throw new Unreadable(`holds more than ${MAX_VISITS} values`)
  }

  #originOf(names: readonly Name[], line: number | undefined): Origin {
    return {
      source: this.name,
      ...(line !== undefined && { line }),
      ...(names.length > 0 && { name: printPath('', names) }),
    }
  }
}

/** The settings of the latest source among some. */
export function latestOf(settings: readonly Setting[]): Setting[] {
  // Settings stay in the order of their sources.
  return settings.filter(({ rank }) => rank === settings.at(-1)!.rank)
}

/** A number, unless that would lose digits or leading zeros. */
export function exactNumber(text: string, value: number): number | undefined {
  const isExact = /^[-+]?\d+$/.test(text) ? Number.isSafeInteger(value) : Number.isFinite(value)
  return isExact && !/^[-+]?0\d/.test(text) ? value : undefined
}
