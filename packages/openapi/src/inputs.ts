import { keyOfVariable, standardHeaderFor, type DescribedArgument } from '@argbind/core/describer'
import { listOf } from '@argbind/core/support'
import { isRequired } from '@argbind/core/types'
import type { Components } from './schemas/components.js'
import { keysOfWhole, type Key } from './keys.js'
import type { ParameterDescription } from './model.js'
import { SchemaWriter } from './schemas/schema-writer.js'

const KEYED_SOURCES = ['path', 'query', 'header', 'cookie', 'matrix', 'form', 'part'] as const
const METHODS_WITH_FORMS = ['post', 'put', 'patch']

/** All that a client sends to a route, by where it goes. */
export interface Inputs extends Record<(typeof KEYED_SOURCES)[number], Key[]> {
  body?: { readonly key: Key; readonly accepted: DescribedArgument['accepted']; readonly isRowByRow: boolean }
  hasRawBody?: boolean
  /** What users' resolvers say of themselves. */
  custom: { readonly key: Key; readonly description: ParameterDescription }[]
}

export function inputsOf(
  args: readonly DescribedArgument[],
  method: string,
  variables: readonly string[],
  components: Components,
): Inputs {
  const inputs: Inputs = { path: [], query: [], header: [], cookie: [], matrix: [], form: [], part: [], custom: [] }
  for (const argument of args) {
    const { parameter, resolver } = argument
    const key = keyOf(argument, components)
    const keys = parameter.isWhole ? keysOfWhole(key) : [key]
    const source = KEYED_SOURCES.find((each) => each === parameter.kind)
    const sentAs = resolver.sentAs?.(parameter)
    if (resolver.openapi) {
      const said = typeof resolver.openapi === 'function' ? resolver.openapi(parameter) : resolver.openapi
      inputs.custom.push(
        ...listOf(said ?? sentAs ?? []).map((description) => ({
          key: { ...key, name: sentAs?.name ?? key.name },
          description,
        })),
      )
    } else if (resolver.sentAs) {
      if (sentAs) inputs.custom.push({ key, description: sentAs })
    } else if (source === 'header') {
      const hasKeyAsName = parameter.isWhole || parameter.headerNames.length > 1
      inputs.header.push(
        ...keys.map((each) => ({ ...each, name: (hasKeyAsName && standardHeaderFor(each.name)) || each.name })),
      )
    } else if (source) {
      inputs[source].push(...keys)
    } else if (parameter.kind === 'model') {
      for (const field of keys) {
        const variable = variables.find((each) => keyOfVariable(each, parameter) === field.name)
        if (variable) inputs.path.push({ ...field, name: variable })
        else inputs[homeOfModel(parameter, method)].push(field)
      }
    } else if (parameter.kind === 'rawBody') {
      inputs.hasRawBody = true
    } else if (parameter.kind === 'body' || parameter.kind === 'stream') {
      inputs.body = { key: { ...key, name: '' }, accepted: argument.accepted, isRowByRow: parameter.kind === 'stream' }
    }
  }
  return inputs
}

function keyOf(argument: DescribedArgument, components: Components): Key {
  const { wireName: name, info } = argument.parameter
  const { lookup } = argument
  return { name, type: info, required: isRequired(info), lookup, writer: new SchemaWriter(components, lookup) }
}

/** A model takes the query and the form alike. The document names the one that a browser would use. */
function homeOfModel({ routeHasBody }: DescribedArgument['parameter'], method: string): 'form' | 'query' {
  return METHODS_WITH_FORMS.includes(method) && !routeHasBody ? 'form' : 'query'
}
