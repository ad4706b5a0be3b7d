import { controller, from } from '../../packages/core/src/index.js'

export const serving = (routes, options = {}) => ({ ...options, controllers: [controller({ routes })] })
export const hook = (initBinder) => ({ initBinder })

export const inQuery = (type) => from.query('v', type)
export const anyBody = (type) => from.body(type, { accepts: ['json', 'xml', 'form'] })

export const faultsOf = ({ errors }) => errors.map(({ field, code }) => `${field}: ${code}`)

export const throwing = (error) => () => {
  throw error
}
