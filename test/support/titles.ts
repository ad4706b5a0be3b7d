// Writes a descriptor and its schema much as they were declared, for the title of a row.

const MAX_DEPTH = 5
const WRAPPERS = ['optional', 'nullable', 'nonoptional', 'default', 'prefault', 'catch', 'readonly']
const CHECKS = {
  greater_than: ({ value, inclusive }) => `${inclusive ? 'min' : 'gt'}(${literal(value)})`,
  less_than: ({ value, inclusive }) => `${inclusive ? 'max' : 'lt'}(${literal(value)})`,
  min_length: ({ minimum }) => `min(${minimum})`,
  min_size: ({ minimum }) => `min(${minimum})`,
  max_length: ({ maximum }) => `max(${maximum})`,
  max_size: ({ maximum }) => `max(${maximum})`,
  string_format: ({ format }) => format,
  number_format: ({ format }) => formatName(format),
  custom: () => 'refine',
}

const literal = (value) => (typeof value === 'string' || value instanceof Date ? JSON.stringify(value) : String(value))
const formatName = (format) => (format === 'safeint' ? 'int' : format)

/** As in `query("v", int.min(1) | string)` or `onto(custom(), body({ n: int.optional }))`. */
export function describeDescriptor(descriptor) {
  const { kind, name, schema, stored, withResult } = descriptor
  if (withResult) return `withResult(${describeDescriptor({ ...descriptor, withResult: false })})`
  const own = `${kind}(${[name && literal(name), schema && describeSchema(schema)].filter(Boolean).join(', ')})`
  return stored && kind !== 'formOf' ? `onto(${describeDescriptor(stored)}, ${own})` : own
}

/** Calls no `z.lazy()`, default or other callback, since some tests count those calls. */
function describeSchema(schema, around = []) {
  if (around.includes(schema) || around.length > MAX_DEPTH) return '…'
  const { def } = schema._zod
  const checks = (def.checks ?? []).map(({ _zod: { def } }) => `.${CHECKS[def.check]?.(def) ?? def.check}`)
  const text = describeType(def, (part) => describeSchema(part, [...around, schema])) + checks.join('')
  return around.length === 0 ? text.replace(/^\((.*)\)$/, (all, inner) => (checks.length ? all : inner)) : text
}

function describeType(def, describe) {
  if (WRAPPERS.includes(def.type)) return `${describe(def.innerType)}.${def.type}`
  switch (def.type) {
    case 'object': {
      const fields = Object.entries(def.shape).map(([key, field]) => `${key}: ${describe(field)}`)
      return `{${fields.join(', ')}}${def.catchall ? `.catchall(${describe(def.catchall)})` : ''}`
    }
    case 'array':
      return `${describe(def.element)}[]`
    case 'tuple':
      return `[${[...def.items.map(describe), ...(def.rest ? [`...${describe(def.rest)}`] : [])].join(', ')}]`
    case 'set':
      return `set(${describe(def.valueType)})`
    case 'record':
    case 'map':
      return `${def.type}(${describe(def.keyType)}, ${describe(def.valueType)})`
    case 'union':
      return `(${def.options.map(describe).join(def.inclusive === false && !def.discriminator ? ' xor ' : ' | ')})`
    case 'intersection':
      return `(${describe(def.left)} & ${describe(def.right)})`
    case 'pipe':
      return `${def.transform ? 'codec' : 'pipe'}(${describe(def.in)}, ${describe(def.out)})`
    case 'enum':
      return `enum(${Object.values(def.entries).map(literal).join(', ')})`
    case 'literal':
      return def.values.map(literal).join(' | ')
    default:
      return (def.coerce ? 'coerce.' : '') + (formatName(def.format) ?? def.type)
  }
}
