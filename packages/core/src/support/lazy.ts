import { createRequire } from 'node:module'

/** Loads a dependency when it is first needed, so that programs which never need it do not pay for it. */
export function lazyModule<T>(name: string): () => T {
  let loaded: T | undefined
  return () => (loaded ??= createRequire(import.meta.url)(name))!
}
