import { derive } from 'argbind'
import { begin } from './store.js'

/** Committed once the answer is written, and rolled back if anything has failed. */
export const transaction = derive([], begin, {
  dispose: (open, { failed }) => open.end(failed ? 'ROLLBACK' : 'COMMIT'),
})
