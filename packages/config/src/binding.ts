import type { RawBinder, RawFault } from '@argbind/core/config'
import { markHandled } from '@argbind/core/support'
import type { TypeInfo } from '@argbind/core/types'

/** What core made of a raw value. */
export interface Outcome {
  readonly value: unknown
  readonly isValid: boolean
  readonly faults: readonly RawFault[]
  /** The class of what a transform or a refinement threw. The error itself may hold a value. */
  readonly thrown?: string
}

export function bindRaw(binder: RawBinder, type: TypeInfo, raw: unknown): Outcome {
  const bind = binder.for(type)
  let bound: ReturnType<typeof bind>
  try {
    bound = bind(raw)
  } catch (error) {
    return {
      value: undefined,
      isValid: false,
      faults: [],
      thrown: error instanceof Error ? error.constructor.name : typeof error,
    }
  }
  if (!(bound instanceof Promise)) return { ...bound, isValid: bound.faults.length === 0 }
  markHandled(bound)
  throw new TypeError('bindConfig cannot wait for an async converter, entity, refinement or transform.')
}
