import type { Source } from '../setting.js'
import { lineCounter } from './text-file.js'
import { load as dotenv } from './dotenv-parser.cjs'

const BLANKS = String.raw`[^\S\n]*`
const NAME = String.raw`(?:export[ \t]+)?(?<name>[\p{L}\p{M}\w.[\]-]+)${BLANKS}(?:=|:(?=\s))`
const QUOTED = String.raw`(?<quoted>(?<quote>['"\x60])(?:\\\k<quote>|(?!\k<quote>)[^])*\k<quote>)${BLANKS}(?:#[^\n]*)?`

/** dotenv passes over what it cannot read and tells no lines, so it is given one statement at a time. */
const STATEMENT = new RegExp(
  String.raw`${BLANKS}(?:${NAME}(?:${BLANKS}${QUOTED}|(?<bare>[^\n]*))|(?<other>[^\n]*))(?:\n|$)`,
  'gu',
)

export function readDotenv(text: string, source: Source): void {
  const lineAt = lineCounter(text)
  const statements = [...text.matchAll(STATEMENT)]
  const names = new Set(statements.map(({ groups }) => groups!.name))
  for (const { groups, index } of statements) {
    const { name, quoted, quote, bare = '', other = '' } = groups!
    if (name !== undefined) {
      const value = dotenv().parse(`VALUE=${quoted ?? bare}`)['VALUE']
      const isLiteral = quote === "'"
      const flaw =
        (quoted === undefined ? flawOfBare(bare) : flawOfQuoted(quoted)) ??
        (isLiteral ? undefined : flawOfShell(value, names))
      source.add('variables', [name], { value, flaw, isLiteral }, lineAt(index))
    } else if (other !== '' && !other.startsWith('#')) {
      source.refuse('has a line that is neither NAME=value nor a # comment', lineAt(index))
    }
  }
}

function flawOfBare(written: string): string | undefined {
  if (/^\s*['"`]/.test(written)) return 'has no closing quote, or text after it'
  if (/^\s*[‘“„]/.test(written)) return 'starts with a curly quote; use straight quotes'
  if (/^(?:[^#]*[^\s#])?#|^\s+#[^\s#]/.test(written)) {
    return 'has a # that would cut it short; put the value in quotes, or blanks around the # of a comment'
  }
  return undefined
}

function flawOfQuoted(written: string): string | undefined {
  if (written.slice(1, -1).includes(written[0]!)) {
    return 'has an escaped quote, whose backslash would stay; put the value in quotes of another kind'
  }
  if (/^"(?:[A-Za-z]:\\|[^]*\\[\\$])/.test(written)) {
    return 'has a backslash that may or may not be an escape; put the value in single quotes'
  }
  return undefined
}

/** A shell that loads the same file would fill these in, and we would keep them as text. */
function flawOfShell(value = '', names: ReadonlySet<string | undefined>): string | undefined {
  const bare = [...value.matchAll(/(?<!\$)\$([A-Za-z_]\w*)/g)].find(([, name]) => names.has(name))?.[1]
  if (bare) return `has $${bare}, which is not filled in; write \${${bare}}, or put the value in single quotes`
  if (!/(?<!\$)\$\{\w+:[=+]/.test(value)) return undefined
  return "has a shell's := or :+ in a placeholder; write a colon alone before the fallback"
}
