/** The integers from `least` to `most`, both included. */
export interface IntegerRange {
  readonly least?: bigint | undefined
  readonly most?: bigint | undefined
}

/** `minimum` and `maximum` say nothing of a string, so 1 to 25 is the pattern `^(?:[1-9]|1[0-9]|2[0-5])$`. */
export function digitsPattern({ least, most }: IntegerRange): string {
  if (least === undefined && most === undefined) return '^-?\\d+$'
  const positive = naturals(least !== undefined && least > 0n ? least : 0n, most)
  const negative = naturals(most !== undefined && most < 0n ? -most : 1n, least === undefined ? undefined : -least)
  const choices = [...positive, ...negative.map((digits) => `-${digits}`)]
  return choices.length === 1 ? `^${choices[0]}$` : `^(?:${choices.join('|') || '(?!)'})$`
}

function naturals(least: bigint, most: bigint | undefined): string[] {
  if (most === undefined) {
    if (least <= 1n) return [least === 0n ? '\\d+' : '[1-9]\\d*']
    const { length } = String(least)
    return [...naturals(least, 10n ** BigInt(length) - 1n), `[1-9]\\d{${length},}`]
  }
  if (least > most) return []
  // The longest run from `least` in which one digit has a range and all after it are free, as 300 to 799.
  let step = 1n
  while (least > 0n && least % (step * 10n) === 0n && least + step * 10n - 1n <= most) step *= 10n
  const first = Number((least / step) % 10n)
  const count = Math.min(10 - first, Number((most - least + 1n) / step))
  const digit = count === 1 ? first : `[${first}-${first + count - 1}]`
  const free = step > 1n ? `\\d{${String(step).length - 1}}` : ''
  return [`${String(least / step).slice(0, -1)}${digit}${free}`, ...naturals(least + BigInt(count) * step, most)]
}
