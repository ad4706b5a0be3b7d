import { z } from 'zod'
import { attempt } from '../errors/errors.js'
import { once } from '../support/cache.js'
import {
  checksOf,
  classTestedBy,
  definitionOf,
  finiteValuesOf,
  isExactOptional,
  mayBeMissingInOutput,
  tagsOf,
  variantOf,
  whenMissing,
  withParents,
  wrappedBy,
} from './definition.js'
import { finalized, rulesOf, run, type RawIssue } from './running.js'
import type { Schema } from './schema.js'

function issuesOf(schema: Schema, value: unknown, earlier: RawIssue[] = []): RawIssue[] {
  const payload = run(schema, { value, issues: earlier }, false)
  return payload instanceof Promise ? [] : payload.issues
}

/** What we use of zod beyond its documented API, each with a proof that it still works. */
function probes(): Record<string, () => boolean> {
  const text = z.string()
  const short = text.max(1, 'long')
  const tag = z.literal('a')
  return {
    '_zod.run': () => issuesOf(short, 'ab').length === 1 && issuesOf(short, 'a').length === 0,
    checks: () => {
      const rules = rulesOf(text.refine(() => false).max(1))!
      const afterAFault = issuesOf(rules, 'ab', [{ code: 'custom', input: '' }])
      return (
        checksOf(definitionOf(short))[1]?.maximum === 1 &&
        issuesOf(rules, 'ab').length === 2 &&
        afterAFault.length === 2
      )
    },
    finalizeIssue: () => finalized(issuesOf(short, 'ab')[0]!).message === 'long',
    '_zod.parent': () => withParents(short).includes(text),
    mergeDefs: () => {
      const list = z.array(text)
      const variant = variantOf(list, { element: tag })
      return withParents(variant).includes(list) && issuesOf(variant, ['b']).length === 1
    },
    '_zod.bag': () => classTestedBy(z.instanceof(Map)) === Map,
    '_zod.innerType': () => wrappedBy(z.lazy(() => text)) === text,
    '_zod.optin': () => whenMissing(text.optional()) === 'optional' && whenMissing(text.default('')) === 'defaulted',
    '_zod.optout': () => mayBeMissingInOutput(text.optional()),
    '_zod.values': () => finiteValuesOf(tag)?.has('a') === true,
    '_zod.propValues': () => tagsOf(z.object({ tag }), 'tag')?.has('a') === true,
    $ZodExactOptional: () => isExactOptional(text.exactOptional()),
    'compile and validate': () => typeof z.compile === 'function' && !z.validate(short, 'ab'),
  }
}

const broken = once(() => Object.entries(probes()).flatMap(([name, probe]) => (attempt(probe) === true ? [] : name)))

/** A zod that has changed under us could let wrong values through, so then nothing is bound at all. */
export function requireKnownZod(): void {
  if (broken().length === 0) return
  const { major, minor, patch } = z.core.version
  throw new Error(
    `argbind cannot work with zod ${major}.${minor}.${patch}, in which this is missing or has changed: ${broken().join(', ')}. Install zod 4.6, or a newer argbind.`,
  )
}
