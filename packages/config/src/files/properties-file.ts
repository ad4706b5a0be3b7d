import type { Source } from '../setting.js'
import { lineCounter } from './text-file.js'
import { load as properties } from './properties-parser.cjs'

export function readProperties(text: string, source: Source): void {
  const { parseLines, Pair } = properties()
  const lineAt = lineCounter(text)
  for (const node of parseLines(text, true)) {
    if (!(node instanceof Pair)) continue
    const [start, , valueStart, end] = node.range
    const line = lineAt(start)
    if (/^\[[^=:]*\]\s*$/.test(text.slice(start, end))) {
      source.refuse('has a [section], which .properties files do not know; write each key in full', line)
    } else {
      source.add('paths', [node.key], { value: node.value, flaw: flawOf(text.slice(valueStart, end)) }, line)
    }
  }
}

function flawOf(written: string): string | undefined {
  if (/^(?:"[^"]*"|'[^']*')\s*$/.test(written)) {
    return 'is in quotes, which would be part of the value; remove them, or put a backslash before the first'
  }
  // The format drops a backslash that starts no escape, and reads the one in `C:\temp` as a tab.
  const hasStray = written.replace(/\\(?:u[\da-fA-F]{4}|[tnrf\\:=#!'" \n])/g, '').includes('\\')
  const isWindowsPath = /^[A-Za-z]:\\[tnrf]/.test(written)
  return hasStray || isWindowsPath ? 'has a backslash that would be lost; write it twice' : undefined
}
