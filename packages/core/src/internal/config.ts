/** For configuration: raw values, the parsers that it shares with requests, and a binder for them. */

export { RawBinder, type RawFault } from '../binding/raw-binder.js'
export { DEFAULT_LIMITS } from '../errors/limits.js'
export { decodeDocument, wideCharsetOf } from '../input/charset.js'
export { JsonDocument, parseJson } from '../input/json.js'
export { nameOf, namesIn, printPath, type Segment } from '../input/property-path.js'
export { Malformed, Tree, verbatim, type Items } from '../input/sent.js'
