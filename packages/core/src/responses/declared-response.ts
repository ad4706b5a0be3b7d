import { Stream } from 'node:stream'
import type { Place } from '../context/place.js'
import { withGeneratedPrinter } from '../generated/printing.js'
import { JSON_MEDIUM } from '../media/json.js'
import type { Encode, Medium } from '../media/medium.js'
import type { EditorLookup } from '../printing/editor-lookup.js'
import { RESPONSE_JSON } from '../printing/json.js'
import type { Json, Write } from '../printing/notation.js'
import { writersFor } from '../printing/writers.js'
import { visitTypes } from '../types/navigate.js'
import { headerTypesOf } from '../types/responses.js'
import { mediaTypesOfFile, takesBytes, type TypeInfo } from '../types/type-info.js'
import { declaredHeadersOf, headersProblemOf, type DeclaredHeader } from './declared-headers.js'

/** One status of a route's `returns`. */
export class DeclaredResponse {
  readonly type: TypeInfo
  readonly form: 'empty' | 'text' | 'bytes' | 'data'
  readonly write: Write<Json>
  readonly headers: readonly DeclaredHeader[]
  /** Those that `.mime()` lists for a file. */
  readonly fileTypes: readonly string[]
  /** For those of the route's media that can write it. */
  readonly encoders = new Map<Medium, Encode>()

  constructor(
    private readonly root: Place,
    private readonly lookup: EditorLookup,
  ) {
    const { type } = root
    const { config } = root.context
    this.type = type
    this.form = formOf(type, lookup)
    this.write = withGeneratedPrinter(writersFor(config.converters, RESPONSE_JSON).ofDocument(type), type, config)
    this.headers = declaredHeadersOf(type)
    this.fileTypes = type.shape.kind === 'file' ? mediaTypesOfFile(type).map((each) => each.toLowerCase()) : []
  }

  /** Why it cannot be written in any medium; undefined if it can. */
  get problem(): string | undefined {
    const { type, form, headers, root, lookup } = this
    return (
      headersProblemOf(headers, root, lookup) ??
      (form === 'data' ? (nestingProblemOf(type) ?? lookup.writingProblemOf(type)) : undefined)
    )
  }

  /** Prepares to be written in a medium, or says why it cannot be. */
  offer(medium: Medium): string | undefined {
    const encode = medium.encoderAt(this.root)
    if (typeof encode === 'string') return encode
    this.encoders.set(medium, encode)
    return undefined
  }

  /** Those that it may be sent in, given the route's. */
  mediaAmong(offered: readonly Medium[]): Medium[] {
    const media = offered.map((medium) => (this.encoders.has(medium) ? medium : JSON_MEDIUM))
    return media.length > 0 ? [...new Set(media)] : [JSON_MEDIUM]
  }
}

function formOf(type: TypeInfo, lookup: EditorLookup): DeclaredResponse['form'] {
  if (type.piped || type.nullable || lookup.isOneText(type, '')) return 'data'
  if (type.name === 'void' || type.name === 'undefined') return 'empty'
  if (type.shape.kind === 'text') return 'text'
  return type.shape.kind === 'file' || takesBytes(type) || isStreamClass(type.class) ? 'bytes' : 'data'
}

function isStreamClass(type: TypeInfo['class']): boolean {
  return (
    type !== undefined && (type.prototype instanceof Stream || ['ReadableStream', 'ArrayBuffer'].includes(type.name))
  )
}

function nestingProblemOf(root: TypeInfo): string | undefined {
  let problem: string | undefined
  visitTypes(root, '', (type) => {
    if (type !== root && headerTypesOf(type)) problem = 'has withHeaders inside it. Put that around the whole type'
    return true
  })
  return problem
}
