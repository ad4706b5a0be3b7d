import { isKeyed } from './model.js'

const HOSTILE = [
  undefined,
  null,
  '',
  ' ',
  'x',
  '7',
  'RED',
  13,
  0,
  1.5,
  true,
  [],
  {},
  ['x'],
  [[]],
  { id: 1 },
  { a: null },
  { constructor: 1 },
]

/** The data with about one part in seven replaced by something else. */
export function spoil(data, dice) {
  if (dice.below(7) === 0) return dice.pick(...HOSTILE)
  if (Array.isArray(data)) return data.map((part) => spoil(part, dice))
  if (!isKeyed(data)) return data
  const extra = dice.below(9) === 0 ? { extra: 1 } : {}
  return { ...Object.fromEntries(Object.entries(data).map(([key, part]) => [key, spoil(part, dice)])), ...extra }
}
