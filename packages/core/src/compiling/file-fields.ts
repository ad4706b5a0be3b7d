import type { BodyOptions } from '../body/options.js'
import { namesIn } from '../input/property-path.js'
import { programPathOf } from '../input/respelling.js'
import type { RouteParameter } from '../resolvers/resolver.js'
import { readsBody, traitsOf } from '../resolvers/traits.js'
import { branchesOf, partTypesOf, typeUnder } from '../types/navigate.js'
import { takesBytes, type TypeInfo } from '../types/type-info.js'

/** Tells whether a part that has no file name is a file all the same, since a route declares one there. */
export function fileFieldsOf(parameters: readonly RouteParameter[]): BodyOptions['isFile'] {
  const readers = parameters.filter((parameter) => readsBody(parameter) && traitsOf(parameter).body !== 'bytes')
  return (key, media) => {
    const names = namesIn(key.replace(/\[\]$/, '')) ?? []
    const branches = readers.flatMap((parameter) => typesAt(parameter, key, names)).flatMap(elementsOf)
    const isFile = (type: TypeInfo): boolean => type.shape.kind === 'file' || takesBytes(type)
    // Where text would do too, the part's own type decides.
    return branches.some(isFile) && (branches.every(isFile) || !['', 'text/plain'].includes(media.type))
  }
}

function typesAt(
  { wireName, info, isWhole, naming }: RouteParameter,
  key: string,
  names: readonly string[],
): TypeInfo[] {
  const under = (path: readonly string[]): TypeInfo | undefined => typeUnder(info, programPathOf(info, path, naming))
  const found =
    (isWhole ? (under([key]) ?? under(names)) : key === wireName && info) ||
    (names[0] === wireName && under(names.slice(1)))
  return found ? [found] : []
}

function elementsOf(type: TypeInfo): TypeInfo[] {
  return branchesOf(type).flatMap((branch) =>
    branch.shape.kind === 'list' ? partTypesOf(branch).flatMap(branchesOf) : branch,
  )
}
