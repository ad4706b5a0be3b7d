import {
  bindValue,
  DEFAULT_LIMITS,
  readerOf,
  standaloneSite,
  Walk,
  type Fault,
  type Readers,
  type Site,
  type TypeInfo,
} from '../../core/src/internal.js'

/** What core made of a raw value. */
export interface Outcome {
  readonly value: unknown
  readonly isValid: boolean
  readonly faults: readonly Fault[]
  readonly site: Site
  /** The class of what a transform or a refinement threw. The error itself may hold a value. */
  readonly thrown?: string
}

/** Every fault is listed. Async steps are let through here, to be told from errors of the program's own. */
const TRAITS = { limits: { ...DEFAULT_LIMITS, errors: Infinity }, async: true }

export function bindRaw({ converters }: Readers, type: TypeInfo, raw: unknown): Outcome {
  const site = standaloneSite({}, { ...TRAITS, converters })
  const reader = readerOf(type.schema, site)
  const failure = { value: undefined, isValid: false, faults: [], site }
  let binding: ReturnType<typeof bindValue>
  try {
    binding = bindValue(reader, raw, new Walk(site), 'whole')
  } catch (error) {
    return { ...failure, thrown: error instanceof Error ? error.constructor.name : typeof error }
  }
  if (binding instanceof Promise) {
    binding.catch(() => {}) // nobody waits for it, and its failure must not end the process
    throw new TypeError('bindConfig cannot wait for an async converter, entity, refinement or transform.')
  }
  return binding.ok ? { ...failure, value: binding.value, isValid: true } : { ...failure, faults: binding.faults }
}
