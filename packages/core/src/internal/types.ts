/** What a schema takes, for those who walk over types. */

export { describe } from '../types/describe.js'
export { keyTypesOf, undeclaredIn } from '../intersections/types/joined-shapes.js'
export {
  branchesOf,
  childOf,
  hasNamedParts,
  isContainer,
  mayBeLeftOut,
  partTypesOf,
  visitTypes,
} from '../types/navigate.js'
export {
  isKeyed,
  isLoose,
  isRequired,
  mediaTypesOfFile,
  takesBytes,
  type ListShape,
  type ObjectShape,
  type RecordShape,
  type TypeInfo,
} from '../types/type-info.js'
export { entriesOf, looksLike } from '../types/values.js'
export { checksOf, definitionOf, layersOf, leafOf } from '../zod/definition.js'
export type { Schema } from '../zod/schema.js'
export { fieldsOf } from '../types/fields.js'
export { Naming } from '../types/naming.js'
export { itemTypeOf } from '../types/responses.js'
