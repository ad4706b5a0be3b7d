import { variablesOf, type PathVariant } from '@argbind/core/paths'
import type { Inputs } from './inputs.js'
import { objectOf, paragraphs } from './schemas/json-schema.js'
import { flatten, hasSingleValues, isJsonText, separatorOf, spellingOf, type Key } from './keys.js'
import type { ParameterObject } from './model.js'
import { unusedName } from './template.js'

export function parametersOf(inputs: Inputs, variant: PathVariant): ParameterObject[] {
  const variables = variablesOf(variant)
  const named = (keys: readonly Key[]): Key[] => keys.filter((key) => !key.isOpen)
  const declared = distinct([
    ...inputs.custom.map(({ key, description }) => ({
      ...parameterOf({ ...key, name: description.name ?? key.name }, description.in),
      ...description,
    })),
    ...named(inputs.path).map((key) => pathParameter(key, variablesOf(variant, 'wildcard'))),
    ...inputs.query.flatMap((key) => flatten(key, isFlatObject)).map((key) => parameterOf(key, 'query')),
    ...named(inputs.header).map((key) => parameterOf(key, 'header')),
    ...named(inputs.cookie).map((key) => parameterOf(key, 'cookie')),
  ])
  const inPath = variables.map((name): ParameterObject => {
    const found = declared.find((each) => each.in === 'path' && each.name === name)
    return { ...(found ?? { name, in: 'path', schema: { type: 'string' } }), required: true }
  })
  const matrix = variables.length > 0 ? matrixParameters(inputs.matrix, variables) : []
  return [...inPath, ...matrix, ...declared.filter((each) => each.in !== 'path' && !isSaidByContent(each))]
}

/** OpenAPI has tools ignore parameters for these headers, which follow from the media types. */
function isSaidByContent(parameter: ParameterObject): boolean {
  return parameter.in === 'header' && /^(?:accept|content-type)$/i.test(parameter.name)
}

/** All that the style `deepObject` is defined for. */
function isFlatObject(key: Key): boolean {
  return key.type.shape.kind === 'object' && hasSingleValues(key)
}

function parameterOf(key: Key, location: ParameterObject['in']): ParameterObject {
  const separator = separatorOf(key) ?? ','
  if (location !== 'query' && separator !== ',') return joinedList(key, location, separator)
  const { schema, ...style } = spellingOf(key)
  const parameter = {
    name: key.name,
    in: location,
    description: paragraphs(schema.description),
    required: key.required,
    deprecated: schema.deprecated === true || undefined,
  }
  const value = { ...schema, description: undefined }
  if (isJsonText(key)) return { ...parameter, content: { 'application/json': { schema: value } } }
  if (location === 'query') return { ...parameter, ...style, schema: value }
  // Of several cookies with one name only the first counts, so a list has to be joined, as it is in a path or a header.
  return { ...parameter, explode: style.style === undefined ? undefined : false, schema: value }
}

function pathParameter(key: Key, wildcards: readonly string[]): ParameterObject {
  if (!wildcards.includes(key.name)) return parameterOf(key, 'path')
  if (key.type.shape.kind === 'list') return joinedList(key, 'path', '/')
  const parameter = parameterOf(key, 'path')
  return { ...parameter, description: paragraphs(parameter.description, 'It may span several segments.') }
}

/** Outside a query, OpenAPI knows no separator but the comma. */
function joinedList(
  { name, type, required }: Key,
  location: ParameterObject['in'],
  separator: string,
): ParameterObject {
  const description = paragraphs(type.meta.description, `A list, separated by \`${separator}\`.`)
  return { name, in: location, description, required, schema: { type: 'string' } }
}

/**
 * A path parameter cannot be optional, but it can be empty. So the single values are the fields of one object, and
 * each list, which the style does not allow in an object, stands alone.
 */
function matrixParameters(keys: readonly Key[], variables: readonly string[]): ParameterObject[] {
  const flat = keys.flatMap((key) => flatten(key))
  const lists = flat.filter((key) => key.type.shape.kind === 'list' && !variables.includes(key.name))
  const others = flat.filter((key) => !lists.includes(key))
  const schemas = new Map(lists.map((key) => [key.name, spellingOf(key).schema]))
  if (others.length > 0) {
    const fields = others.filter((key) => !key.isOpen).map((key) => ({ ...key, schema: spellingOf(key).schema }))
    const name = unusedName('matrix', [...variables, ...schemas.keys()])
    schemas.set(name, objectOf(fields, fields.length < others.length ? {} : undefined))
  }
  return [...schemas].map(([name, schema]) => ({
    name,
    in: 'path',
    required: true,
    style: 'matrix',
    explode: true,
    schema,
  }))
}

/** Two arguments may read one key, which OpenAPI lists once. */
function distinct(parameters: readonly ParameterObject[]): ParameterObject[] {
  const byIdentity = new Map<string, ParameterObject>()
  for (const parameter of parameters) {
    const identity = `${parameter.in} ${parameter.in === 'header' ? parameter.name.toLowerCase() : parameter.name}`
    const first = byIdentity.get(identity) ?? parameter
    byIdentity.set(identity, { ...first, required: first.required || parameter.required })
  }
  return [...byIdentity.values()]
}
