import type { RawFault } from '@argbind/core/config'
import type { ConfigFault } from './config-error.js'
import { stepsOf, type Ledger } from './ledger.js'
import { Refused } from './raw-values.js'
import { quotesAnyOf, quotesPartOf } from './secrecy.js'

/** Core's faults with their keys and sources, and without their values. */
export function faultsOf(faults: readonly RawFault[], ledger: Ledger): ConfigFault[] {
  return faults.flatMap((fault) => {
    const { field, code, cause, rejectedValue } = fault
    const refused = [cause, rejectedValue].find((each) => each instanceof Refused)
    if (refused) return refused.faults
    const origins = ledger.originsOf(field, code === 'required')
    return { key: ledger.keyOf(field), code, message: safeMessage(fault, ledger), origins }
  })
}

function safeMessage(fault: RawFault, ledger: Ledger): string {
  const { message, builtInMessage: builtIn } = fault
  if (message === builtIn) return message

  const steps = stepsOf(fault.field)
  const related = ledger.values.filter((each) => each.steps.every((step, at) => step === (steps[at] ?? step)))
  const own = [fault.rejectedValue, ...related.map(({ value }) => value)]
  // A refinement of a group may put its message on one field and quote another.
  const others = fault.issue ? ledger.values.map(({ value }) => value) : []
  if (!quotesPartOf(message, own) && !quotesAnyOf(message, others)) return message
  return `${builtIn ?? 'is not valid'} (its own message is left out, as it may quote a value)`
}
