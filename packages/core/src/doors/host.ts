/** For an adapter. It gives an Exchange to an Endpoint, and sends the Reply. */

export { asError, publicErrorOf } from '../errors/errors.js'
export { RequestBody, type BodySource } from '../request/body.js'
export type { Leftovers } from '../request/leftovers.js'
export { SharedBody } from '../request/shared-body.js'
export type { MountedRoute } from '../routes/controller.js'
export { Endpoint } from '../routes/endpoint.js'
export { nativeDescriptor } from '../routes/from.js'
export { markOf, withMark } from '../routes/marks.js'
export { Mount, type HostExchange as Exchange } from '../routes/mount.js'
export { problemOf } from '../routes/problem.js'
export type { HandlerOf, Returned } from '../routes/returned.js'
export { JSON_TEXT, mayHaveBody, unpacked, type Reply } from '../routes/reply.js'
