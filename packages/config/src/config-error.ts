import { variableFor } from './keys.js'

/** Where something was set. */
export interface Origin {
  /** The path of a file as it was given, 'the environment', or for an object its place, as 'sources[1]'. */
  readonly source: string
  /** The line in a file. */
  readonly line?: number | undefined
  /** The key or variable as the source spells it. */
  readonly name?: string | undefined
}

/** One thing that is wrong with the configuration. It holds no value. */
export interface ConfigFault {
  /** The prefix and the declared path, as 'app.servers[0].host'; '' for a fault of a file. */
  readonly key: string
  /** 'required', 'typeMismatch', 'unknownField', 'malformed', 'placeholder', 'conflict', 'ambiguous', 'unreadable', or a zod issue code. */
  readonly code: string
  /** What was expected. */
  readonly message: string
  /** Where the key was set; empty when no source sets it. */
  readonly origins: readonly Origin[]
}

/** What `bindConfig` throws. Its message lists the faults, and no part of it holds a value. */
export class ConfigError extends Error {
  override name = 'ConfigError'

  constructor(
    /** Every fault of every source. */
    readonly faults: readonly ConfigFault[],
  ) {
    const count = faults.length === 1 ? '1 fault' : `${faults.length} faults`
    super([`The configuration has ${count}:`, ...faults.map((fault) => `  ${printFault(fault)}`)].join('\n'))
  }
}

function printFault({ key, code, message, origins }: ConfigFault): string {
  const places = origins.map((origin) => printOrigin(origin, key)).join(', ')
  if (key === '') return `${places || 'the configuration'}: ${message}`
  if (places !== '') return `${key} (${places}): ${message}`
  return code === 'required'
    ? `${key} (not set; its variable is ${variableFor(key)}): ${message}`
    : `${key}: ${message}`
}

function printOrigin({ source, line, name }: Origin, key: string): string {
  const place = line === undefined ? source : `${source}:${line}`
  return name === undefined || name === key ? place : `${name} in ${place}`
}
