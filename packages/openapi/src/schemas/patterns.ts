const ESCAPE = String.raw`\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|k<[^>]+>|[^])`
const UNICODE_ESCAPE = String.raw`\\[pPu]\{[^}]+\}`
/** A class, the opening of a group, or a count. */
const SYNTAX = String.raw`\[(?:\\[^]|[^\]\\])*\]|\(\?(?:<[=!]|<[^>]+>|[^])|\{\d+(?:,\d*)?\}`

const BACKREFERENCE = /^\\[1-9k]/
const CLASS_ESCAPE = /^\\[dDsSwWpP]/
const LINE_BREAK = String.raw`[\n\r\u2028\u2029]`

let cased: string[] | undefined

/** The characters that have another case. The last is U+1E943. */
function casedCharacters(): string[] {
  return (cased ??= Array.from({ length: 0x1e944 }, (_, code) => String.fromCodePoint(code)).filter(
    (each) => each.toLowerCase() !== each.toUpperCase(),
  ))
}

/**
 * A JSON Schema pattern has no flags and is read in Unicode mode, so `/^[a-f\_]$/i` becomes `^[a-f_A-F]$`. Undefined
 * where no pattern says the same.
 */
export function patternOf(regex: RegExp): string | undefined {
  const { source, flags, ignoreCase, sticky } = regex
  if (!/[imsy]/.test(flags) && isPattern(source) && (/[uv]/.test(flags) || !/\\[pPu]\{/.test(source))) return source
  const tokens = tokensOf(source, regex, SYNTAX)
  if (flags.includes('v') || (ignoreCase && tokens.some((token) => BACKREFERENCE.test(token)))) return undefined
  const pattern = tokens.map((token) => withoutFlags(token, regex)).join('')
  if (!isPattern(pattern)) return undefined
  return sticky ? `^(?:${pattern})` : pattern
}

function isPattern(source: string): boolean {
  try {
    return Boolean(new RegExp(source, 'u'))
  } catch {
    return false
  }
}

function tokensOf(source: string, { unicode }: RegExp, ...syntax: string[]): string[] {
  const kinds = [...syntax, ...(unicode ? [UNICODE_ESCAPE] : []), ESCAPE, '[^]']
  return source.match(new RegExp(kinds.join('|'), 'gu')) ?? []
}

function withoutFlags(token: string, regex: RegExp): string {
  if (token === '.') return regex.dotAll ? String.raw`[\s\S]` : token
  if (token === '^') return regex.multiline ? `(?<=^|${LINE_BREAK})` : token
  if (token === '$') return regex.multiline ? `(?=$|${LINE_BREAK})` : token
  if (/^(?:[()|*+?]|\{\d|\\[bB1-9k])/.test(token)) return token
  if (token.startsWith('[')) return classOf(token, regex)
  // Outside a class, Unicode mode refuses `\-` and a lone bracket.
  const single = unescaped(token, regex)
    .replace(/^\\-$/, '-')
    .replace(/^[{}\]]$/, '\\$&')
  const others = otherCasesOf(single, regex)
  return others ? `[${single}${others}]` : single
}

function classOf(token: string, regex: RegExp): string {
  const start = token.startsWith('[^') ? '[^' : '['
  const members = tokensOf(token.slice(start.length, -1), regex).map((member) => unescaped(member, regex))
  // The hyphens in `[\w-.]` and `[a-]` make no range, and must not start to.
  const isLiteral = (at: number): boolean =>
    at === members.length - 1 || [members[at - 1], members[at + 1]].some((each) => CLASS_ESCAPE.test(each ?? ''))
  const inside = members.map((member, at) => (member === '-' && isLiteral(at) ? '\\-' : member)).join('')
  return `${start}${inside}${otherCasesOf(`[${inside.replace(/^\^/, '\\^')}]`, regex)}]`
}

/** Unicode mode refuses an escape that does nothing, such as `\_`. */
function unescaped(token: string, { unicode }: RegExp): string {
  return unicode ? token : token.replace(/^\\([^$()*+./?[\\\]^{|}\dbdDfnrsStvwW-])$/u, '$1')
}

/** What one character or class matches only by the flag `i`, as the inside of a class. */
function otherCasesOf(atom: string, { ignoreCase, unicode }: RegExp): string {
  if (!ignoreCase || !isPattern(atom)) return ''
  const mode = unicode ? 'u' : ''
  const [exact, anyCase] = [new RegExp(`^${atom}$`, mode), new RegExp(`^${atom}$`, `i${mode}`)]
  const runs: string[][] = []
  for (const each of casedCharacters()) {
    if (!anyCase.test(each) || exact.test(each)) continue
    const run = runs.at(-1)
    if (run && run.at(-1)!.codePointAt(0)! + 1 === each.codePointAt(0)) run.push(each)
    else runs.push([each])
  }
  return runs.map((run) => (run.length > 2 ? `${run[0]}-${run.at(-1)}` : run.join(''))).join('')
}
