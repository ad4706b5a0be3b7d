import { JsonDocument } from '../input/json.js'
import { FAILED } from '../readers/fault.js'
import type { Reader, Role } from '../readers/reader.js'
import type { Walk } from '../readers/walk.js'
import { watched } from '../support/maybe-promise.js'
import { Invalid } from '../types/checker.js'
import { reportIssues } from './issues.js'
import { runValidators } from './validators.js'

/**
 * Converts, checks and validates one raw value. Gives the value, or FAILED with the faults on the walk; and a promise
 * of either only if a step returned one.
 */
export function bindValue(reader: Reader, raw: unknown, walk: Walk, role: Role): unknown {
  const hoped = raw instanceof JsonDocument ? bindHopefully(reader, raw, walk) : undefined
  return hoped ?? bindFully(reader, raw, walk, role)
}

/** Most JSON is right as it is but for a date or two, so first only those are converted. Undefined where that was not enough. */
function bindHopefully(reader: Reader, document: JsonDocument, walk: Walk): unknown {
  if (walk.rules || !reader.allowsHope) return undefined
  walk.isHopeful = true
  const draft = reader.bind(document, walk, 'field')
  const value = walk.faults.length + walk.waitingCount === 0 ? reader.checker.tryQuickly(draft) : undefined
  if (value === undefined || value === null) walk.restart()
  return value
}

function bindFully(reader: Reader, raw: unknown, walk: Walk, role: Role): unknown {
  const draft = reader.bind(raw, walk, role)
  if (walk.waitingCount > 0) {
    return allowingWait(walk, () => walk.calls!.settle()).then(() => {
      walk.restart()
      return bindFully(reader, raw, walk, role)
    })
  }
  if (walk.faults.length > 0 && (draft === FAILED || walk.isFull)) return FAILED
  let checked: unknown
  try {
    checked = reader.checker.check(draft, walk)
  } catch (error) {
    return checkThrew(error, walk)
  }
  if (!(checked instanceof Promise)) return conclude(reader, draft, checked, walk)
  return checked.then(
    (outcome) => conclude(reader, draft, outcome, walk),
    (error: unknown) => checkThrew(error, walk),
  )
}

function conclude(reader: Reader, draft: unknown, checked: unknown, walk: Walk): unknown {
  if (checked instanceof Invalid) reportIssues(checked.issues, reader.type, draft, walk)
  if (walk.faults.length > 0 || checked instanceof Invalid) return FAILED
  if (!walk.rules?.validators) return checked
  const verdict = (): unknown => (walk.faults.length > 0 ? FAILED : checked)
  const running = runValidators(reader.type, checked, walk)
  return running ? allowingWait(walk, () => watched(running)).then(verdict) : verdict()
}

function checkThrew(error: unknown, walk: Walk): typeof FAILED {
  // A callback that met a field which failed to convert has nothing to add to that fault.
  if (walk.faults.length > 0 && error instanceof TypeError) return FAILED
  throw error instanceof Error && error.constructor.name === '$ZodAsyncError' ? cannotWait() : error
}

function allowingWait(walk: Walk, start: () => Promise<void>): Promise<void> {
  const promise = start()
  if (!walk.async) throw cannotWait()
  return promise
}

function cannotWait(): TypeError {
  return new TypeError('An editor, an entity, a refinement or a validator is async. Use bindAsync() or convertAsync().')
}
