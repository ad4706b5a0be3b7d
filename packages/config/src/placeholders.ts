import { DEFAULT_LIMITS, namesIn } from '@argbind/core/config'
import { isObject, getOrCreate } from '@argbind/core/support'
import { followsUnderscore, isEnd, keyUnder, looksLikeVariable } from './keys.js'
import { latestOf, type Setting } from './setting.js'

/** Why a value cannot be filled in. It may name a key, but never quotes text around it or a fallback. */
export class Unresolved extends Error {}

/** Placeholders that each repeat the next could fill the memory. */
const MAX_LENGTH = 2 ** 20

const NAME = /^[\p{L}_][\p{L}\p{M}\w.[\]/-]*$/u
const ESCAPE_HINT = 'write $${ for a plain ${'

/** Fills in `${key}` and `${key:fallback}` from all sources, within the prefix or not. */
export class Placeholders {
  readonly #filled = new Map<Setting, string>()

  constructor(private readonly settings: readonly Setting[]) {}

  /** Throws Unresolved. */
  fill(text: string, { isLiteral }: Setting, trail: readonly string[] = []): string {
    return isLiteral ? text : this.#expand(text, trail, 0)
  }

  #expand(text: string, trail: readonly string[], depth: number): string {
    if (trail.length + depth > DEFAULT_LIMITS.depth) {
      throw new Unresolved(`has placeholders that go more than ${DEFAULT_LIMITS.depth} levels deep`)
    }
    const opening = /\$?\$\{/g
    let result = ''
    let at = 0
    for (let match = opening.exec(text); match; match = opening.exec(text)) {
      result += text.slice(at, match.index)
      if (match[0] === '$${') {
        result += '${'
      } else {
        const end = closingBrace(text, opening.lastIndex)
        result += this.#resolve(text.slice(opening.lastIndex, end), trail, depth)
        opening.lastIndex = end + 1
      }
      at = opening.lastIndex
      if (result.length > MAX_LENGTH) throw new Unresolved(`has placeholders that give over ${MAX_LENGTH} characters`)
    }
    return result + text.slice(at)
  }

  #resolve(body: string, trail: readonly string[], depth: number): string {
    const colon = body.indexOf(':')
    const name = (colon < 0 ? body : body.slice(0, colon)).trim()
    const path = NAME.test(name) ? namesIn(name) : undefined
    if (!path) throw new Unresolved(`has a placeholder that names no key; ${ESCAPE_HINT}`)
    if (trail.includes(name)) throw new Unresolved(`has placeholders in a circle: ${[...trail, name].join(' → ')}`)

    const setting = this.#find(name, path)
    if (setting && setting.value !== null) {
      return getOrCreate(this.#filled, setting, () => this.fill(textOf(setting, name), setting, [...trail, name]))
    }
    if (colon < 0) throw new Unresolved(`refers to ${[...trail, name].join(' → ')}, which no source sets`)
    const fallback = body.slice(colon + 1)
    // A shell reads `${N:-1}` as 1, and Spring as -1.
    if (/^[-?]/.test(fallback)) {
      throw new Unresolved(
        `has a shell's :- or :? after ${name}; write a colon alone, or a blank before a negative number`,
      )
    }
    return this.#expand(fallback, trail, depth + 1)
  }

  #find(name: string, path: readonly string[]): Setting | undefined {
    const isExact = ({ origin }: Setting): boolean => origin.name === name
    // `port: ${PORT:80}` asks for the variable, not for itself.
    const matches = looksLikeVariable(name) ? this.settings.filter(isExact) : this.#settingsAt(path)
    const latest = latestOf(matches)
    const rivals = latest.some(isExact) ? latest.filter(isExact) : latest
    if (rivals.some(({ key }) => !isEnd(keyUnder(path, key)!))) throw notSingle(name)
    if (rivals.some(({ value }) => value !== rivals[0]!.value)) {
      throw new Unresolved(`refers to ${name}, which ${rivals[0]!.origin.source} sets twice`)
    }
    return rivals[0]
  }

  #settingsAt(path: readonly string[]): Setting[] {
    return this.settings.filter(({ key }) => {
      const rest = keyUnder(path, key)
      return rest !== undefined && !followsUnderscore(rest)
    })
  }
}

/** Braces nest, so a fallback may hold placeholders or JSON. */
function closingBrace(text: string, start: number): number {
  for (let at = start, open = 1; at < text.length; at++) {
    if (text[at] === '{') open++
    else if (text[at] === '}' && --open === 0) return at
  }
  throw new Unresolved(`has a placeholder that is not closed; ${ESCAPE_HINT}`)
}

function textOf({ value, flaw, origin }: Setting, name: string): string {
  if (flaw) throw new Unresolved(`refers to ${name}, which in ${origin.source} ${flaw}`)
  if (value instanceof Date) return String(value.toJSON())
  const hasNoText = isObject(value) ? value.toString === Object.prototype.toString : typeof value === 'symbol'
  if (hasNoText) throw notSingle(name)
  return String(value)
}

function notSingle(name: string): Unresolved {
  return new Unresolved(`refers to ${name}, which is not a single value`)
}
