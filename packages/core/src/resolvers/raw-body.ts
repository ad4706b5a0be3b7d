import type { Content } from '../body/content.js'
import { resolverOf } from './resolver.js'

export const rawBodyResolver = resolverOf('rawBody', (_, { body }) =>
  body.isAbsent ? Buffer.alloc(0) : body.read(originalOf),
)

function originalOf({ original, isEmpty }: Content): Uint8Array {
  if (original || isEmpty) return original ?? Buffer.alloc(0)
  throw new TypeError(
    "from.rawBody() found a body that another parser has read, and no copy of its bytes. Take that parser off this route, or have it keep them in the request's `rawBody`, as in express.json({ verify: (req, res, bytes) => (req.rawBody = bytes) }).",
  )
}
