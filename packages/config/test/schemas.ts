import { z } from 'zod'

export const app = { prefix: 'app' }
export const of = (v) => z.object({ v })
export const text = z.string()
export const int = z.int()
export const texts = z.array(text)
export const Wait = z.object({ maxWait: int })
export const Db = z.object({ host: text, port: int.default(5432) })
export const Pool = z.object({ size: int.default(1), maxSize: int.default(9) })
export const Twins = z.object({ maxWait: int.optional(), max: z.object({ wait: int }).optional() })
export const Labels = of(z.record(text, text))
export const Store = z.discriminatedUnion('type', [
  z.object({ type: z.literal('disk'), max_size: text.optional(), cache: Pool.optional() }),
  z.object({ type: z.literal('s3'), bucket: text, maxSize: int.optional(), cache: Pool }),
])

export class Money {
  constructor(readonly cents) {}
  static parse(text) {
    return new Money(Math.round(Number(text) * 100))
  }
}
