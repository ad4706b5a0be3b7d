import { DEFAULT_AUTO_GROW_LIMIT } from '../context/binder-rules.js'
import { BindingContext, type BindingConfig } from '../context/binding-context.js'
import { valid } from '../context/verdict.js'
import { Converters, type Converter } from '../conversion/converter.js'
import type { FieldError } from '../errors/errors.js'
import { DEFAULT_LIMITS } from '../errors/limits.js'
import { isIndex, namesIn, printPath, segmentIn } from '../input/property-path.js'
import { keyTypesOf } from '../intersections/types/joined-shapes.js'
import { ENGLISH } from '../messages/languages/en.js'
import { isObject } from '../support/objects.js'
import { describe } from '../types/describe.js'
import type { Regional } from '../types/editor.js'
import { branchesOf, childOf } from '../types/navigate.js'
import type { TypeDescriptor } from '../types/type.js'
import { descriptorOf, isKeyed, type TypeInfo } from '../types/type-info.js'
import { branchFor, valueAt } from '../types/values.js'
import type { Schema } from '../zod/schema.js'
import { atOnce, bindValue, type Binding } from './bind-value.js'
import { checkAutoGrowLimit } from './settings.js'
import { conversionError, errorsOf, readerOf, standaloneConfig } from './standalone.js'

/** How a PropertyAccessor converts and grows. */
export interface PropertyAccessorOptions extends Regional {
  /** Editors by type. */
  converters?: readonly Converter[]
  /** Whether writing creates the objects and list elements on its way. True unless set. */
  autoGrow?: boolean
  /** How long an index may make a list. 1,000 unless set. */
  autoGrowLimit?: number
}

/** One step of a path: a key, in a holder of this type. */
interface AccessorStep {
  readonly holder: TypeInfo
  readonly key: PropertyKey
  readonly type: TypeInfo
}

/**
 * Reads and writes an existing object by property path, converting as it writes.
 *
 * @example
 * new PropertyAccessor(order, Order).set('items[0].quantity', '3')
 */
export class PropertyAccessor<T extends object> {
  readonly #target: T
  readonly #type: TypeInfo
  readonly #config: BindingConfig
  readonly #autoGrow: boolean
  readonly #autoGrowLimit: number

  constructor(target: T, type: Schema, options: PropertyAccessorOptions = {}) {
    this.#target = target
    this.#type = describe(type)
    this.#config = standaloneConfig(options, { converters: Converters.NONE.within(options.converters) })
    this.#autoGrow = options.autoGrow ?? true
    this.#autoGrowLimit = checkAutoGrowLimit(options.autoGrowLimit ?? DEFAULT_AUTO_GROW_LIMIT)
  }

  /** Undefined where the way is not there yet; reading never grows the object. Throws a TypeError for a path that the type lacks. */
  get(path: string): unknown {
    return this.#required(path).reduce<unknown>((holder, { key }) => valueAt(holder, key), this.#target)
  }

  /** Throws ConversionError for a bad value, and a TypeError for a path that the type lacks. */
  set(path: string, value: unknown): void {
    const errors = this.#write(this.#required(path), value, true)
    if (errors.length > 0) throw conversionError(errors)
  }

  /** Sets all that it can and returns the errors of the rest. An unknown path is an error unless `ignoreUnknown` is set. */
  setAll(
    values: Record<string, unknown>,
    { ignoreUnknown = false }: { ignoreUnknown?: boolean } = {},
  ): readonly FieldError[] {
    return Object.entries(values).flatMap(([path, value]) => {
      const steps = this.#stepsOf(path)
      if (steps) return this.#write(steps, value, false)
      return ignoreUnknown ? [] : this.#fault(path, 'unknownField', ENGLISH.unknownField, value)
    })
  }

  /** Undefined for a path that the type lacks. */
  typeOf(path: string): TypeDescriptor | undefined {
    const steps = this.#stepsOf(path)
    return steps && descriptorOf(steps.at(-1)!.type, undefined, fieldOf(steps))
  }

  /** Whether the type has this path. */
  isReadable(path: string): boolean {
    return this.#stepsOf(path) !== undefined
  }

  /** Whether `set` could reach this path, given the object as it is and the limits on growth. */
  isWritable(path: string): boolean {
    const steps = this.#stepsOf(path)
    return steps !== undefined && this.#obstacle(steps) === undefined
  }

