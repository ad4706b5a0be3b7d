/** Sees all that the program's callbacks are given, and all that `find` and `authorize` have let through. */
export class Witness {
  calls = []
  authorized = new WeakSet()

  watch(callback) {
    return (value) => (this.calls.push(value), callback(value))
  }
}

/** A schema, a maker of input that suits it, and a test of whether a value is of its output type. */
export const model = (schema, sample, isOutput) => ({ schema, sample, isOutput })

export function holds({ isOutput }, value) {
  try {
    return isOutput(value)
  } catch {
    return false
  }
}

export const isKeyed = (value) => Object.prototype.toString.call(value) === '[object Object]'
