import type { Alias, Document, ErrorCode, LineCounter, ParsedNode, Scalar, YAMLMap } from 'yaml'
import { getOrCreate } from '@argbind/core/support'
import type { Name } from '../keys.js'
import { EMPTY_GROUP, EMPTY_LIST, exactNumber, Unreadable, type Source, type Written } from '../setting.js'
import { load as yaml } from './yaml-parser.cjs'

/** In place of the parser's own messages, which quote the file. */
const CAUSES: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'a backslash in double quotes starts no escape; use single quotes',
  BAD_INDENT: 'the indentation is uneven, or a bracket is not closed',
  BAD_SCALAR_START: 'a value starts with a reserved character; put it in quotes',
  BLOCK_AS_IMPLICIT_KEY: 'the indentation is uneven, or a value with ": " in it needs quotes',
  MISSING_CHAR: 'a closing quote, a colon, a dash or a blank is missing',
  MULTILINE_IMPLICIT_KEY: 'a key lacks its colon, or the blank after it',
  TAB_AS_INDENT: 'a tab is used to indent; use spaces',
}

const NO_BREAK_SPACE = 'a no-break space stands where a plain one belongs'

const STANDARD_TAG = /^tag:yaml\.org,2002:(?:str|int|float|bool|null|timestamp|map|seq)$/

export function readYaml(text: string, source: Source): void {
  const { parseAllDocuments, LineCounter, isMap, isScalar } = yaml()
  const lines = new LineCounter()
  // Repeated keys are found by their spelling later, since the parser takes `1.1` and `1.10` for the same.
  const documents = parseAllDocuments(text, { lineCounter: lines, uniqueKeys: false, prettyErrors: false })
  const [error] = documents.flatMap(({ errors }) => errors)
  if (error) {
    const { line } = lines.linePos(error.pos[0])
    const cause = /^[^:]*:\u00a0/.test(text.split('\n')[line - 1]!) ? NO_BREAK_SPACE : CAUSES[error.code]
    throw new Unreadable(`is not valid YAML: ${cause ?? 'something is out of place, or a value needs quotes'}`, line)
  }
  const [document, second] = documents.filter(({ contents }) => !isScalar(contents) || contents.value !== null)
  if (second) {
    const { line } = lines.linePos(second.range[0])
    throw new Unreadable('holds several documents; put each in a file of its own', line)
  }
  if (!document) return
  if (!isMap(document.contents)) throw new Unreadable('must hold keys and values, as in "name: value"')
  new YamlReader(text, document, lines, source).read(document.contents, [])
}

class YamlReader {
  readonly #targets = new Map<Alias, ParsedNode | undefined>()

  constructor(
    readonly text: string,
    readonly document: Document.Parsed,
    readonly lines: LineCounter,
    readonly source: Source,
  ) {}

  read(written: ParsedNode | null, names: readonly Name[]): void {
    const { isMap, isSeq } = yaml()
    this.source.visit(names.length)
    if (written === null) return this.source.add('nested', names, { value: '', flaw: 'is a key without a colon' })
    const add = (value: Written): void => this.source.add('nested', names, value, this.#lineOf(written))
    const node = this.#resolve(written)
    if (!node) return add({ value: '', flaw: 'starts with * but names no anchor; put it in quotes' })
    if (node.tag !== undefined && !STANDARD_TAG.test(node.tag)) {
      const flaw = 'has a tag that is not supported; if the value starts with !, put it in quotes'
      if (names.length === 0) throw new Unreadable(flaw, this.#lineOf(node))
      return add({ value: '', flaw })
    }
    if (!isMap(node) && !isSeq(node)) return add(scalarOf(node, this.text))
    const parts = isMap(node) ? [...this.#fieldsOf(node, names, names.length)] : [...node.items.entries()]
    if (parts.length === 0 && names.length > 0) add({ value: isMap(node) ? EMPTY_GROUP : EMPTY_LIST })
    for (const [name, part] of parts) this.read(part, [...names, name])
  }

  /** A map's own keys win over those merged in by `<<`, and among those the first wins. */
  #fieldsOf(map: YAMLMap.Parsed, names: readonly Name[], depth: number): Map<string, ParsedNode | null> {
    this.source.visit(depth)
    const fields = new Map<string, ParsedNode | null>()
    const merged: YAMLMap.Parsed[] = []
    for (const pair of map.items) {
      const key = this.#resolve(pair.key)
      const line = this.#lineOf(pair.key)
      if (!yaml().isScalar(key)) throw new Unreadable('has a key that is not text; put it in quotes', line)
      // Such a line looks indented, but its key would land on another level.
      if (key.type === 'PLAIN' && /^\s/.test(key.source)) {
        throw new Unreadable(`is not valid YAML: ${NO_BREAK_SPACE}`, line)
      }
      if (key.source === '<<' && key.type === 'PLAIN') merged.push(...this.#mapsIn(pair.value, line))
      else if (fields.has(key.source)) this.source.refuse('is there twice', line, [...names, key.source])
      else fields.set(key.source, pair.value)
    }
    for (const [name, part] of merged.flatMap((each) => [...this.#fieldsOf(each, names, depth + 1)])) {
      if (!fields.has(name)) fields.set(name, part)
    }
    return fields
  }

  #mapsIn(written: ParsedNode | null, line: number): YAMLMap.Parsed[] {
    const node = written && this.#resolve(written)
    const parts = yaml().isSeq(node) ? node.items.map((item) => this.#resolve(item)) : [node]
    return parts.map((part) => {
      if (yaml().isMap(part)) return part
      throw new Unreadable('has a << that is not followed by a map or the alias of one', line)
    })
  }

  #resolve(node: ParsedNode): Exclude<ParsedNode, Alias> | undefined {
    if (!yaml().isAlias(node)) return node
    // In a parsed document an alias leads to a parsed node, and never to another alias.
    const find = (): ParsedNode | undefined => node.resolve(this.document) as ParsedNode | undefined
    return getOrCreate(this.#targets, node, find) as Exclude<ParsedNode, Alias> | undefined
  }

  #lineOf(node: ParsedNode): number {
    return this.lines.linePos(node.range[0]).line
  }
}

function scalarOf({ source: text, value, type, anchor, range }: Scalar.Parsed, file: string): Written {
  if (text === '' && type === 'PLAIN') {
    const isSwallowed = anchor !== undefined || /^[ \t]*#[^\s#]/.test(file.slice(range[0]))
    return { value: '', flaw: isSwallowed ? 'is empty, since # or & starts no value; put it in quotes' : undefined }
  }
  if (value === null) return { value }
  if (typeof value === 'number') return { value: text, typed: exactNumber(text, value) }
  return { value: text, typed: typeof value === 'boolean' ? value : text }
}
