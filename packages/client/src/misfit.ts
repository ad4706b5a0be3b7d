import type { Place } from '@argbind/core/client'

/** A part of a response that its type cannot read. */
export class Misfit {
  constructor(
    readonly place: Place,
    /** The rest of a sentence about the field. */
    readonly problem: string,
    readonly cause?: unknown,
  ) {}

  static of(data: unknown, place: Place): Misfit {
    const { shape, name } = place.type
    if (data === undefined) return new Misfit(place, 'is missing')
    if (shape.kind === 'choice' && shape.values.length > 0) {
      return new Misfit(place, `is none of ${shape.values.join(', ')}`)
    }
    const kind = Array.isArray(data) ? 'list' : typeof data
    return new Misfit(place, `is ${data === null ? 'null' : `this ${kind}`}, which does not fit its type, ${name}`)
  }

  toError(label: string, noun = 'field'): TypeError {
    const { field } = this.place
    const subject = field ? `the ${noun} "${field}" of the response` : 'the response'
    return new TypeError(`${label}: ${subject} ${this.problem}.`, this.cause === undefined ? {} : { cause: this.cause })
  }
}
