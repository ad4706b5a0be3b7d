import { z } from 'zod'
import { remember } from '../support/cache.js'
import { watched } from '../support/maybe-promise.js'
import { isPlainObject } from '../support/objects.js'
import { admittingOnlyLoaded, entityOf } from './annotations.js'
import {
  holdsEntity,
  partTypesOf,
  branchFor,
  childOf,
  entriesOf,
  everyPart,
  isContainer,
  MAX_SCHEMAS,
} from './navigate.js'
import { withFreshDefaults, withVerdicts } from './rewriting.js'
import type { Schema } from './type.js'
import { isPrimitive, type TypeInfo } from './type-info.js'
import { checksOf, definitionOf, partsOf, withParents } from './zod.js'

export type Issue = z.core.$ZodIssue & { readonly input?: unknown }
export type RawIssue = z.core.$ZodRawIssue

/** A value that broke its schema's rules. */
export class Invalid {
  constructor(readonly issues: readonly Issue[]) {}
}

export interface CheckOptions {
  /** Whether the caller can wait. Undefined takes a promise from a refinement, but makes none for a transform. */
  readonly async: boolean | undefined
  readonly limits: { readonly errors: number }
  /** The value holds a Chosen branch, or a failure for `.catch()`. */
  readonly hasVerdicts?: boolean
  /** Words an issue whose schema has no message of its own. */
  word(issue: RawIssue): string | undefined
}

/** Past this many parts, listing every issue of a value could take long and fill the heap. */
const MANY_PARTS = 1000

const { INVALID } = z
const checkers = new WeakMap<TypeInfo, Checker>()

export function checkerOf(type: TypeInfo): Checker {
  return remember(checkers, type, () => (holdsEntity(type) ? new EntityChecker(type) : new Checker(type)))
}

/** Runs a schema's rules without ever building an Error. */
export class Checker {
  readonly #type: TypeInfo
  readonly #schema: Schema
  /** Whether the schema calls the program's own functions, and whether one of them is declared async. */
  readonly callbacks: 'none' | 'plain' | 'async'
  /** Compiled on first use, which keeps start-up quick. */
  #compiled = (value: unknown): unknown => (this.#compiled = this.#compile())(value)

  /** A refusal by the compiled schema needs no second opinion. */
  #isDefinite = false

  constructor(type: TypeInfo) {
    this.#type = type
    this.#schema = everyPart(type, (part) => !hasDeepDefault(part)) ? type.schema : withFreshDefaults(type.schema)
    this.callbacks = callbacksOf(type.schema)
  }

