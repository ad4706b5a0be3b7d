import { namesIn, printPath, type Segment } from '@argbind/core/config'
import type { ConfigFault, Origin } from './config-error.js'
import type { Setting } from './setting.js'

export type Path = readonly Segment[]

/** What went into one field. */
export interface Entry {
  readonly settings: readonly Setting[]
  /** Whether it was given as one value, so that what lies under it came from the same place. */
  readonly isSingle: boolean
}

/** Remembers where each field came from, to name the sources of the faults that core finds. */
export class Ledger {
  /** Faults of keys that belong to no one field. */
  readonly strays: ConfigFault[] = []
  /** Each value that was handed to core, by its field. */
  readonly values: { readonly steps: readonly string[]; readonly value: unknown }[] = []
  readonly #entries = new Map<string, Entry>()

  constructor(readonly prefix: string) {}

  note(path: Path, entry: Entry): void {
    this.#entries.set(JSON.stringify(stepsOf(printPath('', path))), entry)
  }

  noteValue(path: Path, value: unknown): void {
    this.values.push({ steps: stepsOf(printPath('', path)), value })
  }

  fault(path: Path, code: string, message: string, settings: readonly Setting[]): ConfigFault {
    return { key: printPath(this.prefix, path), code, message, origins: settings.map(({ origin }) => origin) }
  }

  keyOf(field: string): string {
    return this.prefix && field && !field.startsWith('[') ? `${this.prefix}.${field}` : this.prefix + field
  }

  originsOf(field: string, isMissing: boolean): Origin[] {
    const steps = stepsOf(field)
    for (let length = steps.length; length >= 0; length--) {
      const entry = this.#entries.get(JSON.stringify(steps.slice(0, length)))
      if (!entry) continue
      if (entry.isSingle) return entry.settings.map(({ origin }) => origin)
      return isMissing ? [] : sourcesOf(entry.settings)
    }
    return []
  }
}

export function stepsOf(field: string): string[] {
  return namesIn(field) ?? [field]
}

/** A group is located by the first of its settings in each source. */
function sourcesOf(settings: readonly Setting[]): Origin[] {
  return settings.filter(({ rank }, at) => rank !== settings[at - 1]?.rank).map(({ origin }) => origin)
}
