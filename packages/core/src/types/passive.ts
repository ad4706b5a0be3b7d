import { everyPart } from './navigate.js'
import type { TypeInfo } from './type-info.js'
import { definitionOf } from './zod.js'

/**
 * Whether JSON that the schema accepts as it is would come out of a full reading unchanged. `isPlain` tells whether a
 * type is free of formats and converters.
 */
export function isPassive(root: TypeInfo, isPlain: (type: TypeInfo) => boolean): boolean {
  return everyPart(root, (type) => isPlain(type) && !coerces(type) && keepsItsJson(type))
}

/** Whether a value that was left unconverted is sure to fail the check: no `.catch()` or other branch would take it. */
export function failsPlainly(root: TypeInfo): boolean {
  return everyPart(
    root,
    ({ catches, shape }) => !catches && (shape.kind !== 'union' || shape.discriminator !== undefined),
  )
}

function coerces({ lineage }: TypeInfo): boolean {
  return lineage
    .map(definitionOf)
    .some((definition) => ('coerce' in definition && definition.coerce) || definition.type === 'success')
}

function keepsItsJson({ shape }: TypeInfo): boolean {
  switch (shape.kind) {
    case 'text':
      return shape.format === undefined
    case 'number':
    case 'boolean':
    case 'choice':
      return true
    case 'list':
      return !shape.set
    case 'object':
      return [...shape.fields.keys()].every((name) => !(name in Object.prototype))
    default:
      return false
  }
}
