import { z } from 'zod'
import { dateFormat, format, route } from '../../packages/core/src/index.js'
import { render } from './render.js'

export const answer = async (value) => ({ value: await render(value) })
export const get = (path, descriptor) => route.get(path, { v: descriptor }, ({ v }) => answer(v))
export const post = (path, descriptor) => route.post(path, { v: descriptor }, ({ v }) => answer(v))
export const getAndPost = (path, signature, handler, options) => [
  route.get(path, signature, handler, options),
  route.post(path, signature, handler, options),
]
export const each = (types, define) => Object.entries(types).map(([name, type]) => define(name, type))

export const int = z.int32()
export const ints = z.array(int)
export const strings = z.array(z.string())
export const Status = z.enum(['NEW', 'IN_PROGRESS', 'DONE'])
export const day = z.iso.date().transform((text) => new Date(text))
export const dateAs = (pattern) => format(z.date(), dateFormat(pattern))

export const Person = z.object({ id: int, name: z.string() }).partial()
export const User = z.object({
  id: int.nullish(),
  name: z.string().nullish(),
  active: z.boolean().nullish(),
  tags: strings.nullish(),
})
export const Account = z.object({ id: int, name: z.string(), role: z.string(), user: Person }).partial()
