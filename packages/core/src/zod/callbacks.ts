import { z } from 'zod'
import { markHandled } from '../support/maybe-promise.js'
import { checksOf, definitionOf, variantOf } from './definition.js'
import type { Schema } from './schema.js'

type Rule = z.core.$ZodCheck<never>

/** The values for which a rule has returned a promise. */
const waiting = new WeakSet<object>()

/** Whether a kind of rule runs the program's own code. */
export function isCallback(kind: string | undefined): boolean {
  return kind === 'custom' || kind?.startsWith('propert') === true
}

/** The same schema with only the rules that come before the program's first. */
export function beforeCallbacks(schema: Schema): Schema {
  const { checks = [] } = definitionOf(schema)
  const first = checks.findIndex(({ _zod }) => isCallback(_zod.def.check))
  return first < 0 ? schema : variantOf(schema, { checks: checks.slice(0, first) })
}

/**
 * The same schema, but that no promise of its callbacks can be left to reject unseen, which would end the process. zod
 * starts all rules at once and awaits only those before the first that throws, and zod/mini drops the promise of a
 * transform where the caller cannot wait.
 */
export function watchingCallbacks(schema: Schema): Schema {
  const definition = definitionOf(schema)
  const rules = definition.checks ?? []
  if (definition.type === 'transform') {
    return variantOf(z.transform(definition.transform), { ...definition, checks: rules.map(watching) })
  }
  const kinds = checksOf(definition).flatMap(({ check }) => check ?? [])
  if (!kinds.slice(0, -1).some(isCallback)) return schema
  if (!(schema instanceof z.core.$ZodCustom)) return variantOf(schema, { checks: rules.map(watching) })
  // It is its own first rule.
  return new z.core.$ZodAny({ type: 'any', checks: [schema, ...rules].map(watching), error: definition.error })
}

function watching({ _zod: rule }: Rule): Rule {
  const check: Rule['_zod']['check'] = (payload) => {
    // Behind a rule that waits, what is thrown must take its turn too.
    const result = waiting.has(payload) ? (async () => rule.check(payload))() : rule.check(payload)
    if (!(result instanceof Promise)) return result
    waiting.add(payload)
    return markHandled(result)
  }
  return { _zod: { def: rule.def, check, onattach: [] } }
}
