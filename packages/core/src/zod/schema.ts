import type { z } from 'zod'
import { isObject } from '../support/objects.js'

export type Schema = z.core.$ZodType

/** zod's documented way to tell its schemas from those of zod 3. */
export function isSchema(value: unknown): value is Schema {
  return isObject(value) && '_zod' in value
}

export function notAType(value: unknown): string {
  if (isObject(value) && '_def' in value) {
    return "This is a zod 3 schema, and argbind needs zod 4. Install zod@4 and import { z } from 'zod'."
  }
  if (typeof value === 'function') {
    return 'Expected a zod schema or a class, but got a function. Call it, as in z.string().'
  }
  if (isObject(value)) return 'Expected a zod schema or a class, but got an object. Wrap its fields in z.object({ … }).'
  return `Expected a zod schema or a class, but got ${String(value)}. Pass one, as in from.query(z.string()).`
}
