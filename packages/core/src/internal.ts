/** What the other packages need of core. The package does not export it, so it may change at any time. */

// For adapters
export { RequestBody, type BodySource } from './request/body.js'
export type { Content } from './request/content.js'
export { mediaTypeOf } from './request/media-type.js'
export type { Part } from './request/multipart.js'
export { asError, hasClientStatus } from './errors/errors.js'
export { repairLatin1 } from './request/headers.js'
export { boundedCache } from './support/cache.js'
export type { Exchange } from './request/web-request.js'
export { mountedRoutesOf, type MountedRoute } from './routes/controller.js'
export { Endpoint } from './routes/endpoint.js'
export { nativeDescriptor } from './routes/from.js'
export { link, type Mount } from './routes/links.js'
export { binderOf, bindingOf, markBinder, markHandler, type HandlerMark } from './routes/marks.js'
export {
  encodePathText,
  joinPaths,
  variablesInRouterPath,
  variablesOf,
  type PathToken,
  type PathVariant,
} from './routes/path-pattern.js'
export { problemOf, Reply } from './routes/reply.js'
export { Environment } from './routes/scope.js'
export { DEFAULT_LIMITS } from './errors/limits.js'
export { isObject, listOf, propertyOf } from './support/objects.js'

export * from './internal-config.js'
export * from './internal-openapi.js'
