import { FormatError } from '../errors/errors.js'
import { defineFormat, describedAs, editingOf, type EditorContext, type Format } from '../types/editor.js'

const EXAMPLE = 'SGVsbG8='
/** Few enough to pass as the arguments of one call. */
const SLICE = 8192

function parse(text: string, { target }: EditorContext): Uint8Array {
  const sent = text.replace(/[\r\n]/g, '')
  const digits = sent
    .replace(/={1,2}$/, '')
    .replaceAll('-', '+')
    .replaceAll('_', '/')
  const isPaddedRight = digits.length === sent.length || sent.length % 4 === 0
  const binary = isPaddedRight && digits.length % 4 !== 1 && !/[^A-Za-z\d+/]/.test(digits) ? atob(digits) : undefined
  // Bits that are left over show that the text was cut short.
  const tail = binary?.slice(binary.length - (binary.length % 3)) ?? ''
  if (binary === undefined || !digits.endsWith(btoa(tail).replace(/=+$/, ''))) {
    throw new FormatError(`must be Base64, such as ${EXAMPLE}`, EXAMPLE)
  }
  const bytes = new Uint8Array(binary.length)
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at)
  // Browsers have no Buffer, but there no type asks for one.
  return target.class && Object.is(target.class, globalThis.Buffer) ? Buffer.from(bytes.buffer) : bytes
}

function standardTextOf(bytes: Uint8Array): string {
  let binary = ''
  for (let at = 0; at < bytes.length; at += SLICE) binary += String.fromCharCode(...bytes.subarray(at, at + SLICE))
  return btoa(binary)
}

function urlTextOf(bytes: Uint8Array): string {
  return standardTextOf(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')
}

/**
 * Bytes as text. It reads both alphabets, padded or not, and prints the standard one, or with `url` the other, unpadded.
 *
 * @example
 * z.object({ thumbnail: format(z.instanceof(Uint8Array), base64Format()) })
 */
export function base64Format({ url = false }: { url?: boolean } = {}): Format<Uint8Array> {
  const editor = {
    parse,
    print: url ? urlTextOf : standardTextOf,
    [describedAs]: 'Base64',
    openapi: { type: 'string', contentEncoding: url ? 'base64url' : 'base64' },
  }
  return defineFormat({ ...editingOf(editor), spellsBytes: true })
}
