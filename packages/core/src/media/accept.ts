import { boundedCache } from '../support/cache.js'
import { isBlank } from '../support/text.js'
import { load as loadAcceptParser } from './accept-parser.cjs'
import type { Medium } from './medium.js'

/** The medium that an Accept header prefers; undefined where it accepts none. */
export type Negotiate = (accept: string | undefined) => Medium | undefined

/** Chooses by weight, then by the most specific range, then by the order of the media. */
export function negotiatorOf(media: readonly Medium[]): Negotiate {
  // `application/json; charset=utf-8` matches only what is offered with that parameter.
  const offers = media.map(({ contentType }) =>
    /;\s*charset=/i.test(contentType) ? contentType : `${contentType}; charset=utf-8`,
  )
  const rankOf = (range: string): number => {
    const wanted = range.split(';')[0]!.trim().toLowerCase()
    return media.findIndex(({ type }) => type === wanted || type.replace(/\/.*/, '/*') === wanted)
  }
  const positionFor = boundedCache((header): number => {
    // The parser breaks a tie by the header's order, to which RFC 9110 gives no meaning.
    const ranges = header.match(/(?:[^,"]|"[^"]*")+/g) ?? []
    const accept = ranges.sort((a, b) => rankOf(a) - rankOf(b)).join()
    return offers.indexOf(new (loadAcceptParser())({ headers: { accept } }).mediaType(offers) ?? '')
  })
  return (accept) => media[accept === undefined || accept === '*/*' || isBlank(accept) ? 0 : positionFor(accept)]
}
