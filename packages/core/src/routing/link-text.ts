import { match, TokenData } from 'path-to-regexp'
import { asInUrl, variablesOf, type PathVariant } from '../declaring/path-pattern.js'
import { jsonStringsIn } from '../input/json.js'
import { bracketed } from '../input/property-path.js'
import { PrintedList, type Printed } from '../printing/texts.js'
import { isBlank } from '../support/text.js'

/** Also the characters that would end a quoted attribute or a Markdown link. */
function encode(text: string): string {
  return encodeURIComponent(text).replace(/['()]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`)
}

/** The encoded `key=value` pairs that bind back to a value. */
export function pairsOf(key: string, printed: Printed): string[] {
  if (printed instanceof Map) return printed.size === 0 ? [markerOf(key)] : fieldPairs(key, printed)
  if (printed instanceof PrintedList) return listPairs(key, printed)
  return [`${encode(key)}=${encode(printed ?? '')}`]
}

/** Under a record that takes the whole source a marker would be one more key, so there it is empty text. */
function markerOf(key: string): string {
  return `${encode(key.startsWith('[') ? key : `_${key}`)}=`
}

function fieldPairs(key: string, fields: ReadonlyMap<string, Printed>): string[] {
  const keyOf = (name: string): string => (/^\w+$/.test(name) ? `${key}.${name}` : key + bracketed(name))
  return [...fields].flatMap(([name, part]) => (part === null ? [] : pairsOf(keyOf(name), part)))
}

function listPairs(key: string, { elements, separator, hasDefault }: PrintedList): string[] {
  // Empty text would give way to the default, which a marker does not.
  if (elements.length === 0) return hasDefault ? [markerOf(key)] : pairsOf(key, '')
  const needsIndex = (part: Printed): boolean =>
    typeof part !== 'string' ||
    ((isBlank(part) || jsonStringsIn(part) !== undefined) && elements.length === 1) ||
    (!!separator && part.includes(separator))
  const isIndexed = elements.some(needsIndex)
  return elements.flatMap((part, index) => pairsOf(isIndexed ? `${key}[${index}]` : key, part))
}

/** Writes the path of one link. */
export class PathWriter {
  readonly variables = new Map<string, Printed>()
  /** Encoded pairs, which go on the last variable. */
  readonly matrix: string[] = []

  constructor(
    /** The value of a variable that no argument gave. */
    private readonly fallback: (name: string) => string | undefined,
    private readonly refuse: (problem: string) => never,
  ) {}

  write(prefix: string, variants: readonly PathVariant[]): string {
    const start = prefix.replace(/\/$/, '').replace(/\/:(\w+)/g, (_, name: string) => `/${this.#spell(name, false)}`)
    const rest = this.#fill(variants.map(asInUrl))
    const path = start && rest === '/' ? start : start + rest
    return /^[/\\]{2}/.test(path) ? this.refuse('a path that starts with two slashes would lead to another host') : path
  }

  /** Fills the shortest variant that has room for all the variables. */
  #fill(variants: readonly PathVariant[]): string {
    const given = variablesOf(variants[0]!).filter((name) => this.variables.has(name))
    const variant = variants.findLast((each) => given.every((name) => variablesOf(each).includes(name)))!
    const last = variablesOf(variant).at(-1)
    const spellings = new Map<string, string>()
    let path = ''
    for (const token of variant) {
      if (token.type !== 'text') {
        const spelling = this.#spell(token.name, token.type === 'wildcard')
        spellings.set(token.name, token.name === last ? [spelling, ...this.matrix].join(';') : spelling)
      }
      path += token.type === 'text' ? token.value : spellings.get(token.name)
    }
    // Where variables share a segment or one is optional, a router could divide the path differently.
    if (spellings.size + variants.length > 2) {
      const found = match(
        variants.map((each) => new TokenData([...each])),
        { decode: false },
      )(path)
      const isSame = found && [...spellings].every(([name, spelling]) => found.params[name] === spelling)
      if (!isSame) this.refuse('the path would be divided among its variables in another way')
    }
    return path
  }

  #spell(name: string, isWildcard: boolean): string {
    const printed =
      this.variables.get(name) ?? this.fallback(name) ?? this.refuse(`the path variable "${name}" has no value`)
    const spelling = isWildcard ? spellSegments(printed) : spellSegment(printed)
    // Clients resolve "." and "..", encoded or not, before they send a URL.
    if (!spelling || /(?:^|\/)\.\.?(?:\/|$)/.test(spelling)) this.refuse(`a path cannot hold the value of "${name}"`)
    return spelling
  }
}

/** For a wildcard. Undefined for a value that would not be read back. */
function spellSegments(printed: Printed): string | undefined {
  return (typeof printed === 'string' ? printed.split('/') : textsIn(printed))?.map(encode).join('/')
}

/** Undefined for a value that would not be read back. */
export function spellSegment(printed: Printed): string | undefined {
  if (!(printed instanceof PrintedList)) return typeof printed === 'string' ? encode(printed) : undefined
  const { separator = ',' } = printed
  const texts = textsIn(printed)
  if (!texts || (texts.length > 1 && (!printed.canBeJoined || texts.some((text) => text !== text.trim())))) {
    return undefined
  }
  // Only a comma can be told from its encoded self.
  if (separator === false || separator === ',') return texts.map(encode).join(',')
  return texts.some((text) => text.includes(separator)) ? undefined : encode(texts.join(separator))
}

function textsIn(printed: Printed): string[] | undefined {
  const parts = printed instanceof PrintedList ? printed.elements.map((part) => part ?? '') : [printed]
  return parts.every((part) => typeof part === 'string') ? parts : undefined
}
