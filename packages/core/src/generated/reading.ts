import type { BinderRules } from '../context/binder-rules.js'
import type { BindingConfig } from '../context/binding-context.js'
import type { Place } from '../context/place.js'
import { FieldGate } from '../conversion/field-patterns.js'
import { describe } from '../types/describe.js'
import { fieldsOf, wireNameIn, type Field } from '../types/fields.js'
import { freshCopy } from '../types/fresh-copy.js'
import { partTypesOf } from '../types/navigate.js'
import type { ListShape, ObjectShape, RecordShape, TypeInfo, UnionShape } from '../types/type-info.js'
import { hasRules, leafOf, mayBeMissingInOutput, whenMissing } from '../zod/definition.js'
import { rulesOf } from '../zod/running.js'
import type { Schema } from '../zod/schema.js'
import { Coverage } from './coverage.js'
import type { Deferred } from './deferred.js'
import { hasOwnCallback, leafReaderOf, passing, plainTestOf, unionReaderOf } from './leaves.js'
import { objectOf, Program, propertyOfV, quoted, type Property } from './program.js'
import { taggedBy } from './tags.js'

/** Reads JSON into the output of its schema, but for what it leaves to `deferred`. It gives MISS for anything unusual. */
export type GeneratedReader = (raw: unknown, deferred: Deferred, place: Place | undefined, depth: number) => unknown

/** In the source, `v` is the JSON value, `s` what is deferred, `p` the place if any is needed, and `d` the depth. */
const PARAMETERS = 'v, s, p, d'
const IS_NO_OBJECT = "typeof v !== 'object' || v === null || v.constructor !== Object"

/** A field, an element or an entry. All but `type` and `gate` are expressions of the source. */
interface Part {
  readonly type: TypeInfo
  readonly gate: FieldGate | undefined
  readonly variable: string
  readonly segment: string
}

/** Undefined where the full path has to read the whole argument. */
export function generateReader(root: Place): GeneratedReader | undefined {
  const { type, gate, context } = root
  const coverage = new Coverage(context.config.converters, context.rules)
  if (!['object', 'list', 'record', 'tagged'].includes(coverage.wayOf(type, gate))) return undefined
  const source = new ReaderSource(coverage, root)
  return source.program.build(source.functionFor(type, gate, true))
}

class ReaderSource {
  readonly program = new Program()
  readonly #config: BindingConfig
  readonly #rules: BinderRules | undefined

  constructor(
    private readonly coverage: Coverage,
    root: Place,
  ) {
    this.#config = root.context.config
    this.#rules = root.context.rules
  }

  /** For a container or a union of objects that is there and is not null. */
  functionFor(type: TypeInfo, gate: FieldGate | undefined, isRoot = false): string {
    const isValidated = this.coverage.isValidated(type)
    // Wrappers are applied by the caller, so `User` and `User.nullable()` share a function.
    const key = isValidated || isRoot ? type : leafOf(type.schema)
    return this.program.define(key, isRoot ? 'root' : gate, PARAMETERS, () => {
      const { shape } = type
      const ending = `${this.#ownRules(leafOf(type.schema))}\n${isValidated ? 's.validate(p, o)\n' : ''}return o`
      if (shape.kind === 'object') return `${this.#object(shape, gate, isRoot)}\n${ending}`
      if (shape.kind === 'list') return `${this.#list(shape, gate)}\n${ending}`
      if (shape.kind === 'record') return `${this.#record(shape, gate)}\n${ending}`
      return `${this.#tagged(type, gate, isRoot)}\n${ending}`
    })
  }

