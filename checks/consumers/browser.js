// What a page imports to call a server.
export { derive, from, operation } from 'argbind'
export { client, ResponseError } from 'argbind/client'
