export type { ClientArgs } from './args.js'
export { client } from './client.js'
export { ResponseError } from './response-error.js'
