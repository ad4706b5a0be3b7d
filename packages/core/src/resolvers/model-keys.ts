import { fieldsIn } from '../types/fields.js'
import type { RouteParameter } from './resolver.js'

/**
 * The key under which a model gets a path variable: `:userId` is its `user_id` under snake_case. The client did not choose
 * the route's other variables, so they are no unknown fields.
 */
export function keyOfVariable(
  variable: string,
  { isWhole, name, wireName, info, naming }: RouteParameter,
): string | undefined {
  if (!isWhole) return variable === name || variable === wireName ? wireName : undefined
  if (info.shape.kind === 'record') return variable
  return fieldsIn(info, naming).find((each) => each.name === variable || each.wireName === variable)?.wireName
}
