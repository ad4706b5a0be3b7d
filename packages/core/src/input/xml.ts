import type * as Saxes from 'saxes'
import { limitError, type Limits } from '../errors/limits.js'
import { lazyModule } from '../support/lazy.js'
import { isBlank } from '../support/text.js'
import { decodeDocument, wideCharsetOf } from './charset.js'
import { Malformed, Tree, verbatim, type Items } from './sent.js'

export const loadXmlParser = lazyModule<typeof Saxes>('saxes')

class XmlElement extends Tree {
  text = ''
  /** In the document's order. */
  readonly children: (readonly [name: string, element: XmlElement | null])[] = []
  /** Attributes and child elements; a name that is repeated holds an array. */
  #parts: Map<string, unknown> | undefined

  add(qualifiedName: string, raw: unknown): void {
    const name = localName(qualifiedName)
    const earlier = (this.#parts ??= new Map<string, unknown>()).get(name)
    if (Array.isArray(earlier)) earlier.push(raw)
    else this.#parts.set(name, this.#parts.has(name) ? [earlier, raw] : raw)
  }

  scalar(): unknown {
    return this.children.length > 0 ? undefined : verbatim(this.text)
  }

  fields(): ReadonlyMap<string, unknown> | undefined {
    return isBlank(this.text) ? (this.#parts ?? new Map()) : undefined
  }

  items(isField: (name: string) => boolean): Items | undefined {
    const names = [...(this.#parts?.keys() ?? [])]
    if (!isBlank(this.text) || names.some(isField)) return { indexed: [], loose: [], appended: [this] }
    // Rows may be named for their kinds, but among single values another name is something else, such as a count.
    const isMixed = new Set(this.children.map(([name]) => name)).size > 1
    if (isMixed && this.children.some(([, child]) => child !== null && child.#parts === undefined)) return undefined
    return { indexed: [], loose: [], appended: this.children.map(([, child]) => child) }
  }

  markedBy(): undefined {
    return undefined
  }
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1)
}

/** XML bytes as text: the byte-order mark decides, then the declared charset, then the prolog. */
export function decodeXml(bytes: Buffer, charset: string | undefined): string | Malformed {
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1]
  // A prolog that could be read byte by byte is not UTF-16, whatever it says; .NET writes such documents.
  const prolog = /^utf-?16/i.test(declared ?? '') ? undefined : declared
  return decodeDocument(bytes, charset ?? wideCharsetOf(bytes) ?? prolog)
}

class Refusal extends Error {}

export function parseXml(text: string, limits: Readonly<Limits>): Tree | Malformed {
  const parser = new (loadXmlParser().SaxesParser)()
  const open: XmlElement[] = []
  let root: XmlElement | undefined
  const addText = (piece: string): void => {
    if (open.length > 0) open.at(-1)!.text += piece
  }
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length === limits.depth) throw limitError('depth', limits)
    const element = new XmlElement()
    const parent = open.at(-1)
    const isNil = addAttributes(element, attributes)
    if (parent) {
      parent.children.push([name, isNil ? null : element])
      parent.add(name, isNil ? null : element)
    } else root = element
    open.push(element)
  })
  parser.on('closetag', () => open.pop())
  parser.on('text', addText)
  parser.on('cdata', addText)
  parser.on('doctype', () => {
    throw new Refusal('must not have a DOCTYPE')
  })
  parser.on('error', ({ message }) => {
    // The parser's message is "line:column: cause: name", and the name is the client's.
    const cause = message.split(': ')[1]!.replace(/\.$/, '')
    throw new Refusal(`is not well-formed XML: ${cause} (line ${parser.line}, column ${parser.column})`)
  })
  try {
    parser.write(text.trimStart()).close()
  } catch (error) {
    if (error instanceof Refusal) return new Malformed(error.message)
    throw error
  }
  return root!
}

/** Returns whether `xsi:nil` marks the element as null. */
function addAttributes(element: XmlElement, attributes: Record<string, string>): boolean {
  let isNil = false
  for (const name in attributes) {
    const value = attributes[name]!
    if (name.endsWith(':nil')) isNil = value === 'true' || value === '1'
    else if (!/^(?:xmlns(?::|$)|xsi:(?!type$)|xml:space)/.test(name)) element.add(name, verbatim(value))
  }
  return isNil
}
