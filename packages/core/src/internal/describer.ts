/** For a document: what a route takes and responses, with its editors already chosen. */

export { EditorLookup } from '../printing/editor-lookup.js'
export { MULTIPART_TYPE, URLENCODED_TYPE } from '../body/media-type.js'
export { mediaTypesOf } from '../resolvers/body.js'
export { describeRoute, type DescribedArgument, type DescribedRoute } from '../routing/description.js'
export type { Endpoint } from '../compiling/endpoint.js'
export { markOf, type Mark } from '../routing/marks.js'
export { Mount } from '../routing/mount.js'
export { standardHeaderFor } from '../request/header-names.js'
export { keyOfVariable } from '../resolvers/model-keys.js'