  /** The schema's output or an Invalid; a promise of either where the schema is async. */
  check(value: unknown, options: CheckOptions): unknown {
    const output = options.hasVerdicts ? INVALID : this.#compiled(value)
    if (output !== INVALID) return output
    const schema = options.hasVerdicts ? withVerdicts(this.#type.schema) : this.#schema
    if (isLarge(value)) return checkLarge(this.#type, schema, value, options)
    return interpret(schema, value, options, options.async)
  }

  /** The output of the compiled schema; undefined where it fails, or where there is none. */
  tryQuickly(value: unknown): unknown {
    const output = this.#compiled(value)
    return output === INVALID ? undefined : output
  }

  /** For a schema with no callbacks. It spares the wording of issues where it can. */
  accepts(value: unknown, options: CheckOptions): boolean {
    if (options.hasVerdicts) return !(this.check(value, options) instanceof Invalid)
    return this.#compiled(value) !== INVALID || (!this.#isDefinite && !(this.check(value, options) instanceof Invalid))
  }

  #compile(): (value: unknown) => unknown {
    try {
      // Compiled code runs a callback again when it fails, and would drop a promise that it returns.
      if (this.callbacks === 'none') {
        const compiled = z.core.compileFn(this.#schema)
        this.#isDefinite = compiled.definite === true
        return compiled
      }
    } catch {
      // Recursive schemas, and runtimes that forbid code generation, use the interpreter.
    }
    return () => INVALID
  }
}

function hasDeepDefault(type: TypeInfo): boolean {
  if (!type.defaultValue || type.shape.kind === 'entity') return false
  return isContainer(type) ? !partTypesOf(type).every(isPrimitive) : !isPrimitive(type) || type.piped
}

class EntityChecker extends Checker {
  override check(value: unknown, options: CheckOptions): unknown {
    return admittingOnlyLoaded(() => super.check(value, options))
  }

  override tryQuickly(value: unknown): unknown {
    return admittingOnlyLoaded(() => super.tryQuickly(value))
  }

  override accepts(value: unknown, options: CheckOptions): boolean {
    return admittingOnlyLoaded(() => super.accepts(value, options))
  }
}

function interpret(schema: Schema, value: unknown, options: CheckOptions, async: boolean | undefined): unknown {
  const context = { async, reportInput: true, error: (issue: RawIssue) => options.word(issue) }
  // Some issues are about fields that already have a fault, so more are kept than are listed.
  const kept = 10 * (options.limits.errors + 1)
  const finish = ({ value, issues }: z.core.ParsePayload): unknown =>
    issues.length === 0
      ? value
      : new Invalid(issues.slice(0, kept).map((issue) => z.core.util.finalizeIssue(issue, context, z.config())))
  const result = schema._zod.run({ value, issues: [] }, context)
  return result instanceof Promise ? result.then(finish) : finish(result)
}

function checkLarge(type: TypeInfo, schema: Schema, value: unknown, options: CheckOptions): unknown {
  const issues: Issue[] = []
  sample(type, value, [], issues, options)
  if (issues.length > options.limits.errors) return new Invalid(issues)
  try {
    const result = interpret(schema, value, options, options.async)
    return result instanceof Promise ? result.catch(explainOverflow) : result
  } catch (error) {
    return explainOverflow(error)
  }
}

/** zod passes a list's issues as arguments, and overflows the stack where sampling could not reach that list. */
function explainOverflow(error: unknown): Invalid {
  if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error
  return new Invalid([{ code: 'custom', path: [], message: 'has more errors than can be listed (limit "errors")' }])
}

function isLarge(value: unknown): boolean {
  return typeof value === 'object' && countDown(value, MANY_PARTS) < 0
}

function countDown(value: unknown, budget: number): number {
  if (!(Array.isArray(value) || value instanceof Set || value instanceof Map || isPlainObject(value))) return budget
  for (const [, part] of entriesOf(value)) if (--budget < 0 || (budget = countDown(part, budget)) < 0) break
  return budget
}

/** Checks a large value piece by piece, until there are more issues than an answer lists. */
function sample(type: TypeInfo, value: unknown, path: PropertyKey[], issues: Issue[], options: CheckOptions): void {
  if (type.catches) return
  if (checkerOf(type).callbacks !== 'async' && !isLarge(value)) {
    const result = checkPiece(type, value, options)
    if (result instanceof Invalid) {
      issues.push(...result.issues.map((issue) => ({ ...issue, path: [...path, ...issue.path] })))
    }
    return
  }
  const branch = branchFor(type, value)
  if (!isContainer(branch)) return
  for (const [key, part] of entriesOf(value)) {
    if (issues.length > options.limits.errors) return
    const child = childOf(branch, key)
    if (child) sample(child, part, [...path, key], issues, options)
  }
}

function checkPiece(type: TypeInfo, value: unknown, options: CheckOptions): unknown {
  const checker = checkerOf(type)
  if (checker.callbacks === 'none') return checker.check(value, options)
  try {
    const result = interpret(options.hasVerdicts ? withVerdicts(type.schema) : type.schema, value, options, undefined)
    return result instanceof Promise ? watched(result) : result
  } catch {
    return undefined // the full check meets the same fault and reports it
  }
}

function callbacksOf(root: Schema): Checker['callbacks'] {
  const schemas = new Set([root])
  let found: Checker['callbacks'] = 'none'
  for (const schema of schemas) {
    for (const callback of ownCallbacks(schema)) {
      if (Object.prototype.toString.call(callback) === '[object AsyncFunction]') return 'async'
      found = 'plain'
    }
    if (schemas.size > MAX_SCHEMAS) return 'plain'
    for (const part of partsOf(schema)) schemas.add(part)
  }
  return found
}

function ownCallbacks(schema: Schema): unknown[] {
  const definition = definitionOf(schema)
  const isTypeTest = withParents(schema).some((origin) => entityOf.has(origin) || 'Class' in origin._zod.bag)
  const refinements = checksOf(definition).filter(
    (check, index) => check.check === 'custom' && !(index === 0 && isTypeTest),
  )
  const transforms = 'transform' in definition && definition.transform ? [definition.transform] : []
  return [...refinements.map((check) => check.fn), ...transforms]
}

/** The message that a schema, or a wrapper around it, has for an issue. */
export function schemaMessage(type: TypeInfo, issue: RawIssue): string | undefined {
  for (const schema of type.lineage) {
    // An error map is typed for the issues of its own schema, but takes any.
    const message = schema._zod.def.error?.(issue as never)
    if (message) return typeof message === 'string' ? message : message.message
  }
  return undefined
}

/** What went into a pipe, given what came out. Undefined when the pipe has no way back. */
export function inputOf(type: TypeInfo, output: unknown): unknown {
  try {
    return z.core.encode(type.unwrapped, output)
  } catch {
    return undefined
  }
}
