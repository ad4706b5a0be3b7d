import {
  bindValue,
  DEFAULT_LIMITS,
  FAILED,
  standaloneSite,
  Walk,
  type Readers,
  type TypeInfo,
} from '../../core/src/internal.js'

/** What core made of a raw value. */
export interface Outcome {
  readonly value: unknown
  readonly isValid: boolean
  readonly walk: Walk
  /** The class of what a transform or a refinement threw. The error itself may hold a value. */
  readonly thrown?: string
}

/** Every fault is listed. Async steps are let through here, to be told from errors of the program's own. */
const TRAITS = { limits: { ...DEFAULT_LIMITS, errors: Infinity }, async: true }

export function bindRaw(readers: Readers, type: TypeInfo, raw: unknown): Outcome {
  const walk = new Walk(standaloneSite({}, TRAITS), undefined, undefined)
  let value: unknown
  try {
    value = bindValue(readers.of(type.schema), raw, walk, 'whole')
  } catch (error) {
    return { value, isValid: false, walk, thrown: error instanceof Error ? error.constructor.name : typeof error }
  }
  if (value instanceof Promise) {
    value.catch(() => {}) // nobody waits for it, and its failure must not end the process
    throw new TypeError('bindConfig cannot wait for an async converter, entity, refinement or transform.')
  }
  return { value, isValid: value !== FAILED, walk }
}
