import { z } from 'zod'
import { from, onto } from '../../packages/core/src/index.js'

const deepFrozen = (value) =>
  typeof value === 'object' && value ? (Object.values(value).forEach(deepFrozen), Object.freeze(value)) : value
export const over = (stored, shape) =>
  onto(
    from.custom(() => deepFrozen(stored)),
    from.body(shape._zod ? shape : z.object(shape), { accepts: ['json', 'form'] }),
  )
export const patch = (request) => ({ ...request, method: 'PATCH' })
export const guarding = (...fields) => ({ initBinder: (binder) => binder.setDisallowedFields(...fields) })
export const allowing = (...fields) => ({ initBinder: (binder) => binder.setAllowedFields(...fields) })
