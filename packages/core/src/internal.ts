/** What the other packages need of core. The package does not export it, so it may change at any time. */

export { bindValue } from './binding/bind-value.js'
export { messageOf } from './binding/messages.js'
export { readerOf, standaloneSite } from './binding/standalone.js'
export { editingOfClass } from './conversion/built-in.js'
export { Converters } from './conversion/converter.js'
export { asError, hasClientStatus } from './errors/errors.js'
export { DEFAULT_LIMITS } from './errors/limits.js'
export { decodeDocument, wideCharsetOf } from './input/charset.js'
export { JsonDocument, parseJson } from './input/json.js'
export { nameOf, namesIn, printPath, type Segment } from './input/property-path.js'
export { Malformed, Tree, verbatim, type Items } from './input/sent.js'
export type { Fault } from './walk/fault.js'
export { wordIssue } from './binding/wording.js'
export type { Site } from './walk/walk.js'
export type { Readers } from './readers/reader.js'
export { readersFor } from './readers/readers.js'
export { Walk } from './walk/walk.js'
export { RequestBody, type BodySource } from './request/body.js'
export type { Content } from './request/content.js'
export { repairLatin1 } from './request/headers.js'
export { mediaTypeOf, MULTIPART_TYPE, URLENCODED_TYPE } from './request/media-type.js'
export type { Part } from './request/multipart.js'
export type { Exchange } from './request/web-request.js'
export { acceptedBy, mediaTypesOf } from './resolvers/body.js'
export { takesBytes } from './resolvers/part.js'
export type { RouteParameter } from './resolvers/resolver.js'
export type { ArgumentPlan } from './routes/argument.js'
export { mountedRoutesOf, type MountedRoute } from './routes/controller.js'
export { Endpoint } from './routes/endpoint.js'
export { nativeDescriptor } from './routes/from.js'
export { link, type Mount } from './routes/links.js'
export { binderOf, bindingOf, markBinder, markHandler, type HandlerMark } from './routes/marks.js'
export {
  asInUrl,
  joinPaths,
  variablesInRouterPath,
  variablesOf,
  variantsOf,
  type PathToken,
  type PathVariant,
} from './routes/path-pattern.js'
export { problemOf, Reply, sendable } from './routes/reply.js'
export { Environment } from './routes/scope.js'
export { boundedCache, remember } from './support/cache.js'
export { lazyModule } from './support/lazy.js'
export { isObject, isPlainObject, listOf, propertyOf } from './support/objects.js'
export { alternatives, isBlank } from './support/text.js'
export { describe } from './types/describe.js'
export { describedAs, type Editing } from './types/editor.js'
export {
  branchesOf,
  branchFor,
  childOf,
  entriesOf,
  hasNamedParts,
  isContainer,
  looksLike,
  partTypesOf,
  visitTypes,
} from './types/navigate.js'
export {
  descriptorOf,
  isRequired,
  type ListShape,
  type ObjectShape,
  type RecordShape,
  type TypeInfo,
} from './types/type-info.js'
export type { Schema } from './zod/schema.js'
export { checksOf, definitionOf, layersOf } from './zod/definition.js'
