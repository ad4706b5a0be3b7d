function isVisibleAscii(code: number): boolean {
  return code > 32 && code < 127
}

export function isBlank(text: string): boolean {
  return !isVisibleAscii(text.charCodeAt(0)) && text.trim() === ''
}

/** Looking at both ends is quicker than calling `trim` on text that needs none. */
export function trim(text: string): string {
  return isVisibleAscii(text.charCodeAt(0)) && isVisibleAscii(text.charCodeAt(text.length - 1)) ? text : text.trim()
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')
}

/** As `+`, but in one piece. One string that `+` has made doubles the time of JSON.stringify for a whole answer. */
export function concat(...parts: string[]): string {
  return parts.join('')
}

/** `a`, `a or b`, `a, b or c`. */
export function alternatives(words: readonly string[]): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`
}

/** A value as a message lists it: text in quotes, and all else bare. */
export function shownValue(value: unknown): string {
  return typeof value === 'string' ? `"${value}"` : String(value)
}

const MOST_LISTED = 30

/** The values of an enum as a message lists them. 400 time zones in each of 100 errors would dwarf the request. */
export function shownValues(values: readonly unknown[]): string[] {
  const shown = values.slice(0, MOST_LISTED).map(shownValue)
  return values.length > MOST_LISTED ? [...shown, '…'] : shown
}
