import { z } from 'zod'
import { BindingContext, type BindingConfig } from '../context/binding-context.js'
import type { Fault } from '../context/fault.js'
import { Converters, type Converter } from '../conversion/converter.js'
import { Editors } from '../editing/precedence.js'
import { DEFAULT_LIMITS } from '../errors/limits.js'
import { ENGLISH } from '../messages/languages/en.js'
import { builtInWords, messageOf } from '../messages/messages.js'
import { after, type MaybePromise } from '../support/maybe-promise.js'
import { branchesOf } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { bindValue } from './bind-value.js'
import { readerOf, standaloneConfig } from './standalone.js'

export interface RawFault extends Pick<Fault, 'field' | 'code' | 'cause' | 'rejectedValue' | 'issue'> {
  readonly message: string
  /** The words that we have for it, which never quote input. The program's own may. */
  readonly builtInMessage: string | undefined
}

/** Binds values that are already in the shape of their type, as DataBinder binds keys. It lists every fault. */
export class RawBinder {
  readonly #config: BindingConfig

  constructor(converters: readonly Converter[] | undefined) {
    const limits = { ...DEFAULT_LIMITS, errors: Infinity }
    this.#config = standaloneConfig({}, { limits, async: true, converters: Converters.NONE.within(converters) })
  }

  /** Throws for a type that cannot be bound. */
  for(type: TypeInfo): (raw: unknown) => MaybePromise<{ value: unknown; faults: RawFault[] }> {
    const reader = readerOf(type.schema, this.#config)
    return (raw) => {
      const context = new BindingContext(this.#config)
      const worded = (fault: Fault): RawFault => ({
        ...fault,
        message: messageOf(fault, context),
        builtInMessage: this.#builtInMessage(fault),
      })
      return after(bindValue(reader, raw, context, 'whole'), (binding) =>
        binding.ok ? { value: binding.value, faults: [] } : { value: undefined, faults: binding.faults.map(worded) },
      )
    }
  }

  /** Whether no format, converter or class has a say in how a type is read. */
  isBuiltIn(type: TypeInfo): boolean {
    return Editors.of(type, this.#config.converters).isBuiltIn
  }

  /** Whether a converter makes a type from something other than text. */
  convertsData(type: TypeInfo): boolean {
    return this.#config.converters.for(type).some(({ from }) => from)
  }

  #builtInMessage(fault: Fault): string | undefined {
    const { code, type, english, issue } = fault
    if (code === 'required' || code === 'unknownField') return ENGLISH[code]
    // A union joins what its branches said, and so what their editors threw.
    if (type?.shape.kind === 'union' && !branchesOf(type).every((branch) => this.isBuiltIn(branch))) return undefined
    return english !== undefined || !issue || z.config().customError
      ? english
      : builtInWords(issue, fault, this.#config.locale)
  }
}
