import type * as Fs from 'node:fs'
import type * as Http from 'node:http'
import { createRequire } from 'node:module'
import type * as Util from 'node:util'
import type * as Zlib from 'node:zlib'
import { once } from './cache.js'

/** Importing node:http would also load Node's fetch, through its getter for WebSocket: 35 ms on Node 26. */
export const http: () => typeof Http = onFirstNeed('node:http')

// Few requests need these three, which together would add half to the time of importing argbind.
export const fs: () => typeof Fs = onFirstNeed('node:fs')
export const util: () => typeof Util = onFirstNeed('node:util')
export const zlib: () => typeof Zlib = onFirstNeed('node:zlib')

/** Node 21 and 22.0 to 22.2 lack `getBuiltinModule`. Any path will do for requiring one of Node's own modules. */
function onFirstNeed<T>(name: `node:${string}`): () => T {
  return once(() => process.getBuiltinModule?.(name) ?? createRequire(process.execPath)(name))
}
