import { boundedCache } from '../support/cache.js'

const DAY = 86_400_000

const offsetFormat = boundedCache(
  (timeZone) => new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
)

export function checkTimeZone(timeZone: string): string {
  try {
    if (fixedOffsetOf(timeZone) === undefined) offsetFormat(timeZone)
    return timeZone
  } catch {
    throw new RangeError(
      `"${timeZone}" is no time zone. Use an IANA name, such as "Europe/Berlin" or "UTC", or an offset, such as "+05:30".`,
    )
  }
}

/** Milliseconds in `Z`, `+01`, `-0800`, `+05:30` or `GMT+1`; NaN where there is no such offset. */
export function parseOffset(text: string): number {
  const match = /^(?:z|gmt|utc?|(?:gmt|utc)?([-+ −])(\d{1,2}?)(?::?(\d\d)(?::?(\d\d))?)?)$/i.exec(text)
  if (!match) return NaN
  const [, sign, hours = '0', minutes = '0', seconds = '0'] = match
  if (+hours > 23 || +minutes > 59 || +seconds > 59) return NaN
  const size = ((+hours * 60 + +minutes) * 60 + +seconds) * 1000
  return sign === '-' || sign === '−' ? -size : size
}

/** Undefined for a zone that has a name. Intl knows no other kind before Node 22. */
export function fixedOffsetOf(timeZone: string): number | undefined {
  if (timeZone === 'UTC') return 0
  const offset = /^(?:Z|(?:GMT|UTC)?[-+]\d[\d:]*)$/.test(timeZone) ? parseOffset(timeZone) : NaN
  return Number.isNaN(offset) ? undefined : offset
}

/** An offset as `+05:30`. */
export function offsetText(offset: number): string {
  return (offset < 0 ? '-' : '+') + new Date(Math.abs(offset)).toISOString().slice(11, 16)
}

/** How far a zone's clocks are ahead of UTC at an instant. */
export function offsetAt(instant: number, timeZone: string): number {
  const fixed = fixedOffsetOf(timeZone)
  if (fixed !== undefined) return fixed
  const text = offsetFormat(timeZone).format(instant)
  return parseOffset(text.slice(text.indexOf('GMT')))
}

/** The instants at which a zone's clocks show a time: none if a change skipped it, two if one repeated it. */
export function instantsAt(clock: number, timeZone: string): number[] {
  const before = offsetAt(clock - DAY, timeZone)
  const after = offsetAt(clock + DAY, timeZone)
  if (before === after) return [clock - before]
  return [clock - before, clock - after].filter((instant) => instant + offsetAt(instant, timeZone) === clock)
}

/** Where a change skipped midnight, the day starts at the change. */
export function startOfDay(midnight: number, timeZone: string): number | undefined {
  const [first] = instantsAt(midnight, timeZone)
  if (first !== undefined) return first
  const change = midnight - offsetAt(midnight - DAY, timeZone)
  return change + offsetAt(change, timeZone) < midnight + DAY ? change : undefined
}
