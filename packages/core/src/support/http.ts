import { once } from './cache.js'

/** Importing node:http would also load Node's fetch, through its getter for WebSocket: 35 ms on Node 26. */
export const http = once(() => process.getBuiltinModule('node:http'))
