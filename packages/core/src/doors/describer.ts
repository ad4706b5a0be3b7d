/** For a document: what a route takes and answers, with its editors already chosen. */

export { Wire } from '../printing/wire.js'
export { MULTIPART_TYPE, URLENCODED_TYPE } from '../request/media-type.js'
export { mediaTypesOf } from '../resolvers/body.js'
export { describeRoute, type DescribedArgument, type DescribedRoute } from '../routes/description.js'
export type { Endpoint } from '../routes/endpoint.js'
export { markOf, type Mark } from '../routes/marks.js'
export { Mount } from '../routes/mount.js'
