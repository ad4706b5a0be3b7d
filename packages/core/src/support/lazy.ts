import { createRequire } from 'node:module'
import { once } from './cache.js'

/** Loads a dependency when it is first needed, so that programs which never need it do not pay for it. */
export function lazyModule<T>(name: string): () => T {
  return once(() => createRequire(import.meta.url)(name))
}
