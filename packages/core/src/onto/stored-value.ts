import { isOneWay } from '../printing/writable.js'
import { isObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { declaredCopier, outputOf } from '../types/fresh-copy.js'
import { behindPreprocessors } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { branchFor } from '../types/values.js'
import { storedBranchOf } from '../unions/types/stored-branch.js'
import { definitionOf, finiteValuesOf, layersOf } from '../zod/definition.js'
import { backwards } from '../zod/running.js'

/** A fresh copy of a stored value, without the fields that its type does not declare. */
export const storedCopy = declaredCopier((type, value) => storedBranchOf(type, value, branchFor(type, value, outputOf)))

/** A stored output as the fields that its form has: back through the codecs around the whole. */
export function fieldsOfStored(stored: unknown, { schema }: TypeInfo): unknown {
  let value = stored
  for (const layer of layersOf(schema).map(definitionOf)) {
    if (layer.type !== 'pipe' || !isObject(value) || isOneWay(describe(schema))) continue
    const input = backwards(layer, value)
    if (!input.ok) throw new TypeError(`The stored object ${input.problem}.`)
    value = input.value
  }
  return value
}

/** Whether null may come out. A transform does not say what it gives, and `inDoubt` is the answer for it. */
export function mayOutputNull(type: TypeInfo, inDoubt: boolean): boolean {
  const { nullable, unwrapped, shape, name } = type
  if (nullable || behindPreprocessors(type).nullable) return true
  const pipe = definitionOf(unwrapped)
  if (pipe.type === 'pipe') return mayOutputNull(describe(pipe.out), inDoubt)
  if (shape.kind === 'union') return shape.options.some((option) => mayOutputNull(describe(option), inDoubt))
  return name === 'transform' ? inDoubt : shape.kind === 'any' && name !== 'custom'
}

/** Whether a stored record has a key that its enum has since lost. */
export function isRetiredKey({ shape }: TypeInfo, key: string): boolean {
  if (shape.kind !== 'record' || shape.loose || shape.keyRules || describe(shape.key).piped) return false
  const known = finiteValuesOf(shape.key)
  return known !== undefined && ![...known].some((each) => String(each) === key)
}
