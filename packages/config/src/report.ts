import { z } from 'zod'
import { branchesOf, messageOf, wordIssue, type Fault, type Readers, type Site } from '../../core/src/internal.js'
import type { Outcome } from './binding.js'
import type { ConfigFault } from './config-error.js'
import { stepsOf, type Ledger } from './ledger.js'
import { Refused } from './raw-values.js'
import { quotesAnyOf, quotesPartOf } from './secrecy.js'

/** Core's faults with their keys and sources, and without their values. */
export function faultsOf({ faults, site }: Outcome, ledger: Ledger, readers: Readers): ConfigFault[] {
  return faults.flatMap((fault) => {
    const { field, code, cause, rejectedValue } = fault
    const refused = [cause, rejectedValue].find((each) => each instanceof Refused)
    if (refused) return refused.faults
    const origins = ledger.originsOf(field, code === 'required')
    return { key: ledger.keyOf(field), code, message: safeMessage(fault, site, ledger, readers), origins }
  })
}

function safeMessage(fault: Fault, site: Site, ledger: Ledger, readers: Readers): string {
  const message = messageOf(fault, { site, locale: site.locale, messages: undefined })
  const builtIn = builtInMessage(fault, site, readers)
  if (message === builtIn) return message

  const steps = stepsOf(fault.field)
  const related = ledger.values.filter((each) => each.steps.every((step, at) => step === (steps[at] ?? step)))
  const own = [fault.rejectedValue, ...related.map(({ value }) => value)]
  // A refinement of a group may put its message on one field and quote another.
  const others = fault.issue ? ledger.values.map(({ value }) => value) : []
  if (!quotesPartOf(message, own) && !quotesAnyOf(message, others)) return message
  return `${builtIn ?? 'is not valid'} (its own message is left out, as it may quote a value)`
}

/** The words that core has for a fault, which never quote input. */
function builtInMessage({ code, type, english, issue }: Fault, site: Site, readers: Readers): string | undefined {
  if (code === 'required') return 'is required'
  if (code === 'unknownField') return 'is not a known field'
  // A union joins what its branches said, and so what their editors threw.
  if (type?.shape.kind === 'union' && !branchesOf(type).every(({ schema }) => readers.of(schema).editors.isPlain)) {
    return undefined
  }
  if (english !== undefined || issue === undefined || z.config().customError) return english
  return wordIssue(issue, site.locale)
}
