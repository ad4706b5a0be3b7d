/** Small helpers that know nothing of binding. */

export { addIfNew, getOrCreate } from '../support/cache.js'
export { isThenable, markHandled } from '../support/maybe-promise.js'
export { isObject, isPlainObject, listOf, propertyOf } from '../support/objects.js'
export { alternatives, isBlank } from '../support/text.js'
