import { editingOfClass } from '../conversion/built-in.js'
import type { Converters } from '../conversion/converter.js'
import type { Declaration } from '../declaring/descriptor.js'
import type { Environment } from '../declaring/scope.js'
import type { Blueprint, Slot } from '../declaring/signature.js'
import { headerNamesOf, isCamelCase, standardHeaderFor } from '../request/header-names.js'
import type { RouteParameter } from '../resolvers/resolver.js'
import { traitsOf } from '../resolvers/traits.js'
import { addIfNew } from '../support/cache.js'
import { describe } from '../types/describe.js'
import { fieldsIn, wireNamesOf } from '../types/fields.js'
import { Naming } from '../types/naming.js'
import { branchesOf, hasNamedParts, visitTypes } from '../types/navigate.js'
import { descriptorOf, takesBytes, UNKNOWN, type TypeInfo } from '../types/type-info.js'

export function parameterOf(
  slot: Slot,
  blueprint: Blueprint,
  environment: Pick<Environment, 'converters' | 'naming'>,
): RouteParameter {
  const { converters } = environment
  const { objectName, declaration } = slot
  const { kind, name = objectName, schema = UNKNOWN, options = {} } = declaration
  const info = describe(schema)
  const isOneText = (): boolean =>
    info.format !== undefined || converters.applyingTo(info, descriptorOf(info, kind, name)).some(({ from }) => !from)
  const { takes } = traitsOf(declaration)
  const mayBeWhole = declaration.name === undefined && takes === 'name or all' && hasNamedParts(info)
  const isWhole = takes === 'all' || (mayBeWhole && !isOneText())
  const naming = namingFor(declaration, environment)
  const wireName = wireNameOf(slot, naming)
  return {
    kind,
    name,
    wireName,
    naming,
    type: descriptorOf(info, sourceOf(kind), isWhole ? '' : name),
    options,
    info,
    isWhole,
    mayUseOwnName: isWhole && mayUseOwnName(slot, info, blueprint.slots, naming),
    headerNames:
      kind === 'header' && declaration.name === undefined ? headerNamesOf(wireName) : [wireName.toLowerCase()],
    isWildcard: wireName === '*' || blueprint.wildcards.includes(wireName),
    routeHasBody: blueprint.slots.some((other) => traitsOf(other.declaration).body === 'all'),
  }
}

/** What errors and editors call it. */
export function sourceOf(kind: string): string {
  return traitsOf({ kind }).isRowByRow ? 'body' : kind
}

function namingFor(declaration: Declaration, { naming }: Pick<Environment, 'naming'>): Naming {
  const { isRespelt, isSent } = traitsOf(declaration)
  if (isRespelt) return naming
  return isSent ? Naming.NONE : Naming.PROGRAM
}

/** A name that was given to `from.query` and its like is the wire's already. */
function wireNameOf({ objectName, declaration: { name, schema = UNKNOWN } }: Slot, naming: Naming): string {
  return name ?? naming.wireNameOf(objectName, describe(schema))
}

function mayUseOwnName(slot: Slot, info: TypeInfo, slots: readonly Slot[], naming: Naming): boolean {
  const sourcesOf = ({ declaration }: Slot): readonly string[] =>
    traitsOf(declaration).keysIn?.filter((source) => source !== 'matrix') ?? []
  const declaresIt = (other: Slot): boolean => {
    const { name, schema } = other.declaration
    if (other === slot || !schema || !sourcesOf(other).some((source) => sourcesOf(slot).includes(source))) return false
    const wanted = wireNameOf(slot, naming)
    return (
      wireNameOf(other, naming) === wanted ||
      (name === undefined && wireNamesOf(describe(schema), naming).includes(wanted))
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
      type.format?.editor ??
      editingOfClass(type) ??
      converters.applyingTo(type, descriptorOf(type, sourceOf(kind), field))[0]
    if (type.shape.kind === 'instance' && !editing) found ??= type
    return !editing
  })
  return found
}

const warnedOfHeaders = new Set<string>()

/** `{ userId: from.header(…) }` reads the header "userid", which no client is likely to send. */
export function warnOfHeaderKeys(
  { kind, isWhole, wireName, info, naming }: RouteParameter,
  slot: Slot,
  label: string,
): void {
  if (kind !== 'header' || slot.declaration.name !== undefined) return
  const fields = isWhole ? fieldsIn(info, naming) : [{ wireName, schema: info.schema }]
  for (const { wireName: key, schema } of fields) {
    if (describe(schema).wireName || !isCamelCase(key) || standardHeaderFor(key) || !addIfNew(warnedOfHeaders, key)) {
      continue
    }
    const hyphenated = Naming.of('kebab-case').wireNameOf(key, describe(schema))
    const fix = isWhole ? `named('${hyphenated}', type)` : `from.header('${hyphenated}', type)`
    process.emitWarning(
      `${label}: "${key}" reads the header "${key.toLowerCase()}". For one with hyphens, write ${fix}.`,
      'ArgbindWarning',
    )
  }
}
