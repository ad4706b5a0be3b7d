import { branchesOf, childOf, isRequired, type TypeInfo } from '@argbind/core/types'

/** A required group that no source mentions is empty, so that its defaults apply and each missing field is named. */
export function missingGroup(types: readonly TypeInfo[], around: readonly TypeInfo[] = []): unknown {
  const branches = types.flatMap(branchesOf)
  const isGroup = types.every(isRequired) && branches.every(({ shape }) => shape.kind === 'object')
  if (!isGroup || branches.some((branch) => around.includes(branch))) return undefined
  return missingFields(branches, [...around, ...branches])
}

/** The required groups among the fields of an object, or of the branches of a union. */
export function missingFields(groups: readonly TypeInfo[], around: readonly TypeInfo[] = []): Map<string, unknown> {
  const fields = new Map<string, unknown>()
  const names = groups.flatMap(({ shape }) => (shape.kind === 'object' ? [...shape.fields.keys()] : []))
  for (const name of new Set(names)) {
    // Another branch must not take it for a key that was set.
    const isHarmless = groups.every(
      ({ shape }) => shape.kind === 'object' && (shape.fields.has(name) || (!shape.strict && !shape.rest)),
    )
    const types = groups.flatMap((group) => childOf(group, name) ?? [])
    const group = isHarmless ? missingGroup(types, around) : undefined
    if (group) fields.set(name, group)
  }
  return fields
}
