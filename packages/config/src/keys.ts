import { namesIn } from '@argbind/core/config'

/** A name in a nested document, or a position in one of its lists. */
export type Name = string | number

/** What is left of a key. Only the declared type can tell where in `APP_MAX_WAIT` or `a.b.c` one level ends. */
export interface Key {
  /** As they were written, one for each level of nesting. */
  readonly names: readonly Name[]
  /** What stands before the first name: an opening of a nested document, a dot or bracket, `_` or `__`. */
  readonly joint: 'nesting' | 'dot' | '_' | '__'
  /** Whether underscores in the first name may separate levels. */
  readonly isVariable: boolean
}

/** One way to take the first level off a key. */
export interface Cut {
  readonly head: string
  readonly rest: Key
}

export const END: Key = { names: [], joint: 'nesting', isVariable: false }

export function isEnd(key: Key): boolean {
  return key.names.length === 0
}

export function followsUnderscore({ joint }: Key): boolean {
  return joint === '_' || joint === '__'
}

export function looksLikeVariable(name: string): boolean {
  return /^[A-Z][A-Z\d]*(?:_|$)/.test(name)
}

const BRACKETED = /^\[(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[^\]]*)\](?=$|[.[])/

/** Every way to take the first level off a key, shortest first. */
export function cutsOf(key: Key): Cut[] {
  const [first, ...deeper] = key.names
  const text = String(first)
  const whole: Cut = { head: text, rest: { ...END, names: deeper } }
  const cut = (head: string, tail: string, joint: Key['joint']): Cut => ({
    head,
    rest: tail === '' ? whole.rest : { names: [tail, ...deeper], joint, isVariable: key.isVariable },
  })
  const isOwnName = key.joint === 'nesting'

  const bracketed = BRACKETED.exec(text)?.[0]
  if (bracketed) {
    const inner = cut(namesIn(bracketed)?.[0] ?? '', text.slice(bracketed.length).replace(/^\./, ''), 'dot')
    return isOwnName ? [inner, whole] : [inner]
  }

  const cuts: Cut[] = []
  for (const { 0: separator, index } of text.matchAll(key.isVariable ? /[.[]|__?/g : /[.[]/g)) {
    const tail = text.slice(separator === '[' ? index : index + separator.length)
    if (index === 0 || tail === '') continue
    cuts.push(cut(text.slice(0, index), tail, separator === '_' || separator === '__' ? separator : 'dot'))
    if (separator === '[' && !isOwnName) return cuts
  }
  return [...cuts, whole]
}

/** The cut that takes an index off a key, if it starts with one. */
export function indexCutOf(key: Key): Cut | undefined {
  const [cut] = cutsOf(key)
  return /^\d{1,15}$/.test(cut!.head) ? cut : undefined
}

/** A name that was pasted from a page may have no-break or zero-width spaces around it. */
const IGNORED = /[-_\p{Cf}]|^\s+|\s+$/gu

/** Whether the head of a key is a spelling of a name. A variable cannot hold dots, so there they do not count. */
export function spells(head: string, name: string, { isVariable }: Key): boolean {
  const relaxed = (text: string): string => text.normalize().toLowerCase().replace(IGNORED, '')
  return relaxed(head) === relaxed(name) || (isVariable && relaxed(head) === relaxed(name).replaceAll('.', ''))
}

/** What is left of a key under a path; undefined if it lies elsewhere. */
export function keyUnder(path: readonly string[], key: Key): Key | undefined {
  if (path.length === 0) return key
  if (isEnd(key)) return undefined
  for (const { head, rest } of cutsOf(key)) {
    const steps = path.findIndex((_, at) => spells(head, path.slice(0, at + 1).join('.'), key)) + 1
    const under = steps > 0 ? keyUnder(path.slice(steps), rest) : undefined
    if (under) return under
  }
  return undefined
}

/** The variable that sets a key: `APP_MAX_WAIT` for `app.maxWait`. */
export function variableFor(key: string): string {
  const words = key.replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1_$2').match(/[\p{L}\d]+/gu) ?? []
  return words.join('_').toUpperCase()
}
