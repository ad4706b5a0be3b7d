import { isOneWay } from '../printing/writable.js'
import { branchesOf, hasNamedParts } from '../types/navigate.js'
import { hasTransformingSide } from '../types/transforms.js'
import type { TypeInfo } from '../types/type-info.js'

const KINDS_WITH_FIELDS = ['object', 'record', 'entity', 'instance', 'any']

/** Why input of a type cannot be laid over a stored value, or a form of it shown. Undefined if it can. */
export function overlayProblemOf(
  sent: TypeInfo,
  stored: TypeInfo | undefined,
  isOnlyShown: boolean,
): string | undefined {
  if (!hasNamedParts(sent)) return `has the type ${sent.name}, but onto and formOf work on fields. Use an object`
  const wholes = isOnlyShown ? [] : [...branchesOf(sent), sent]
  if (wholes.some(hasTransformingSide)) {
    return 'intersects a transform or a codec, which would run on the stored fields again. Put it on the fields, or put all fields in one z.codec()'
  }
  if (wholes.some(isOneWay)) {
    return 'has a transform around the whole object, which would run on the stored fields again. Put it on the fields, or use z.codec()'
  }
  if (stored && !stored.piped && !branchesOf(stored).some(({ shape }) => KINDS_WITH_FIELDS.includes(shape.kind))) {
    return `is laid over the type ${stored.name}, which has no fields. Use an entity, or derive() the stored object`
  }
  return undefined
}
