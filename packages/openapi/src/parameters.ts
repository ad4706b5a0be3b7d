import type { Inputs } from './inputs.js'
import { objectOf, paragraphs } from './json-schema.js'
import { flatten, hasSingleValues, isJsonText, separatorOf, spellingOf, type Key } from './keys.js'
import type { ParameterObject } from './model.js'
import type { Template } from './template.js'

export function parametersOf(inputs: Inputs, template: Template): ParameterObject[] {
  const named = (keys: readonly Key[]): Key[] => keys.filter((key) => !key.isOpen)
  const declared = distinct([
    ...inputs.custom.map(({ key, description }) => ({
      ...parameterOf({ ...key, name: description.name ?? key.name }, description.in),
      ...description,
    })),
    ...named(inputs.path).map((key) => pathParameter(key, template)),
    ...inputs.query.flatMap((key) => flatten(key, isFlatObject)).map((key) => parameterOf(key, 'query')),
    ...named(inputs.header).map((key) => parameterOf(key, 'header')),
    ...named(inputs.cookie).map((key) => parameterOf(key, 'cookie')),
  ])
  const inPath = template.variables.map((name): ParameterObject => {
    const found = declared.find((each) => each.in === 'path' && each.name === name)
    return { ...(found ?? { name, in: 'path', schema: { type: 'string' } }), required: true }
  })
  const matrix = template.matrix === undefined ? [] : [matrixParameter(template.matrix, inputs.matrix)]
  return [...inPath, ...matrix, ...declared.filter((each) => each.in !== 'path')]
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

function pathParameter(key: Key, { wildcards }: Template): ParameterObject {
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

/** A path parameter cannot be optional, but its fields can. So all matrix variables make one object. */
function matrixParameter(name: string, keys: readonly Key[]): ParameterObject {
  const flat = keys.flatMap((key) => flatten(key))
  const properties = flat.filter((key) => !key.isOpen).map((key) => ({ ...key, schema: spellingOf(key).schema }))
  const schema = objectOf(properties, flat.some((key) => key.isOpen) ? {} : undefined)
  return { name, in: 'path', required: true, style: 'matrix', explode: true, schema }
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
