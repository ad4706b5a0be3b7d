import { JsonBinder } from '../binding/json-binder.js'
import type { BindingConfig } from '../context/binding-context.js'
import type { Environment } from '../declaring/scope.js'
import { wiringError, type Blueprint, type Slot } from '../declaring/signature.js'
import { keySyntaxOf } from '../input/key-tree.js'
import { load as loadXmlParser } from '../input/xml-parser.cjs'
import { overlayProblemOf } from '../onto/start-up.js'
import { readersFor } from '../readers/readers.js'
import { editorAdvice } from '../readers/scalar-kinds.js'
import { shortcutFor } from '../readers/shortcut.js'
import { isSimpleKey } from '../request/query.js'
import type { RouteReading } from '../request/web-request.js'
import { acceptedBy } from '../resolvers/body.js'
import { BUILT_IN_RESOLVERS } from '../resolvers/built-in.js'
import type { RouteParameter } from '../resolvers/resolver.js'
import { traitsOf } from '../resolvers/traits.js'
import { ResponseWriter } from '../responses/response-writer.js'
import { rowsProblemOf } from '../rows/readers/table.js'
import type { ArgumentPlan } from '../serving/argument.js'
import type { CompiledArgument } from '../serving/arguments.js'
import { Plan } from '../serving/plan.js'
import { describe } from '../types/describe.js'
import { loadingProblemOf } from '../types/entities.js'
import { namingProblemOf, wireNamesOf } from '../types/fields.js'
import { Naming } from '../types/naming.js'
import { fileFieldsOf } from './file-fields.js'
import { findUnreadable, needsName, parameterOf, sourceOf, warnOfHeaderKeys } from './parameter.js'
import { watchingPatterns } from './pattern-warning.js'

/** Chooses each argument's resolver, reader and hooks, and throws for what cannot work. */
export function compile(blueprint: Blueprint, environment: Environment): Plan {
  const steps = blueprint.slots.map((slot): CompiledArgument => {
    const { derivation } = slot.declaration
    return derivation
      ? { ...slot, argument: undefined, derivation }
      : { ...slot, argument: planArgument(slot, blueprint, environment), derivation }
  })
  const parameters = steps.flatMap(({ argument }) => argument?.parameter ?? [])
  const { returns, label } = blueprint
  const responseWriter =
    returns === undefined ? undefined : new ResponseWriter(returns, configIn(environment), label, environment.produces)
  return new Plan(steps, readingOf(parameters, environment), environment, blueprint, responseWriter)
}

export function configIn({
  converters,
  limits,
  locales,
  timeZone,
  messages,
  naming,
}: Pick<Environment, 'converters' | 'limits' | 'locales' | 'timeZone' | 'messages' | 'naming'>): BindingConfig {
  const about = {
    name: '',
    wireName: '',
    naming,
    strict: false,
    objectName: 'answer',
    source: 'body',
    trusted: true,
    keepsFormState: false,
    isRowByRow: false,
  }
  return { ...about, converters, limits, locale: locales[0]!, timeZone, messages, async: true }
}

function readingOf(parameters: readonly RouteParameter[], environment: Environment): RouteReading {
  const { limits, locales, locale, messages, uploads } = environment
  const keyed = parameters.filter((parameter) => traitsOf(parameter).keysIn)
  const names = keyed.flatMap(({ isWhole, wireName, info, naming }) => (isWhole ? wireNamesOf(info, naming) : wireName))
  const queryNames = keyed.flatMap(({ kind, isWhole, wireName }) =>
    kind === 'query' && !isWhole && isSimpleKey(wireName) ? wireName : [],
  )
  return {
    ...keySyntaxOf(names, limits),
    locales,
    locale,
    messages,
    uploads,
    queryNames,
    hasMatrix: keyed.some(({ kind }) => kind === 'matrix'),
    usesResponse: parameters.some(({ kind }) => kind === 'response'),
    isFile: fileFieldsOf(parameters),
    keepsBytes: parameters.some((parameter) => traitsOf(parameter).body === 'bytes'),
  }
}

function planArgument(slot: Slot, blueprint: Blueprint, environment: Environment): ArgumentPlan {
  const { objectName, declaration } = slot
  const { kind, schema, withResult = false } = declaration
  const { converters } = environment
  const parameter = parameterOf(slot, blueprint, environment)
  const mistake = (problem: string): never => {
    throw wiringError(blueprint.label, objectName, problem)
  }

  const resolver =
    [...environment.resolvers, ...BUILT_IN_RESOLVERS].find((each) => each.supports(parameter)) ??
    mistake(`is of the kind "${kind}", which no resolver supports. Add an ArgumentResolver to \`resolvers\``)
  const trusted = environment.resolvers.includes(resolver) || !traitsOf(parameter).isSent
  const { isRowByRow = false } = traitsOf(parameter)
  const isDisplay = kind === 'formOf'
  const naming = trusted && !isDisplay ? Naming.PROGRAM : parameter.naming
  const hooks = schema ? environment.hooks.filter(({ name = objectName }) => name === objectName) : []
  // A hook may supply an editor, and the program an instance.
  const unreadable = trusted || hooks.length > 0 ? undefined : findUnreadable(parameter, converters)
  if (unreadable) mistake(`has the class ${unreadable.name}, which nothing reads. ${editorAdvice(unreadable)}`)
  const problem =
    declarationProblemOf(slot, parameter) ??
    loadingProblemOf(parameter.info) ??
    namingProblemOf(parameter.info, naming) ??
    rowsProblemOf(parameter.info, sourceOf(kind) === 'body' ? acceptedBy(parameter) : [], isRowByRow)
  if (problem) mistake(problem)
  if (!trusted) warnOfHeaderKeys(parameter, slot, blueprint.label)
  if (kind === 'body' && acceptedBy(parameter)?.includes('xml')) loadXmlParser()

  const reader = schema && readersFor(converters).of(schema)
  const about = {
    name: parameter.type.field,
    objectName,
    source: isDisplay ? 'form' : sourceOf(kind),
    trusted,
    isRowByRow,
  }
  const strict = environment.strict && (!trusted || resolver.sentAs?.(parameter) !== undefined)
  const wire = { wireName: parameter.isWhole ? '' : parameter.wireName, naming, strict }
  const config = { ...configIn(environment), ...about, ...wire, keepsFormState: withResult || isDisplay }
  return {
    parameter,
    resolver,
    reader,
    shortcut: reader && !config.keepsFormState && !strict && !declaration.stored ? shortcutFor(reader) : undefined,
    jsonBinder: reader && traitsOf(parameter).body ? new JsonBinder(reader, config) : undefined,
    hooks: hooks.map((hook) =>
      hook.name !== undefined && environment.ownHooks.includes(hook)
        ? watchingPatterns(hook.run, parameter, blueprint.label)
        : hook.run,
    ),
    config,
    role: parameter.isWhole || kind === 'model' ? 'whole' : 'field',
    withResult,
    isDisplay,
  }
}

function declarationProblemOf({ hasKey, declaration }: Slot, parameter: RouteParameter): string | undefined {
  const { kind, name, stored } = declaration
  if (!hasKey && name === undefined && needsName(parameter)) {
    return `has no name, and is called by its kind here. In a list signature, and inside onto or formOf, write from.${kind}('name', type)`
  }
  if (!stored && kind !== 'formOf') return undefined
  return overlayProblemOf(parameter.info, stored?.schema && describe(stored.schema), kind === 'formOf')
}
