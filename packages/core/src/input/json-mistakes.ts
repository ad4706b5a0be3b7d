/** Says what is wrong and where. The engine's message quotes the input, which must not be echoed. */
export function explainMistake(text: string, engineMessage: string): string {
  if (text.trim() === '') return 'it is blank'
  const stray = firstStray(text)
  const position = Math.min(
    stray?.at ?? Infinity,
    Number(/ at position (\d+)(?: \(.*\))?$/.exec(engineMessage)?.[1] ?? Infinity),
  )
  if (position >= text.length) {
    return position < Infinity || engineMessage.endsWith('input') ? 'it ends too early' : 'a value is missing'
  }
  const lines = text.slice(0, position).split('\n')
  const cause = position === stray?.at ? stray.cause : 'a comma, a colon or a bracket is missing or out of place'
  return `${cause} (line ${lines.length}, column ${lines.at(-1)!.length + 1})`
}

const STRAYS: readonly (readonly [RegExp, string])[] = [
  [/^,/, 'a comma must not come last'],
  [/^(?:\/[/*]|#)/, 'comments are not allowed'],
  [/^['‘’“”„]/, 'text needs straight double quotes'],
  [/^"/, 'text has a line break, a bad escape or no closing quote'],
  [/^[-+.\d]/, 'a number is not written as JSON asks'],
  [/^\p{L}/u, 'text needs double quotes, and the only bare words are true, false and null'],
  [/^/, 'a character is not allowed outside quotes'],
]

function firstStray(text: string): { at: number; cause: string } | undefined {
  const token =
    // eslint-disable-next-line no-control-regex -- JSON forbids control characters in text
    /[ \t\r\n:[\]{}]+|,(?![ \t\r\n]*[\]}])|true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\d.])|"[^"\\\0-\x1f]*(?:\\["\\/bfnrtu][^"\\\0-\x1f]*)*"/y
  let at = 0
  while (token.test(text)) at = token.lastIndex
  if (at === text.length) return undefined
  return { at, cause: STRAYS.find(([pattern]) => pattern.test(text.slice(at, at + 2)))![1] }
}
