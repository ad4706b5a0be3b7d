import { bareObject, type Data } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { childOf, declaredKeysOf, mayBeLeftOut } from '../types/navigate.js'
import { isKeyed, isRequired, isTextForBoolean, type RecordShape, type TypeInfo } from '../types/type-info.js'
import { finiteValuesOf } from '../zod/definition.js'
import { holdsBox, isBox, textForFalse } from './checkboxes.js'

/** What a marker such as `_agreed` resets a field to: false, an empty list or an empty record. Else undefined. */
export function resetValueOf(type: TypeInfo): unknown {
  const { shape } = type
  if (shape.kind === 'list') return untickedValueOf(type)
  if (shape.kind === 'record') return shape.map ? new Map() : Object.assign(bareObject(), untickedEntriesOf(shape))
  return isBoolean(type) ? false : textForFalse(type)
}

/**
 * What a required field is when a form leaves it out, as browsers do with unticked boxes. Undefined if that is an error.
 * `z.object({ mail: z.boolean(), tags: z.array(z.string()) })` with nothing sent is `{ mail: false, tags: [] }`.
 */
export function untickedValueOf(type: TypeInfo, around: readonly TypeInfo[] = []): unknown {
  const { shape } = type
  if (shape.kind === 'list' && shape.positions.length === 0) return shape.set ? new Set() : []
  if (shape.kind === 'boolean' || (shape.kind === 'choice' && shape.values.includes(false))) return false
  if (shape.kind !== 'object' || around.includes(type)) return undefined
  const boxes = [...shape.fields].flatMap(([name, schema]) => {
    const field = describe(schema)
    return field.optional ? [] : [[name, field.nullable ? null : untickedValueOf(field, [...around, type])] as const]
  })
  const areBoxes = boxes.some(([, value]) => value !== null) && boxes.every(([, value]) => value !== undefined)
  return areBoxes ? Object.fromEntries(boxes) : undefined
}

/** The keys of `z.record(z.enum(['read', 'write']), z.boolean())`, or of such a record of lists or rows. Else undefined. */
export function checkboxKeysOf({ key, value, map }: RecordShape): string[] | undefined {
  const keys = finiteValuesOf(key)
  if (map || !keys) return undefined
  const type = describe(value)
  const hasBoxes = isKeyed(type.shape) ? holdsBox(type) : untickedValueOf(type) !== undefined || isTextForBoolean(type)
  return hasBoxes ? [...keys].map(String) : undefined
}

function untickedEntriesOf(shape: RecordShape): Data {
  const value = describe(shape.value)
  const keys = shape.partial || mayBeLeftOut(value) ? undefined : checkboxKeysOf(shape)
  return Object.fromEntries(keys?.map((key) => [key, untickedValueOf(value)]) ?? [])
}

/**
 * What an edit form with no tick makes of a group of nothing but checkboxes and lists. Unlike in a new object, no default
 * ticks a box: `z.object({ mail: z.boolean().default(true) })` gives `{ mail: false }`.
 */
export function noneTicked(type: TypeInfo): Data {
  if (type.shape.kind === 'record' && type.shape.partial) return {}
  const parts = declaredKeysOf(type).flatMap((name): [string, unknown][] => {
    const part = childOf(type, name)!
    if (isBox(part) && (isRequired(part) || part.defaultValue)) return [[name, resetValueOf(part)]]
    if (isRequired(part)) return [[name, noneTicked(part)]]
    return part.optional ? [] : [[name, null]]
  })
  return Object.fromEntries(parts)
}

function isBoolean({ shape }: TypeInfo): boolean {
  if (shape.kind !== 'choice') return shape.kind === 'boolean'
  return shape.values.length > 0 && shape.values.every((value) => typeof value === 'boolean')
}
