import { HttpError } from '../errors/errors.js'
import { negotiatorOf, type Negotiate } from '../media/accept.js'
import { EVENTS } from '../media/events.js'
import { JSON_LINES } from '../media/json.js'
import type { Medium } from '../media/medium.js'
import type { WebRequest } from '../request/web-request.js'
import { alternatives } from '../support/text.js'
import type { DeclaredResponse } from './declared-response.js'

/** What `produces` says for a route. */
export interface Produces {
  readonly media: readonly Medium[]
  /** The route itself lists them, and not a controller or a binder. */
  readonly isOwn: boolean
}

const STREAM_MEDIA = [JSON_LINES, EVENTS]

/** The media that a request to one route can choose from. */
export class Offer {
  readonly #negotiate: Negotiate

  private constructor(
    readonly media: readonly Medium[],
    /** For a request that accepts none of them. Without it, that is a 406. */
    readonly fallback?: Medium,
  ) {
    this.#negotiate = negotiatorOf(media)
  }

  /** The usual response decides. Undefined where there is nothing to choose, and text where the route's own cannot write it. */
  static of(usual: DeclaredResponse, produces: Produces | undefined): Offer | string | undefined {
    if (usual.form === 'items' && !produces?.isOwn) {
      for (const medium of STREAM_MEDIA) usual.offer(medium)
      return new Offer(STREAM_MEDIA, JSON_LINES)
    }
    if (!produces || (usual.form !== 'data' && usual.form !== 'items')) return undefined
    const media: Medium[] = []
    for (const medium of produces.media) {
      const problem = usual.offer(medium)
      if (problem === undefined) media.push(medium)
      else if (produces.isOwn) return `cannot be written as ${medium.type}, since it ${problem}`
    }
    return media.length > 0 ? new Offer(media) : undefined
  }

  /** Notes the request's medium on it, and tells whether there is one. */
  negotiate(request: WebRequest): boolean {
    request.variesByAccept = this.media.length > 1
    request.medium = this.#negotiate(request.exchange.headers.accept) ?? this.fallback
    return request.medium !== undefined
  }

  get refusal(): HttpError {
    const types = alternatives(this.media.map(({ type }) => type))
    return new HttpError(406, `The Accept header allows none of this route's media types; accept ${types}`)
  }
}
