import { limitError, type Limits } from '../errors/limits.js'
import { withAnother } from '../support/objects.js'
import { isBlank } from '../support/text.js'
import type { Field } from '../types/fields.js'
import { decodeDocument, wideCharsetOf } from './charset.js'
import { Malformed, Tree, verbatim, type Items } from './sent.js'
import { xmlNamesOf, type XmlNames } from './xml-names.js'
import { load as loadXmlParser } from './xml-parser.cjs'

const NONE: readonly never[] = []

class XmlElement extends Tree {
  text = ''
  /** In the document's order. */
  children: XmlElement[] | undefined
  #repeating: Map<XmlNames, Map<string, unknown>> | undefined

  constructor(
    /** With its prefix. */
    readonly name: string,
    /** Undefined where there are none. */
    private readonly attributes: Attributes | undefined,
    private readonly isNil: boolean,
  ) {
    super()
  }

  override get omitsEmptyLists(): boolean {
    return true
  }

  scalar(): unknown {
    return this.children ? undefined : verbatim(this.text)
  }

  /** Attributes and child elements; a name that is repeated holds an array. */
  fields(declared?: readonly Field[]): ReadonlyMap<string, unknown> | undefined {
    const names = xmlNamesOf(declared ?? NONE)
    if (!isBlank(this.text) && names.text === undefined && !(declared && this.attributes)) return undefined
    const known = this.#repeating?.get(names)
    if (known) return known
    const sent = this.#byName(names.all)
    const fields = new Map([...sent].filter(([name]) => !names.all.has(name)))
    for (const [wireName, candidates] of names.candidates) {
      const found = candidates.find((name) => sent.has(name))
      if (found !== undefined) fields.set(wireName, sent.get(found))
    }
    const hasText = !isBlank(this.text) || !this.children
    if (names.text !== undefined && hasText) fields.set(names.text, verbatim(this.text))
    // Readers know an array by its identity, so it must be the same one next time. Other maps are cheaper made again than kept.
    if ([...sent.values()].some(Array.isArray)) (this.#repeating ??= new Map()).set(names, fields)
    return fields
  }

  /** A prefix is dropped unless the name is declared with it. Then `<title>` wins over `<media:title>`. */
  #byName(declared: ReadonlySet<string>): Map<string, unknown> {
    const [plain, prefixed] = [new Map<string, unknown>(), new Map<string, unknown>()]
    const add = (name: string, raw: unknown): void => {
      const key = declared.has(name) ? name : localName(name)
      const parts = key === name ? plain : prefixed
      parts.set(key, withAnother(parts.get(key), raw))
    }
    for (const [name, raw] of this.attributes ?? NONE) add(name, raw)
    for (const child of this.children ?? NONE) add(child.name, child.#raw)
    return prefixed.size === 0 ? plain : new Map([...prefixed, ...plain])
  }

  items(rowFields: readonly Field[], isLone = true): Items | undefined {
    const { children = [], attributes = NONE } = this
    const { all } = xmlNamesOf(rowFields)
    const isField = (name: string): boolean => all.has(name) || all.has(localName(name))
    // `<lines type="array"><line>…</line></lines>` is a wrapper, even if a line has a field `type`.
    const mayBeRowByAttributes = !isLone || children.length === 0
    const isRow =
      !isBlank(this.text) ||
      children.some(({ name }) => isField(name)) ||
      (mayBeRowByAttributes && attributes.some(([name]) => isField(name)))
    if (isRow) return { indexed: NONE, loose: NONE, appended: [this] }
    // Rows may be named for their kinds, but among single values another name is something else, such as a count.
    const isMixed = children.some(({ name }) => localName(name) !== localName(children[0]!.name))
    if (isMixed && children.some((child) => !child.isNil && !child.children && !child.attributes)) return undefined
    return { indexed: [], loose: [], appended: children.map((child) => child.#raw) }
  }

  markedBy(): undefined {
    return undefined
  }

  get #raw(): this | null {
    return this.isNil ? null : this
  }
}

type Attributes = (readonly [name: string, raw: unknown])[]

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
    const element = elementOf(name, attributes)
    const parent = open.at(-1)
    if (!parent) root = element
    else if (parent.children) parent.children.push(element)
    else parent.children = [element]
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

function elementOf(qualifiedName: string, sent: Record<string, string>): XmlElement {
  let attributes: Attributes | undefined
  let isNil = false
  for (const name in sent) {
    const value = sent[name]!
    if (name.endsWith(':nil')) isNil = value === 'true' || value === '1'
    else if (!/^(?:xmlns(?::|$)|xsi:(?!type$)|xml:space)/.test(name)) {
      ;(attributes ??= []).push([name, verbatim(value)])
    }
  }
  return new XmlElement(qualifiedName, attributes, isNil)
}
