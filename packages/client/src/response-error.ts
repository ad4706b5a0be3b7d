import { BindingContext, namesIn, Place, programPathOf } from '@argbind/core/client'
import { isObject, propertyOf } from '@argbind/core/support'
import type { CallPlan, SentArgument } from './plan.js'

/** One entry of a problem's `errors`. */
interface ProblemError {
  readonly in: string
  readonly field: string
  readonly code: string
  readonly message: string
}

/** What a call rejects with for a status that it does not return. */
export class ResponseError extends Error {
  override name = 'ResponseError'
  /** The status of the response; for an `error` event in a stream, that of its problem. */
  readonly status: number

  constructor(
    message: string,
    /** Its body has been read. */
    readonly response: Response,
    /** As `returns` declares it for that status; else the parsed JSON, or the text. */
    readonly body: unknown,
    /** Those of a problem, with `field` in the program's names, ready for a form. */
    readonly errors: readonly ProblemError[] = [],
  ) {
    super(message)
    this.status = statusOf(response, body)
  }
}

/** `data` is the body as it was sent, in which a problem is looked for. */
export function responseError(plan: CallPlan, response: Response, body: unknown, data: unknown): ResponseError {
  const [detail, listed] = [propertyOf(data, 'detail'), propertyOf(data, 'errors')]
  const errors = (Array.isArray(listed) ? listed : [])
    .filter(isProblemError)
    .map((error) => ({ ...error, field: programFieldOf(error, plan) }))
  const message = `${plan.label} failed with ${statusOf(response, body)}${typeof detail === 'string' ? `: ${detail}` : ''}`
  return new ResponseError(message, response, body, errors)
}

function statusOf({ ok, status }: Response, body: unknown): number {
  const own = propertyOf(body, 'status')
  return ok && typeof own === 'number' && own >= 400 ? own : status
}

function isProblemError(error: unknown): error is ProblemError {
  return isObject(error) && ['in', 'field', 'code', 'message'].every((name) => typeof error[name] === 'string')
}

/** A field that no argument declares stays as the server spelt it. */
function programFieldOf(error: ProblemError, { args }: CallPlan): string {
  const candidates = args.filter(({ config }) => config.source === error.in)
  return candidates.map((argument) => fieldWithin(argument, error.field)).find(Boolean) ?? error.field
}

function fieldWithin({ parameter, config, key }: SentArgument, field: string): string | undefined {
  const { isWhole, wireName, info, naming } = parameter
  // A row is named by its index, which no type of the route's has.
  const row = parameter.kind === 'stream' ? (/^\[\d+\]/.exec(field)?.[0] ?? '') : ''
  const start = isWhole ? row : wireName
  const rest = field.slice(start.length)
  if (!field.startsWith(start) || !(isWhole || /^$|^[.[]/.test(rest))) return undefined
  const names = namesIn(start ? rest.replace(/^\./, '') : rest)
  const root = Place.root(new BindingContext({ ...config, name: isWhole ? row : key }), info)
  return names && root.under(programPathOf(info, names, naming))?.field
}
