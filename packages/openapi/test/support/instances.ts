// Makes values from a JSON Schema alone, as a client that knows only the document would.

const TEXTS = ['', 'a', 'ab', 'hello', 'x,y', 'null', 'é&<"+%', '12', '-7', '9007199254740993', '1234567', 'A.b[0]']
const NUMBERS = [0, 1, -1, 9, 10, 0.5, -2.25, 1e-7, 2 ** 40]
const FORMATS = {
  email: ['a@example.com', 'A.b+c@mail.example.org'],
  uuid: ['3f2b8c1e-9d4a-4e6f-8a7b-0c1d2e3f4a5b', '3F2B8C1E-9D4A-7E6F-8A7B-0C1D2E3F4A5B'],
  uri: ['https://example.com/a?b=c,d', 'mailto:a@example.com'],
  date: ['2024-02-29'],
  'date-time': ['2024-12-31T09:30:00Z', '2024-02-29T23:59:59.123+05:30', '1999-01-01T00:00:00.5-08:00'],
}
const MAX_DEPTH = 6

export class Instances {
  /** `asKeys` is for a query or a form, where an empty list, object or text is as good as not sent. */
  constructor(
    private readonly components,
    private readonly dice,
    private readonly asKeys,
  ) {}

  of(schema, depth = 0) {
    const { dice, asKeys } = this
    const part = (each) => this.of(each, depth + 1)
    const branches = schema.anyOf ?? schema.oneOf
    if (schema.$ref) return this.of(this.components.schemas[schema.$ref.split('/').at(-1)], depth)
    if (branches) return this.of(dice.pick(...branches), depth)
    if (schema.enum ?? schema.examples) return dice.pick(...(schema.enum ?? schema.examples))
    const type = dice.pick(...[schema.type].flat())
    if (type === 'null') return null
    if (type === 'boolean') return dice.pick(true, false)
    if (type === 'string') return dice.pick(...textsFor(schema).filter((text) => text || !asKeys))
    if (type === 'integer' || type === 'number') return dice.pick(...numbersFor(schema, type))
    const count = depth >= MAX_DEPTH ? 0 : Math.max(Number(asKeys), dice.below(3))
    if (type === 'array') {
      const { prefixItems = [], items, minItems = 0, maxItems = Infinity, uniqueItems } = schema
      const length = Math.max(minItems, Math.min(count, maxItems))
      const elements = Array.from({ length }, (_, at) => part(prefixItems[at] ?? items))
      return uniqueItems ? [...new Map(elements.map((each) => [JSON.stringify(each), each])).values()] : elements
    }
    const { properties, required = [], additionalProperties, propertyNames = {} } = schema
    if (!properties) {
      const names = [...required, ...(propertyNames.enum ?? textsFor(propertyNames).filter(isWord)).slice(0, count)]
      return Object.fromEntries(names.map((name) => [name, part(additionalProperties)]))
    }
    // The document cannot say that `home.city` is required once `home.zip` is sent, so nested keys are all sent.
    const isNeeded = (name) => required.includes(name) || (asKeys && (depth > 0 || /[.[]/.test(name)))
    const sent = Object.entries(properties).filter(([name]) => isNeeded(name) || dice.below(2))
    return Object.fromEntries(sent.map(([name, each]) => [name, part(each)]))
  }
}

/** Short enough for an integer key to be exact. */
const isWord = (text) => /^\w{1,15}$/.test(text)

function textsFor({ format, pattern = '', minLength = 0, maxLength = Infinity }) {
  return (FORMATS[format] ?? TEXTS).filter(
    (text) => new RegExp(pattern, 'u').test(text) && text.length >= minLength && text.length <= maxLength,
  )
}

function numbersFor({ minimum = -Infinity, maximum = Infinity }, type) {
  return NUMBERS.filter((each) => each >= minimum && each <= maximum && (type === 'number' || Number.isInteger(each)))
}
