import { z } from 'zod'
import { editingOfClass } from '../conversion/built-in.js'
import type { Conversion } from '../conversion/converter.js'
import { loadXmlParser } from '../input/xml.js'
import type { Reader, Readers } from '../readers/reader.js'
import { readersFor } from '../readers/readers.js'
import { editorAdvice } from '../readers/scalar-kinds.js'
import { Shortcut } from '../readers/shortcut.js'
import { acceptedBy } from '../resolvers/body.js'
import { BUILT_IN_RESOLVERS, CLIENT_RESOLVERS } from '../resolvers/built-in.js'
import { takesBytes } from '../resolvers/part.js'
import type { RouteParameter } from '../resolvers/resolver.js'
import { describe } from '../types/describe.js'
import { hasNamedParts, literalNamesOf, visitTypes } from '../types/navigate.js'
import { descriptorOf, type TypeInfo } from '../types/type-info.js'
import type { ArgumentPlan } from './argument.js'
import { Plan, type AnyHandler } from './plan.js'
import type { Environment } from './scope.js'
import { wiringError, type Slot } from './signature.js'

/** A route, as far as it is known before its scope is. */
export interface Blueprint {
  /** Such as `GET /orders/:id`, for messages. */
  readonly label: string
  readonly slots: readonly Slot[]
  readonly isPositional: boolean
  readonly handler: AnyHandler
  readonly wildcards: readonly string[]
}

const ANYTHING = describe(z.unknown())
const KEYED_KINDS = ['query', 'form', 'model', 'matrix', 'body']
const WHOLE_KINDS = [...KEYED_KINDS, 'path', 'header', 'cookie', 'session']

/** Chooses each argument's resolver, reader and hooks, and throws for what cannot work. */
export function compile(blueprint: Blueprint, environment: Environment): Plan {
  const args = blueprint.slots.map((slot) => planArgument(slot, blueprint, environment))
  const keyed = args.map(({ parameter }) => parameter).filter(({ kind }) => KEYED_KINDS.includes(kind))
  const literalNames = literalNamesOf(
    keyed.filter(({ isWhole }) => !isWhole).map(({ name }) => name),
    keyed.filter(({ isWhole }) => isWhole).map(({ info }) => info),
  )
  const { limits, locales } = environment
  const reading = { limits, locales, literalNames, hasMatrix: keyed.some(({ kind }) => kind === 'matrix') }
  return new Plan(args, reading, environment, blueprint.handler, blueprint.isPositional)
}

function planArgument(slot: Slot, blueprint: Blueprint, environment: Environment): ArgumentPlan {
  const { key, objectName, declaration } = slot
  const { kind, schema } = declaration
  const readers = readersFor(environment.converters)
  const reader = schema && readers.of(schema)
  const parameter = parameterOf(slot, reader, blueprint)
  const refuse = (problem: string): never => {
    throw wiringError(blueprint.label, objectName, problem)
  }

  const resolver = [...environment.resolvers, ...BUILT_IN_RESOLVERS].find((each) => each.supports(parameter))
  if (!resolver)
    return refuse(
      `is of the kind "${kind}", which no resolver supports. Add an ArgumentResolver for it to \`resolvers\``,
    )
  const isFromClient = CLIENT_RESOLVERS.includes(resolver)
  if (
    blueprint.isPositional &&
    declaration.name === undefined &&
    !parameter.isWhole &&
    [...WHOLE_KINDS, 'part', 'attribute'].includes(kind)
  ) {
    refuse(`has no name. In a list signature, write from.${kind}('name', type)`)
  }
  const hooks = reader
    ? environment.hooks.filter(({ name }) => name === undefined || name === objectName).map(({ run }) => run)
    : []
  const unreadable = isFromClient && hooks.length === 0 ? findUnreadable(parameter, readers) : undefined
  if (unreadable)
    refuse(`has the class ${unreadable.name}, which nothing reads. ${editorAdvice(unreadable).slice(0, -1)}`)
  if (kind === 'body' && acceptedBy(parameter)?.includes('xml')) loadXmlParser()

  const { limits, locales, timeZone } = environment
  const site = {
    name: parameter.type.field,
    objectName,
    source: kind,
    limits,
    locale: locales[0]!,
    timeZone,
    trusted: !isFromClient,
    async: true,
  }
  const role = parameter.isWhole || kind === 'model' ? 'whole' : 'field'
  const withResult = declaration.withResult === true
  const shortcut = reader && !withResult ? Shortcut.of(reader) : undefined
  return { key, parameter, resolver, reader, shortcut, hooks, site, role, withResult, environment }
}

function parameterOf(
  { objectName, declaration }: Slot,
  reader: Reader | undefined,
  { slots, wildcards }: Blueprint,
): RouteParameter {
  const { kind, name = objectName, options = {} } = declaration
  const info = reader?.type ?? ANYTHING
  const isWhole =
    kind === 'body' ||
    (declaration.name === undefined &&
      WHOLE_KINDS.includes(kind) &&
      hasNamedParts(info) &&
      !readsFromText(info, reader!.readers, kind, name))
  return {
    kind,
    name,
    type: descriptorOf(info, kind, isWhole ? '' : name),
    options,
    info,
    isWhole,
    lowerCaseName: name.toLowerCase(),
    isWildcard: name === '*' || wildcards.includes(name),
    routeHasBody: slots.some((other) => other.declaration.kind === 'body'),
  }
}

function readsFromText(type: TypeInfo, readers: Readers, kind: string, field: string): boolean {
  return type.format !== undefined || conversionsFor(type, readers, kind, field).some(({ from }) => !from)
}

function conversionsFor(type: TypeInfo, { converters }: Readers, kind: string, field: string): readonly Conversion[] {
  return converters.for(type).filter(({ when }) => when?.(descriptorOf(type, kind, field)) ?? true)
}

/** A class within the parameter's type that no text could become. */
function findUnreadable({ info, kind, type: { field: root } }: RouteParameter, readers: Readers): TypeInfo | undefined {
  if ((kind === 'body' || kind === 'part') && takesBytes(info)) return undefined
  let found: TypeInfo | undefined
  visitTypes(info, root, (type, field) => {
    const isEdited =
      type.format?.editor !== undefined ||
      conversionsFor(type, readers, kind, field).length > 0 ||
      editingOfClass(type) !== undefined
    if (type.shape.kind === 'instance' && !isEdited) found ??= type
    return !isEdited
  })
  return found
}
