// The types and values that many tests need.
import { z } from 'zod'

export const int = z.int()
export const text = z.string()
export const ints = z.array(int)
export const strings = z.array(z.string())

export const Person = z.object({ name: z.string().min(1), age: int.optional() })

export const Payment = z.discriminatedUnion('kind', [
  z.object({ kind: z.union([z.literal('visa'), z.enum(['amex'])]) }),
  z.object({ kind: z.literal('cash').nullable() }),
])

/** A class with no way of being read from text. */
export class Unread {}

export const at = (iso) => new Date(iso)
export const times = (count, make) => Array.from({ length: count }, (_, at) => make(at))
