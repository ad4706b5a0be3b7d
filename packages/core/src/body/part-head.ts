import { isUtf8 } from 'node:buffer'
import { HttpError } from '../errors/errors.js'
import { decodeBytes } from '../input/charset.js'
import { Malformed } from '../input/sent.js'
import { decode, PATH } from '../input/urlencoded.js'
import { mediaTypeOf } from './media-type.js'
import type { Part } from './part.js'

/** What the headers of a part say. */
export type Head = Omit<Part, 'content'>

export function malformed(cause: string): HttpError {
  return new HttpError(400, `The multipart body is malformed: ${cause}`)
}

const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"|([^;\s]*))/g

/** `block` starts with what is left of the delimiter's line. */
export function headOf(block: string, charset: string | undefined): Head {
  if (!/^[ \t]*\r\n/.test(block)) throw malformed('a boundary is followed by other text, or a part has no headers')
  const disposition = /\r\ncontent-disposition:[ \t]*form-data([^\r]*(?:\r\n[ \t][^\r]*)*)/i.exec(block)?.[1] ?? ''
  const parameters = new Map<string, string>()
  for (const [, key = '', quoted, token = ''] of disposition.matchAll(PARAMETER)) {
    parameters.set(key.toLowerCase(), quoted ?? token)
  }
  const rawName = parameters.get('name')
  if (rawName === undefined) throw malformed('a part has no Content-Disposition with a name')
  if (/\r\ncontent-transfer-encoding:[ \t]*(?:base64|quoted-printable)/i.test(block)) {
    throw malformed('Content-Transfer-Encoding is not supported')
  }

  const name = decodeName(rawName, charset)
  const filename = filenameIn(parameters, charset)
  return {
    name: typeof name === 'string' ? name : rawName,
    // A file's name is never a path, whatever the client sent.
    filename:
      filename instanceof Malformed
        ? '?'
        : filename?.slice(Math.max(filename.lastIndexOf('/'), filename.lastIndexOf('\\')) + 1).replace(/^\.\.?$/, ''),
    media: mediaTypeOf(/\r\ncontent-type:[ \t]*([^\r]*)/i.exec(block)?.[1]),
    garbled: [name, filename].find((each) => each instanceof Malformed),
  }
}

function filenameIn(
  parameters: ReadonlyMap<string, string>,
  declared: string | undefined,
): string | Malformed | undefined {
  const [, charset, encoded] = /^([\w-]+)'[\w-]*'(.*)$/.exec(parameters.get('filename*') ?? '') ?? []
  if (encoded !== undefined) return decode(encoded, { ...PATH, charset })
  return parameters.has('filename') ? decodeName(parameters.get('filename')!, declared) : undefined
}

/** Browsers write quotes and line breaks as %22, %0D and %0A; other clients put a backslash before a quote. */
function decodeName(raw: string, charset: string | undefined): string | Malformed {
  if (!/[%\\\x80-\xff]/.test(raw)) return raw
  const unescaped = raw.replaceAll('\\"', '"').replace(/%(?:22|0D|0A)/g, decodeURIComponent)
  const bytes = Buffer.from(unescaped, 'latin1')
  // Some clients write names in UTF-8 whatever they declare for the fields.
  return decodeBytes(bytes, isUtf8(bytes) ? undefined : charset)
}
