/** Plain CRUD: forty resources, each with field names of its own, so that no two routes share a hidden class. */
import { z } from 'zod'
import type { SchemaWith } from './webhooks.js'

export interface Resource {
  readonly path: string
  readonly sent: object
  readonly fields: SchemaWith
  /** A rule across fields, which JSON Schema leaves to the handler. */
  readonly rule: (body: unknown) => boolean
  readonly response: SchemaWith
  readonly find: (id: number) => Promise<{ id: number }>
  readonly findPage: () => Promise<object[]>
}

export const TOKEN = 'Bearer secret'

export async function userFor(token: string | undefined): Promise<{ id: number } | undefined> {
  return token === TOKEN ? { id: 1 } : undefined
}

function resource(number: number): Resource {
  const [title, note, size] = [`title${number}`, `note${number}`, `size${number}`]
  const sent = {
    [title]: 'Replace the pump',
    [note]: null,
    [size]: 3,
    status: 'open',
    dueAt: '2025-03-01T10:00:00Z',
    tags: ['a', 'b'],
    address: { city: 'Porto', zip: '4000' },
  }
  const rows = Array.from({ length: 50 }, (_, id) => ({ id, ...sent, dueAt: new Date(sent.dueAt), secret: 'x' }))
  const shapeWith = (dueAt: z.ZodType): z.ZodRawShape => ({
    [title]: z.string().min(1),
    [note]: z.string().nullable(),
    [size]: z.int().min(0),
    status: z.enum(['open', 'done']),
    dueAt,
    tags: z.array(z.string()),
    address: z.object({ city: z.string(), zip: z.string() }),
  })
  return {
    path: `/resource${number}`,
    sent,
    fields: (date) => z.object(shapeWith(date)),
    rule: (body) => Reflect.get(Object(body), size) < 100 || Reflect.get(Object(body), 'status') === 'done',
    response: (date) => z.object({ id: z.int(), ...shapeWith(date) }),
    find: async (id) => rows[id]!,
    findPage: async () => rows,
  }
}

export const RESOURCES: readonly Resource[] = Array.from({ length: 40 }, (_, number) => resource(number))
