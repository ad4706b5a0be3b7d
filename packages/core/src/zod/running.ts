import { z } from 'zod'
import { after, assumeTrue, markHandled, type MaybePromise } from '../support/maybe-promise.js'
import { watchingCallbacks } from './callbacks.js'
import { definitionOf } from './definition.js'
import { isSchema, type Schema } from './schema.js'

export type RawIssue = z.core.$ZodRawIssue

/** A value on its way through a schema, with the issues found so far. */
export type Payload = z.core.ParsePayload

export function cannotWait(): TypeError {
  return new TypeError('An editor, an entity, a refinement or a validator is async. Use bindAsync() or convertAsync().')
}

/**
 * Unlike `safeParse` and `safeParseAsync`, this builds no Error, makes a promise only if a callback does, and tells
 * refinements with `when` of earlier issues.
 */
export function run(schema: Schema, payload: Payload, mayWait: boolean): MaybePromise<Payload> {
  try {
    // With `async: false`, zod would drop a callback's promise, whose rejection would then end the process.
    return schema._zod.run(payload, { async: mayWait || undefined })
  } catch (error) {
    throw error instanceof z.core.$ZodAsyncError ? cannotWait() : error
  }
}

/** An object's keys are all text, so one that spells a number may stand for it. */
export function spellsNumber(key: string): boolean {
  return /^-?\d+(?:\.\d+)?$/.test(key)
}

/** Whether a record's key type takes a key as it is spelt. */
export function takesKey(type: Schema, key: string): boolean {
  const takes = (value: unknown): boolean => {
    const payload = run(type, { value, issues: [] }, true)
    if (!(payload instanceof Promise)) return payload.issues.length === 0
    markHandled(payload)
    throw new TypeError('The keys of a loose or intersected record must not have an async rule or transform.')
  }
  return takes(key) || (spellsNumber(key) && takes(Number(key)))
}

/** A schema that takes any value, and has those of another's own rules that `keeps` picks. Undefined if there are none. */
export function rulesOf(schema: Schema, keeps: (kind: string) => boolean = () => true): Schema | undefined {
  const { checks: all = [], error } = definitionOf(schema)
  const checks = all.filter((check) => keeps(check._zod.def.check))
  return checks.length > 0 ? watchingCallbacks(new z.core.$ZodAny({ type: 'any', checks, error })) : undefined
}

/** An issue with its message: the schema's own, else what `word` gives, else zod's. */
export function finalized(issue: RawIssue, word?: (issue: RawIssue) => string | undefined): z.core.$ZodIssue {
  return z.core.util.finalizeIssue(issue, { error: word }, z.config())
}

/** Whether the program has words for an issue: in the issue itself, its rule, its schema or zod's configuration. */
export function hasOwnMessage({ message, inst, schema }: RawIssue): boolean {
  return Boolean(
    message || inst?._zod.def.error || (isSchema(schema) && definitionOf(schema).error) || z.config().customError,
  )
}

/** zod's generated code for a schema; undefined where there is none, or none is wanted. */
export function compiled(schema: Schema): z.ZodType | undefined {
  if (z.config().jitless || !('safeParse' in schema)) return undefined
  const clone = z.compile(schema)
  return clone === schema ? undefined : (clone as z.ZodType) // it has safeParse, which is all that is called
}

type Backwards = { readonly ok: true; readonly value: unknown } | { readonly ok: false; readonly problem: string }

/** What went into a pipe, given what came out. No rule is run, and fields that its output lacks are taken off. */
export function backwards({ out, reverseTransform }: z.core.$ZodPipeDef, output: unknown): Backwards {
  const done = (step: MaybePromise<Payload>): Payload => {
    if (!(step instanceof Promise)) return step
    markHandled(step)
    throw new TypeError("A codec's encode must not be async.")
  }
  try {
    const payload = done(out._zod.run({ value: output, issues: [] }, { direction: 'backward', skipChecks: true }))
    const issues = payload.issues.filter(({ code }) => code !== 'unrecognized_keys')
    const value =
      issues.length === 0 && reverseTransform ? reverseTransform(payload.value, { ...payload, issues }) : payload.value
    if (value instanceof Promise) done(value)
    if (issues.length === 0) return { ok: true, value }
    const path = issues[0]!.path?.join('.')
    return {
      ok: false,
      problem: `does not fit its codec${path ? ` at "${path}"` : ''}: ${finalized(issues[0]!).message}`,
    }
  } catch (error) {
    if (!(error instanceof z.core.$ZodEncodeError)) throw error
    return { ok: false, problem: 'cannot be printed, since a transform has no way back. Use z.codec()' }
  }
}

/** What comes out of a pipe, given what its first schema gave. No rule is run. */
export function forwards({ out, transform }: z.core.$ZodPipeDef, input: unknown): MaybePromise<Payload> {
  const payload: Payload = { value: input, issues: [] }
  const decoded = transform ? transform(input, payload) : input
  return after(decoded, (value) =>
    payload.issues.length > 0 ? payload : out._zod.run({ value, issues: [] }, { skipChecks: true, async: true }),
  )
}

/** Whether an output passes its schema's rules, as far as that can be told at once. */
export function keepsRules(schema: Schema, output: unknown): boolean {
  try {
    const payload = schema._zod.run({ value: output, issues: [] }, { direction: 'backward' })
    return payload instanceof Promise ? assumeTrue(payload) : payload.issues.length === 0
  } catch (error) {
    if (error instanceof z.core.$ZodEncodeError || error instanceof z.core.$ZodAsyncError) return true
    // zod cannot merge the sets or maps of an intersection.
    if (error instanceof Error && error.message.startsWith('Unmergable intersection')) return true
    throw error
  }
}
