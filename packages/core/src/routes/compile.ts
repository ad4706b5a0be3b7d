import { load as loadXmlParser } from '../input/xml-parser.cjs'
import { readersFor } from '../readers/readers.js'
import { editorAdvice } from '../readers/scalar-kinds.js'
import { Shortcut } from '../readers/shortcut.js'
import type { RouteReading } from '../request/web-request.js'
import { acceptedBy } from '../resolvers/body.js'
import { BUILT_IN_RESOLVERS, CLIENT_RESOLVERS } from '../resolvers/built-in.js'
import type { RouteParameter } from '../resolvers/resolver.js'
import { loadingProblemOf } from '../types/entities.js'
import { literalNamesOf } from '../types/navigate.js'
import type { Site } from '../walk/walk.js'
import type { ArgumentPlan } from './argument.js'
import { findUnreadable, needsName, parameterOf } from './parameter.js'
import { Plan } from './plan.js'
import { Answers } from './returns.js'
import type { Environment } from './scope.js'
import { wiringError, type Blueprint, type Slot } from './signature.js'

/** Sources whose keys are property paths. */
const KEYED_KINDS = ['query', 'form', 'model', 'matrix', 'body']

/** Chooses each argument's resolver, reader and hooks, and throws for what cannot work. */
export function compile(blueprint: Blueprint, environment: Environment): Plan {
  const args = blueprint.slots.map((slot) => planArgument(slot, blueprint, environment))
  const parameters = args.map(({ parameter }) => parameter)
  const { returns, label } = blueprint
  const answers = returns === undefined ? undefined : new Answers(returns, siteIn(environment), label)
  return new Plan(args, readingOf(parameters, environment), environment, blueprint, answers)
}

function siteIn({ converters, limits, locales, timeZone }: Environment): Site {
  const about = { name: '', objectName: 'answer', source: 'body', trusted: true, isShown: false }
  return { ...about, converters, limits, locale: locales[0]!, timeZone, async: true }
}

function readingOf(parameters: readonly RouteParameter[], { limits, locales }: Environment): RouteReading {
  const keyed = parameters.filter(({ kind }) => KEYED_KINDS.includes(kind))
  const names = keyed.filter(({ isWhole }) => !isWhole).map(({ name }) => name)
  const objects = keyed.filter(({ isWhole }) => isWhole).map(({ info }) => info)
  const hasMatrix = keyed.some(({ kind }) => kind === 'matrix')
  return { limits, locales, literalNames: literalNamesOf(names, objects), hasMatrix }
}

function planArgument(slot: Slot, blueprint: Blueprint, environment: Environment): ArgumentPlan {
  const { key, objectName, declaration } = slot
  const { kind, schema, withResult = false } = declaration
  const { converters } = environment
  const mistake = (problem: string): TypeError => wiringError(blueprint.label, objectName, problem)

  const parameter = parameterOf(slot, blueprint, converters)
  if (blueprint.isPositional && declaration.name === undefined && needsName(parameter)) {
    throw mistake(`has no name. In a list signature, write from.${kind}('name', type)`)
  }
  const resolver = [...environment.resolvers, ...BUILT_IN_RESOLVERS].find((each) => each.supports(parameter))
  if (!resolver) {
    throw mistake(`is of the kind "${kind}", which no resolver supports. Add an ArgumentResolver to \`resolvers\``)
  }
  const trusted = !CLIENT_RESOLVERS.includes(resolver)
  const hooks = schema ? environment.hooks.filter(({ name = objectName }) => name === objectName) : []
  // A hook may supply an editor, and the program an instance.
  const unreadable = trusted || hooks.length > 0 ? undefined : findUnreadable(parameter, converters)
  if (unreadable) throw mistake(`has the class ${unreadable.name}, which nothing reads. ${editorAdvice(unreadable)}`)
  const unloadable = loadingProblemOf(parameter.info)
  if (unloadable) throw mistake(unloadable)
  if (kind === 'body' && acceptedBy(parameter)?.includes('xml')) loadXmlParser()

  const reader = schema && readersFor(converters).of(schema)
  return {
    key,
    parameter,
    resolver,
    reader,
    shortcut: reader && !withResult ? Shortcut.of(reader) : undefined,
    hooks: hooks.map(({ run }) => run),
    site: {
      ...siteIn(environment),
      name: parameter.type.field,
      objectName,
      source: kind,
      trusted,
      isShown: withResult,
    },
    role: parameter.isWhole || kind === 'model' ? 'whole' : 'field',
    withResult,
    environment,
  }
}