  #required(path: string): AccessorStep[] {
    const steps = this.#stepsOf(path)
    if (!steps) throw new TypeError(`The type has no property "${path}".`)
    return steps
  }

  #stepsOf(path: string): AccessorStep[] | undefined {
    const names = path.includes('[]') ? undefined : namesIn(path)
    if (!names?.length || names.length > DEFAULT_LIMITS.depth) return undefined
    const steps: AccessorStep[] = []
    let [declared, value]: [TypeInfo, unknown] = [this.#type, this.#target]
    for (const name of names) {
      // A single value has no fields to lose, so any branch may take its place.
      const branches = branchesOf(isObject(value) ? branchFor(declared, value) : declared)
      const holder = branches.find((branch) => childOf(branch, name))
      const key = holder && this.#keyIn(holder, name)
      if (!holder || key === undefined) return undefined
      declared = childOf(holder, key)!
      value = valueAt(value, key)
      steps.push({ holder, key, type: declared })
    }
    return steps
  }

  #keyIn({ shape }: TypeInfo, name: string): PropertyKey | undefined {
    if (shape.kind === 'list') return isIndex(name) && !shape.set ? Number(name) : undefined
    const keys = shape.kind === 'record' ? keyTypesOf(shape, name).map((type) => this.#bind(name, type)) : [valid(name)]
    const key = keys.find(({ ok }) => ok)
    // A map may have keys of any type, and is only ever given them back.
    return key?.ok && key.value !== '__proto__' ? (key.value as PropertyKey) : undefined
  }

  #bind(raw: unknown, schema: Schema, traits: Partial<BindingConfig> = {}): Binding {
    return atOnce(
      bindValue(readerOf(schema, this.#config), raw, new BindingContext({ ...this.#config, ...traits }), 'field'),
    )
  }

  /** Why a path cannot be written, as an error code and a message. */
  #obstacle(steps: readonly AccessorStep[]): readonly [code: string, message: string] | undefined {
    let holder: unknown = this.#target
    for (const [at, { key, holder: type }] of steps.entries()) {
      const next = valueAt(holder, key)
      const isGrowth = type.shape.kind === 'list' && Number(key) >= (Array.isArray(holder) ? holder.length : 0)
      const isLast = at === steps.length - 1
      if (!this.#autoGrow && (isGrowth || (!isLast && !isObject(next)))) {
        return ['required', 'cannot be reached, since auto-growth is off']
      }
      if (isGrowth && Number(key) >= this.#autoGrowLimit) {
        return ['too_big', `must have indexes below ${this.#autoGrowLimit} (the auto-grow limit)`]
      }
      if ((isLast || !isObject(next)) && isObject(holder) && !canAssign(holder, key)) {
        return ['readOnly', 'is read-only']
      }
      holder = next
    }
    return undefined
  }

  #write(steps: readonly AccessorStep[], raw: unknown, trusted: boolean): FieldError[] {
    const obstacle = this.#obstacle(steps)
    if (obstacle) return this.#fault(fieldOf(steps), ...obstacle, raw)
    const binding = this.#bind(raw, steps.at(-1)!.type.schema, { name: fieldOf(steps), trusted })
    if (!binding.ok) return errorsOf(binding.faults, this.#config)
    // Nothing has changed so far, so a refused value leaves the object as it was.
    let holder: object = this.#target
    for (const [at, step] of steps.entries()) {
      const existing = valueAt(holder, step.key)
      const next = steps[at + 1]
      if (!next) assign(holder, step, binding.value)
      else holder = isObject(existing) ? existing : assign(holder, step, emptyOf(next.holder)!)
    }
    return []
  }

  #fault(field: string, code: string, message: string, rejectedValue: unknown): FieldError[] {
    return errorsOf([{ field, code, message, rejectedValue }], this.#config)
  }
}

function fieldOf(steps: readonly AccessorStep[]): string {
  const segments = steps.map(({ holder, key }) => segmentIn(holder, key))
  return printPath('', segments)
}

function canAssign(holder: object, key: PropertyKey): boolean {
  if (holder instanceof Map) return true
  for (let owner: object | null = holder; owner; owner = Object.getPrototypeOf(owner)) {
    const property = Object.getOwnPropertyDescriptor(owner, key)
    if (property) {
      return (
        property.set !== undefined || (property.writable === true && (owner === holder || Object.isExtensible(holder)))
      )
    }
  }
  return Object.isExtensible(holder)
}

function emptyOf({ shape }: TypeInfo): object | undefined {
  if (shape.kind === 'list') return shape.set ? new Set() : []
  if (shape.kind === 'record' && shape.map) return new Map()
  return isKeyed(shape) ? {} : undefined
}

/** What stands in the positions that an index has skipped. */
function fillerOf(element: TypeInfo): unknown {
  if (element.optional) return undefined
  return element.nullable ? null : emptyOf(element)
}

function assign<V>(holder: object, { key, holder: type }: AccessorStep, value: V): V {
  if (holder instanceof Map) holder.set(key, value)
  else {
    while (Array.isArray(holder) && holder.length < Number(key)) {
      holder.push(fillerOf(childOf(type, holder.length)!))
    }
    Reflect.set(holder, key, value)
  }
  return value
}
