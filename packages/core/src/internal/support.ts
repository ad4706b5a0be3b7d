/** Small helpers that know nothing of binding. */

export { addIfNew, remember } from '../support/cache.js'
export { isThenable, watched } from '../support/maybe-promise.js'
export { isObject, isPlainObject, listOf, propertyOf } from '../support/objects.js'
export { alternatives, isBlank } from '../support/text.js'
