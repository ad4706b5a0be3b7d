import { editingOfClass } from '../conversion/built-in.js'
import type { Converters } from '../conversion/converter.js'
import type { Blueprint, Slot } from '../declaring/signature.js'
import { traitsOf } from '../resolvers/built-in.js'
import type { RouteParameter } from '../resolvers/resolver.js'
import { describe } from '../types/describe.js'
import { branchesOf, fieldNamesOf, hasNamedParts, visitTypes } from '../types/navigate.js'
import { descriptorOf, takesBytes, UNKNOWN, type TypeInfo } from '../types/type-info.js'

export function parameterOf(slot: Slot, blueprint: Blueprint, converters: Converters): RouteParameter {
  const { objectName, declaration } = slot
  const { kind, name = objectName, schema = UNKNOWN, options = {} } = declaration
  const info = describe(schema)
  const isOneText = (): boolean =>
    info.format !== undefined || converters.applyingTo(info, descriptorOf(info, kind, name)).some(({ from }) => !from)
  const { takes } = traitsOf(declaration)
  const mayBeWhole = declaration.name === undefined && takes === 'name or all' && hasNamedParts(info)
  const isWhole = takes === 'all' || (mayBeWhole && !isOneText())
  return {
    kind,
    name,
    type: descriptorOf(info, kind, isWhole ? '' : name),
    options,
    info,
    isWhole,
    mayUseOwnName: isWhole && mayUseOwnName(slot, info, blueprint.slots),
    lowerCaseName: name.toLowerCase(),
    isWildcard: name === '*' || blueprint.wildcards.includes(name),
    routeHasBody: blueprint.slots.some((other) => traitsOf(other.declaration).body === 'all'),
  }
}

function mayUseOwnName(slot: Slot, info: TypeInfo, slots: readonly Slot[]): boolean {
  const sourcesOf = ({ declaration }: Slot): readonly string[] =>
    traitsOf(declaration).keysIn?.filter((source) => source !== 'matrix') ?? []
  const declaresIt = (other: Slot): boolean => {
    const { name, schema } = other.declaration
    if (other === slot || !schema || !sourcesOf(other).some((source) => sourcesOf(slot).includes(source))) return false
    return (
      (name ?? other.objectName) === slot.objectName ||
      (name === undefined && fieldNamesOf(describe(schema)).includes(slot.objectName))
    )
  }
  // An object that keeps undeclared keys keeps this one too.
  const hasFixedFields = branchesOf(info).every(({ shape }) => shape.kind === 'object' && !shape.rest)
  return slot.hasKey && hasFixedFields && sourcesOf(slot).length > 0 && !slots.some(declaresIt)
}

export function needsName(parameter: RouteParameter): boolean {
  return !parameter.isWhole && traitsOf(parameter).takes !== undefined
}

/** A class within the parameter's type that no text could become. */
export function findUnreadable(
  { info, kind, type: root }: RouteParameter,
  converters: Converters,
): TypeInfo | undefined {
  if (traitsOf({ kind }).takesBytes && takesBytes(info)) return undefined
  let found: TypeInfo | undefined
  visitTypes(info, root.field, (type, field) => {
    const editing =
      type.format?.editor ?? editingOfClass(type) ?? converters.applyingTo(type, descriptorOf(type, kind, field))[0]
    if (type.shape.kind === 'instance' && !editing) found ??= type
    return !editing
  })
  return found
}
