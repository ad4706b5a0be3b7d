import { Stream } from 'node:stream'
import type { Place } from '../context/place.js'
import { withGeneratedPrinter } from '../generated/printing.js'
import { JSON_LINES, JSON_MEDIUM } from '../media/json.js'
import type { Encode, Framing, Medium } from '../media/medium.js'
import type { EditorLookup } from '../printing/editor-lookup.js'
import { RESPONSE_JSON } from '../printing/json.js'
import type { Json, Write } from '../printing/notation.js'
import { writersFor } from '../printing/writers.js'
import { visitTypes } from '../types/navigate.js'
import { headerTypesOf, itemTypeOf } from '../types/responses.js'
import { mediaTypesOfFile, takesBytes, type TypeInfo } from '../types/type-info.js'
import { declaredHeadersOf, headersProblemOf, type DeclaredHeader } from './declared-headers.js'

/** One status of a route's `returns`. */
export class DeclaredResponse {
  readonly type: TypeInfo
  readonly form: 'empty' | 'text' | 'bytes' | 'data' | 'items'
  /** Under `streamOf`, where it is what `write` writes. */
  readonly item: TypeInfo | undefined
  readonly write: Write<Json>
  readonly headers: readonly DeclaredHeader[]
  /** Those that `.mime()` lists for a file. */
  readonly fileTypes: readonly string[]
  /** For those of the route's media that can write it. */
  readonly encoders = new Map<Medium, Encode>()
  readonly framings = new Map<Medium, Framing>()

  constructor(
    private readonly root: Place,
    private readonly lookup: EditorLookup,
  ) {
    const { type } = root
    const { config } = root.context
    this.type = type
    this.item = itemTypeOf(type)
    this.form = this.item ? 'items' : formOf(type, lookup)
    const written = this.item ?? type
    this.write = withGeneratedPrinter(writersFor(config.converters, RESPONSE_JSON).ofDocument(written), written, config)
    if (this.item) this.offer(JSON_LINES)
    this.headers = declaredHeadersOf(type)
    this.fileTypes = type.shape.kind === 'file' ? mediaTypesOfFile(type).map((each) => each.toLowerCase()) : []
  }

  /** Why it cannot be written in any medium; undefined if it can. */
  get problem(): string | undefined {
    const { type, item, form, headers, root, lookup } = this
    const written = item ?? (form === 'data' ? type : undefined)
    return (
      headersProblemOf(headers, root, lookup) ??
      (written && (nestingProblemOf(written, type) ?? lookup.writingProblemOf(written)))
    )
  }

  /** Prepares to be written in a medium, or says why it cannot be. */
  offer(medium: Medium): string | undefined {
    const { root, item } = this
    const way = item ? (medium.framingAt?.(root.as(item)) ?? 'is a stream') : medium.encoderAt(root)
    if (typeof way === 'string') return way
    if (typeof way === 'function') this.encoders.set(medium, way)
    else this.framings.set(medium, way)
    return undefined
  }

  /** Those that it may be sent in, given the route's. */
  mediaAmong(offered: readonly Medium[]): Medium[] {
    return [...new Set((offered.length > 0 ? offered : [undefined]).map((medium) => this.mediumFor(medium)))]
  }

  /** The one that a request has chosen, if that can write it. */
  mediumFor(chosen: Medium | undefined): Medium {
    if (chosen && (this.encoders.has(chosen) || this.framings.has(chosen))) return chosen
    return this.item ? JSON_LINES : JSON_MEDIUM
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

function nestingProblemOf(written: TypeInfo, whole: TypeInfo): string | undefined {
  let problem: string | undefined
  visitTypes(written, '', (type) => {
    if (type !== whole && headerTypesOf(type)) problem = 'has withHeaders inside it. Put that around the whole type'
    if (itemTypeOf(type)) problem = 'has streamOf inside it. Put that around the whole type'
    return true
  })
  return problem
}
