import { Quick } from '../checking/quick.js'
import type { BinderRules } from '../context/binder-rules.js'
import type { Valid } from '../context/verdict.js'
import { isPrimitive } from '../types/type-info.js'
import { ListReader, plainValuesOf } from './list.js'
import type { Reader } from './reader.js'

/** Binds the commonest text arguments with no drafts. Undefined for anything missing, unusual or wrong, which the full reading then sees to. */
export type Shortcut = (raw: unknown, rules: BinderRules | undefined) => Valid | undefined

export function shortcutFor(reader: Reader): Shortcut | undefined {
  const { type, editors } = reader
  const quick = editors.isBuiltIn && Quick.of(type.schema)
  if (!quick) return undefined
  const isHarmless = (rules: BinderRules | undefined): boolean =>
    !rules || !(rules.hasFieldRules || rules.validators || editors.areOverriddenBy(rules))

  // Plain text for a built-in single value. The benchmark cases `scalars` and `hook` measure it.
  if (isPrimitive(type)) {
    return (raw, rules) => {
      const value = isHarmless(rules) ? reader.plainValueOf(raw) : undefined
      return value === undefined ? undefined : quick.confirm(value)
    }
  }
  // A repeated key for a list of them.
  const element = reader instanceof ListReader && reader.arrayElement
  if (element) {
    return (raw, rules) => {
      const raws = Array.isArray(raw) ? raw : [raw]
      const values = isHarmless(rules) && raws.every(isOneText) ? plainValuesOf(raws, element) : undefined
      return values && quick.confirm(values)
    }
  }
  return undefined
}

function isOneText(raw: unknown): boolean {
  return typeof raw === 'string' && !raw.includes(',')
}
