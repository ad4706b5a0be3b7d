import { getOrCreate } from '../support/cache.js'
import { isObject, type Data } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { fieldsIn, programNameIn, respells, wireNameIn } from '../types/fields.js'
import type { Naming } from '../types/naming.js'
import { branchesOf, childOf } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { looksLike } from '../types/values.js'

/** A property path in the program's names. Each step may be spelt in either way. */
export function programPathOf(root: TypeInfo, names: readonly string[], naming: Naming): string[] {
  return respeltPath(root, names, (type, name) => {
    const own = programNameIn(type, name, naming) ?? name
    return [own, own]
  })
}

/** A property path in the wire's names. */
export function wirePathOf(root: TypeInfo, names: readonly string[], naming: Naming): string[] {
  return respeltPath(root, names, (type, name) => [name, wireNameIn(type, name, naming)])
}

function respeltPath(
  root: TypeInfo,
  names: readonly string[],
  spell: (holder: TypeInfo, name: string) => readonly [own: string, wanted: string],
): string[] {
  let types = [root]
  return names.map((name) => {
    const spellings = types.map((type) => spell(type, name))
    const [own, wanted] = spellings.find((each) => each[1] !== name) ?? [name, name]
    types = [...new Set(types.flatMap(branchesOf).flatMap((branch) => childOf(branch, own) ?? []))]
    return wanted
  })
}

/**
 * JSON with the program's names for its keys, for zod to look at as it is. `known` keeps the results by type and data,
 * since each level of a recursive union asks about all that lies under it.
 */
export function withProgramNames(
  data: unknown,
  type: TypeInfo | undefined,
  naming: Naming,
  known: (type: TypeInfo) => Map<unknown, unknown>,
): unknown {
  if (!type || !isObject(data) || !respells(type, naming)) return data
  return getOrCreate(known(type), data, () => {
    const holder = branchNamedBy(data, type, naming)
    const respelt = (part: unknown, key: PropertyKey): unknown =>
      withProgramNames(part, childOf(holder, key), naming, known)
    if (Array.isArray(data)) return data.map(respelt)
    const entries = Object.entries(data).flatMap(([key, part]) => {
      const name = programNameIn(holder, key, naming)
      return name === undefined ? [] : [[name, respelt(part, name)]]
    })
    return Object.fromEntries(entries)
  })
}

/** The first branch of a union whose literal fields all agree with the data; else the type itself. */
function branchNamedBy(data: Data, type: TypeInfo, naming: Naming): TypeInfo {
  const isNamed = (branch: TypeInfo): boolean => {
    const tags = fieldsIn(branch, naming).filter(({ schema }) => describe(schema).name === 'literal')
    return tags.length > 0 && tags.every(({ wireName, schema }) => looksLike(describe(schema), data[wireName]))
  }
  return type.shape.kind === 'union' ? (branchesOf(type).find(isNamed) ?? type) : type
}
