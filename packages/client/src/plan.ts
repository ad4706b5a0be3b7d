import type { Returns, Scope, Type } from '@argbind/core'
import {
  BindingContext,
  blueprintOf,
  configIn,
  DEFAULT_LIMITS,
  headerTypesOf,
  holdsEntity,
  isSchema,
  itemTypeOf,
  parameterOf,
  Place,
  sourceOf,
  traitsOf,
  variablesOf,
  type AppSettings,
  type BindingConfig,
  type Blueprint,
  type PathVariant,
  type Placement,
  type RouteParameter,
  type SlotInput,
} from '@argbind/core/client'
import { describe, type TypeInfo } from '@argbind/core/types'
import { ACCEPT_ITEMS } from './items.js'
import { formOf } from './response-form.js'
import { wireSettingsOf } from './settings.js'

/** One argument that a call may give. */
export interface SentArgument {
  /** What the call names it. */
  readonly key: string
  /** Where to look for it in the call's arguments. */
  readonly paths: readonly (readonly string[])[]
  readonly parameter: RouteParameter
  /** The source and the name that it is sent under, which a resolver of the program's may choose. Undefined if none says. */
  readonly sentAs: RouteParameter | undefined
  readonly config: BindingConfig
  /** It is laid over a stored value. */
  readonly isChange: boolean
}

/** All that is worked out once for an operation. */
export interface CallPlan {
  readonly label: string
  readonly method: string
  readonly variants: readonly PathVariant[]
  readonly variables: readonly string[]
  readonly args: readonly SentArgument[]
  readonly locales: readonly string[]
  /** Undefined for a route with no `returns`. */
  readonly returns: ReadonlyMap<number, TypeInfo> | undefined
  /** The media that the client reads, where the route may offer others. */
  readonly accept: string | undefined
  /** For reading responses. */
  readonly config: BindingConfig
}

export function planOf(
  { route, contract, label, variants, levels }: Placement,
  options: Scope & AppSettings,
): CallPlan {
  const { entries, implemented } = contract
  const environment = wireSettingsOf(options, [...levels, implemented?.scope ?? {}, contract.options])
  const isPositional = Array.isArray(route.signature)
  const wildcards = variablesOf(variants[0]!, 'wildcard')
  const blueprint = blueprintOf({ label, entries, isPositional, wildcards, handler() {}, returns: undefined }, [])
  const paths = pathsIn(blueprint)
  const config = configIn({ ...environment, limits: DEFAULT_LIMITS, messages: undefined })

  const args = blueprint.slots.flatMap((slot, at): SentArgument[] => {
    if (slot.declaration.derivation) return []
    const parameter = parameterOf(slot, blueprint, environment)
    const { kind, naming, isWhole } = parameter
    const place = environment.resolvers.find((each) => each.supports(parameter))?.sentAs?.(parameter)
    const isSent = traitsOf(parameter).isSent === true
    const isOwnKind = !traitsOf(parameter).takes && slot.declaration.schema !== undefined
    if (!place && !isSent && !isOwnKind) return []
    const moved = place && { kind: place.in, wireName: place.name, headerNames: [place.name], isWhole: false }
    const about = {
      name: isWhole ? '' : parameter.name,
      objectName: slot.objectName,
      source: sourceOf(kind),
      naming,
      strict: environment.strict,
    }
    return [
      {
        key: slot.objectName,
        paths: paths[at]!,
        parameter,
        sentAs: moved || isSent ? { ...parameter, ...moved } : undefined,
        config: { ...config, ...about },
        isChange: slot.declaration.stored !== undefined,
      },
    ]
  })
  const returns = contract.options.returns && typesIn(contract.options.returns, label)
  const { locales } = environment
  const forms = [...(returns?.values() ?? [])].map((type) => formOf(Place.root(new BindingContext(config), type)))
  const accept = forms.includes('items') ? ACCEPT_ITEMS : forms.find((form) => form === 'json') && 'application/json'
  return {
    accept,
    label,
    method: route.method,
    variants,
    variables: variablesOf(variants[0]!),
    args,
    locales,
    returns,
    config,
  }
}

/** For each slot, the places in a call's arguments where its value may stand. */
function pathsIn({ slots, inputs, isPositional }: Blueprint): string[][][] {
  const paths = slots.map((): string[][] => [])
  const visit = ({ key, at }: SlotInput, holder: readonly string[], isList: boolean): void => {
    const { objectName, declaration, inputs: inner } = slots[at]!
    const path = [...holder, isList ? key : objectName]
    paths[at]!.push(path)
    const { derivation } = declaration
    for (const input of inner) {
      if (isList && derivation) visit(input, path, derivation.isPositional)
      else visit(input, holder, false)
    }
  }
  for (const input of inputs) visit(input, [], isPositional)
  return paths
}

function typesIn(returns: Returns, label: string): Map<number, TypeInfo> {
  const byStatus: Record<number, Type> = typeof returns === 'function' || isSchema(returns) ? { 200: returns } : returns
  const types = new Map(Object.entries(byStatus).map(([status, type]) => [Number(status), describe(type)]))
  const schemas = [...types.values()].flatMap((type) => [
    (itemTypeOf(type) ?? type).schema,
    ...Object.values(headerTypesOf(type) ?? {}),
  ])
  if (!schemas.some(holdsEntity)) return types
  throw new TypeError(
    `${label} cannot be called: its \`returns\` holds an entity, which a client cannot load. Declare the type of its id there, or an object of its fields.`,
  )
}
