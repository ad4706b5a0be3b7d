import type { Environment } from '../declaring/scope.js'
import type { Slot } from '../declaring/signature.js'
import { HttpError } from '../errors/errors.js'
import type { WebRequest } from '../request/web-request.js'
import { HandlerResponse } from '../responses/answer.js'
import { isWebResponse } from '../responses/reply.js'
import { isFetched } from '../responses/web-response.js'
import { firstOf, isThenable, type MaybePromise } from '../support/maybe-promise.js'

/** A response that `before` or one of `requires` gives in the handler's place. */
export class EarlyResponse {
  readonly ok = false
  readonly faults = undefined

  constructor(readonly returned: unknown) {}
}

/** Runs each level's `before`, until one of them answers or throws. */
export function runBefore(
  steps: Environment['before'],
  request: WebRequest,
  label: string,
): MaybePromise<EarlyResponse | undefined> {
  return firstOf(steps, (before) => {
    const judge = (returned: unknown): EarlyResponse | undefined => {
      if (returned === false) {
        warnOnce(before, `${label}: \`before\` returned false, which is ignored. ${HOW_TO_REFUSE}`)
      }
      return earlyResponseIn(returned, before, `${label}: \`before\``)
    }
    const returned = before(request)
    if (returned === undefined) return undefined
    return isThenable(returned) ? Promise.resolve(returned).then(judge) : judge(returned)
  })
}

/** Judges what a `derive` or a `from.custom` has given, where that guards the route. Undefined lets the request go on. */
export function judgeGuard(
  value: unknown,
  { declaration, requirement }: Slot,
  label: string,
): EarlyResponse | undefined {
  const security = declaration.derivation?.security
  // Credentials that return their 401 have not found a user.
  if (value instanceof HttpError && security && !security.optional) throw value
  if (!requirement) return undefined
  const who = `${label}: an argument in \`requires\``
  if (requirement === 'input') {
    return isWebResponse(value) && isFetched(value) ? undefined : earlyResponseIn(value, declaration, who)
  }
  if (value === undefined && security?.optional) return undefined
  if (value === undefined) {
    warnOnce(declaration, `${who} gave undefined, which is a 403. To let a request in, return a value such as true.`)
  }
  // `key && key === SECRET` gives '' where no key was sent. 0 may be an id.
  if (!value && value !== 0 && value !== 0n) throw new HttpError(403)
  return earlyResponseIn(value, declaration, who)
}

const HOW_TO_REFUSE = 'To turn the request away, throw or return an HttpError.'

function earlyResponseIn(returned: unknown, guard: object, who: string): EarlyResponse | undefined {
  if (returned instanceof Error) throw returned
  if (returned instanceof HandlerResponse) return new EarlyResponse(returned)
  if (!isWebResponse(returned)) return undefined
  if (!isFetched(returned)) return new EarlyResponse(returned)
  // `before: () => fetch(auditUrl)` never meant to answer with the audit service's response.
  warnOnce(
    guard,
    `${who} returned a Response from fetch(), which is ignored. ${HOW_TO_REFUSE} To send it, wrap it in respond().`,
  )
  return undefined
}

const warned = new WeakSet<object>()

function warnOnce(guard: object, warning: string): void {
  if (!warned.has(guard)) process.emitWarning(warning, 'ArgbindWarning')
  warned.add(guard)
}
