import { z } from 'zod'
import { streamOf } from '../../packages/core/src/index.js'

export const SSE = 'text/event-stream'
export const Item = z.object({ itemId: z.bigint() })
export const returns = streamOf(Item)
export const ONE = { itemId: 1n, hash: 'secret' }
export const accepting = (url, accept) => ({ url, headers: accept ? { accept } : {} })
export const ask = (app, accept = SSE, url = '/') => app(new Request(`http://localhost${url}`, { headers: { accept } }))
