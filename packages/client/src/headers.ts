import { PrintedList, spellSegment, type Printed } from '@argbind/core/client'

/** Undefined for a value that a header would change: it loses the blanks around it, and a comma in a list separates. */
export function headerText(printed: Printed): string | undefined {
  const spelling = spellSegment(printed)
  const splitsWrongly = (part: Printed): boolean =>
    typeof part === 'string' && !/^[^",]*$|^(?:W\/)?"[^"\\]*"$/.test(part)
  const isSplit = printed instanceof PrintedList && printed.canBeJoined && (printed.separator ?? ',') === ','
  if (spelling === undefined || (isSplit && printed.elements.some(splitsWrongly))) return undefined
  const text = decodeURIComponent(spelling)
  if (/^[ \t]|[ \t]$|[^\t -~\x80-\uffff]/.test(text)) return undefined
  // A header holds bytes, which the server reads as UTF-8.
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('')
}

/** Undefined for a name or a value that a cookie cannot hold. */
export function cookieText(name: string, printed: Printed): string | undefined {
  const spelling = spellSegment(printed)
  return spelling === undefined || !/^[!-~]+$/.test(name) || /[;=]/.test(name) ? undefined : `${name}=${spelling}`
}
