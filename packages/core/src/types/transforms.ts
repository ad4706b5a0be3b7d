import { definitionOf, hasTransform, layersOf, leafOf, sidesOf, type Definition } from '../zod/definition.js'
import { describe } from './describe.js'
import type { TypeInfo } from './type-info.js'

/** Whether a transform or a codec gets the value as a whole, and not just one of its fields. */
export function isTransformed(type: TypeInfo): boolean {
  return layersOf(type.schema).map(definitionOf).some(transforms) || hasTransformingSide(type)
}

/** Whether that is so on a side of an intersection. */
export function hasTransformingSide({ name, schema }: TypeInfo): boolean {
  return name === 'intersection' && sidesOf(leafOf(schema)).map(describe).some(isTransformed)
}

function transforms(layer: Definition): boolean {
  return 'transform' in layer || (layer.type === 'pipe' && hasTransform(layer.out))
}
