// Data first, then random schemas that each take it and see a part of it, as the sides of an intersection do.
import { z } from 'zod'

const KEYS = ['a', 'b', 'c']
const someOf = (list, dice) => list.filter(() => dice.below(3) > 0)

export function objectData(dice, depth) {
  return Object.fromEntries(someOf(KEYS, dice).map((key) => [key, anyData(dice, depth - 1)]))
}

function anyData(dice, depth) {
  const kind = dice.below(depth > 0 ? 6 : 1)
  if (kind === 0) return dice.pick(1, 2, 'x', true)
  return kind === 1 ? [anyData(dice, depth - 1), anyData(dice, depth - 1)] : objectData(dice, depth)
}

/** The dice that have made a union of which several branches may fit. */
export const overlapping = new WeakSet()

function eitherOf(values, dice) {
  if (values.length > 1) overlapping.add(dice)
  return values.length > 0 ? z.union(values.map((each) => viewOf(each, dice))) : z.unknown()
}

function objectView(data, dice) {
  const names = someOf(Object.keys(data), dice)
  const shape = () => Object.fromEntries(names.map((name) => [name, viewOf(data[name], dice)]))
  const others = Object.keys(data).filter((name) => !names.includes(name))
  return dice.pick(
    () => z.object(shape()),
    () => z.object(shape()),
    () => z.looseObject(shape()),
    () =>
      z.object(shape()).catchall(
        eitherOf(
          others.map((name) => data[name]),
          dice,
        ),
      ),
    () => z.record(z.string(), eitherOf(Object.values(data), dice)),
    () => z.record(z.string(), z.unknown()),
    () => z.looseRecord(z.string().regex(/^a/), 'a' in data ? viewOf(data.a, dice) : z.int()),
  )()
}

function listView(data, dice) {
  return dice.pick(
    () => z.array(eitherOf(data, dice)),
    () => z.tuple(data.map((each) => viewOf(each, dice))),
    () => z.tuple([viewOf(data[0], dice)], viewOf(data[1], dice)),
  )()
}

export function viewOf(data, dice) {
  const plain = () => {
    if (typeof data !== 'object') return { number: z.int(), string: z.string(), boolean: z.boolean() }[typeof data]
    return Array.isArray(data) ? listView(data, dice) : objectView(data, dice)
  }
  if (dice.below(2) === 0) return plain()
  return dice.pick(
    () => z.unknown(),
    () => z.json(),
    () => plain().optional(),
    () => plain().and(plain()),
    () => plain().pipe(z.any()),
    () => z.preprocess((value) => value, plain()),
    () => z.union([z.object({ other: z.int() }), plain()]),
    () => eitherOf([data, data], dice),
  )()
}
