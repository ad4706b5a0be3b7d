// For packages/openapi
export { editingOfClass } from './conversion/built-in.js'
export { MULTIPART_TYPE, URLENCODED_TYPE } from './request/media-type.js'
export { acceptedBy, mediaTypesOf } from './resolvers/body.js'
export { takesBytes } from './resolvers/part.js'
export type { RouteParameter } from './resolvers/resolver.js'
export type { ArgumentPlan } from './routes/argument.js'
export { variantsOf } from './routes/path-pattern.js'
export { remember } from './support/cache.js'
export { describe } from './types/describe.js'
export { describedAs, type Editing } from './types/editor.js'
export { branchesOf, branchFor, childOf, entriesOf, isContainer, partTypesOf, visitTypes } from './types/navigate.js'
export type { Schema } from './types/type.js'
export {
  descriptorOf,
  isRequired,
  type ListShape,
  type ObjectShape,
  type RecordShape,
  type TypeInfo,
} from './types/type-info.js'
export { checksOf, definitionOf, wrappedBy } from './types/zod.js'