  #ownRules(schema: Schema): string {
    const rules = rulesOf(schema)
    if (!rules) return ''
    if (hasOwnCallback(schema)) return `s.refine(${this.program.constant(rules)}, o, d)`
    return `if (${this.program.constant(passing(rules))}(o) === MISS) return MISS`
  }

  #object(shape: ObjectShape, gate: FieldGate | undefined, isRoot: boolean): string {
    const fields = fieldsOf(shape, this.#config.naming)
    const [reads, deferrals]: [string[], string[]] = [[`if (${IS_NO_OBJECT}) return MISS`], []]
    const properties = fields.map(({ name, wireName, schema }, at): Property => {
      const part = {
        type: describe(schema),
        gate: gate?.enter(name, wireName),
        variable: `x${at}`,
        segment: quoted(name),
      }
      const { variable } = part
      const isRequiredByHook = isRoot && this.#rules?.required?.some(([first]) => first === name)
      reads.push(`let ${variable} = ${part.gate === FieldGate.CLOSED ? 'undefined' : propertyOfV(wireName)}`)
      if (isRequiredByHook || this.#isInFull(part)) {
        const isAbsentAlone = !isRequiredByHook && isPlainlyOptional(schema)
        deferrals.push(
          `${isAbsentAlone ? `if (${variable} !== undefined) ` : ''}s.read(${this.#placeOf(part)}, o, ${part.segment})`,
        )
        return { name, local: variable, mayBeAbsent: isAbsentAlone }
      }
      const { defaultValue, optional, nullable } = part.type
      if (defaultValue) {
        const supply = this.program.constant(() => freshCopy(defaultValue(), part.type))
        deferrals.push(`if (${variable} === undefined) s.supply(o, ${part.segment}, ${supply})`)
      }
      const whenAbsent = optional ? '' : ` else ${nullable ? `${variable} = null` : 'return MISS'}`
      reads.push(`if (${variable} !== undefined) {\n${this.#read(part)}\n}${whenAbsent}`)
      return { name, local: variable, mayBeAbsent: optional && !defaultValue }
    })
    return [...reads, objectOf(properties), ...deferrals, this.#undeclared(shape, fields, gate)].join('\n')
  }

  #undeclared({ rest, strict }: ObjectShape, fields: readonly Field[], gate: FieldGate | undefined): string {
    if (!rest && !strict && this.#rules?.ignoreUnknown !== false) return ''
    const wireNames = this.program.constant(new Set(fields.map(({ wireName }) => wireName)))
    if (!rest) return `for (const k in v) if (!${wireNames}.has(k)) return MISS`
    const taken = this.program.constant(new Set(['__proto__', ...fields.map(({ name }) => name)]))
    const part = { type: describe(rest), gate, variable: 'x', segment: 'k' }
    return `for (const k in v) {
      if (${wireNames}.has(k)) continue
      if (${taken}.has(k)) return MISS
      let x = v[k]
      ${this.#readInto(part, 'k')}
    }`
  }

  #list({ positions, element, set }: ListShape, gate: FieldGate | undefined): string {
    const into = (schema: Schema, index: string): string =>
      this.#readInto({ type: describe(schema), gate: gate?.enter(0), variable: 'x', segment: index }, index)
    const wrongLength = `v.length ${element ? '<' : '!=='} ${positions.length}`
    return [
      `if (!Array.isArray(v) || ${wrongLength}) return MISS`,
      'let o = []',
      ...positions.map((position, at) => `{\nlet x = v[${at}]\n${into(position, String(at))}\n}`),
      element ? `for (let i = ${positions.length}; i < v.length; i++) {\nlet x = v[i]\n${into(element, 'i')}\n}` : '',
      set ? 'if ((o = new Set(o)).size !== v.length) return MISS' : '',
    ].join('\n')
  }

  #record({ key, value, map }: RecordShape, gate: FieldGate | undefined): string {
    const readKey = hasRules(key) ? this.program.constant(leafReaderOf(describe(key), this.#config.strict)) : undefined
    const part = { type: describe(value), gate, variable: 'x', segment: '{ key: k }' }
    return `if (${IS_NO_OBJECT}) return MISS
      const o = ${map ? 'new Map()' : '{}'}
      for (const k in v) {
        if (k === '__proto__'${readKey ? ` || ${readKey}(k, s.context) !== k` : ''}) return MISS
        let x = v[k]
        ${map ? `${this.#read(part)}\no.set(k, x)` : this.#readInto(part, 'k')}
      }`
  }

  #tagged(union: TypeInfo, gate: FieldGate | undefined, isRoot: boolean): string {
    const { name, branches } = taggedBy(union.shape as UnionShape)! // its way is 'tagged'
    const tests = branches.map(({ type, tags }) => {
      const tag = propertyOfV(wireNameIn(type, name, this.#config.naming))
      const isNamed = this.program.isOneOf(tag, tags)
      return `${isNamed} ? ${this.functionFor(type, gate, isRoot)}(v, s, p && p.as(${this.program.constant(type)}), d) :`
    })
    return `if (${IS_NO_OBJECT}) return MISS\nconst o = ${tests.join('\n')} MISS\nif (o === MISS) return MISS`
  }

  /** Statements that read an element or an entry, and put it in `o`. */
  #readInto(part: Part, key: string): string {
    if (!this.#isInFull(part)) return `${this.#read(part)}\no[${key}] = x`
    // Blank text may drop out, which is known only once its editor or its rules have run.
    return `if (x === undefined || (typeof x === 'string' && x.trim() === '')) return MISS
      o[${key}] = x
      s.read(${this.#placeOf(part)}, o, ${key})`
  }

  /** Statements that replace the JSON in a variable with its output. */
  #read(part: Part): string {
    const { type, gate, variable } = part
    const { strict } = this.#config
    const way = this.coverage.wayOf(type, gate)
    const assign = (call: string): string => `if ((${variable} = ${call}) === MISS) return MISS`
    const unlessNull = (statement: string): string =>
      type.nullable ? `if (${variable} !== null) {\n${statement}\n}` : statement
    if (way !== 'single' && way !== 'singles') {
      const place = this.coverage.needsPlaces(type, gate) ? this.#placeOf(part) : 'undefined'
      return unlessNull(assign(`${this.functionFor(type, gate)}(${variable}, s, ${place}, d + 1)`))
    }
    const reader = way === 'single' ? leafReaderOf(type, strict) : unionReaderOf(partTypesOf(type), strict)
    const convert = assign(`${this.program.constant(reader)}(${variable}, s.context)`)
    const test = way === 'single' ? plainTestOf(type, variable, this.program) : undefined
    const validation = this.coverage.isValidated(type)
      ? `\nif (${variable} !== null) s.validate(${this.#placeOf(part)}, ${variable})`
      : ''
    return unlessNull((test ? `if (!(${test})) ${convert}` : convert) + validation)
  }

  #isInFull({ type, gate }: Part): boolean {
    return this.coverage.wayOf(type, gate) === 'in full'
  }

  #placeOf({ type, segment, variable }: Part): string {
    return `p.at(${segment}, ${this.program.constant(type)}, ${variable})`
  }
}

/** Whether a field that is not sent is just absent, with no rule, default or transform to run. */
function isPlainlyOptional(schema: Schema): boolean {
  return (
    whenMissing(schema) === 'optional' &&
    mayBeMissingInOutput(schema) &&
    describe(schema).optional &&
    !describe(schema).catches
  )
}
