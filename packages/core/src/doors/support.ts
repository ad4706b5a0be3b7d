/** Small helpers that know nothing of binding. */

export { once, remember } from '../support/cache.js'
export { isObject, isPlainObject, listOf, propertyOf } from '../support/objects.js'
export { alternatives, isBlank } from '../support/text.js'
