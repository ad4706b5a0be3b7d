import type { z } from 'zod'
import { hasFailed, single, type Draft } from '../context/draft.js'
import { faultAt, isRefusal, unknownField, type Fault } from '../context/fault.js'
import { faulty, valid, type Verdict } from '../context/verdict.js'
import { nameOf } from '../input/property-path.js'
import { unlessRespelt } from '../intersections/checking/respelt-keys.js'
import { getOrCreate } from '../support/cache.js'
import { after, concurrently, type MaybePromise } from '../support/maybe-promise.js'
import { hasProperty, isObject, isPlainObject, propertyOf, type Data } from '../support/objects.js'
import { describe } from '../types/describe.js'
import { UNKNOWN } from '../types/type-info.js'
import {
  finiteValuesOf,
  isPartialRecord,
  isStrictObject,
  mayBeMissingInOutput,
  whenMissing,
} from '../zod/definition.js'
import { spellsNumber } from '../zod/running.js'
import type { Schema } from '../zod/schema.js'
import { broken, draftOfPart, PartVerdicts, type Check, type Checker } from './checker.js'

export function objectChecker(schema: Schema, definition: z.core.$ZodObjectDef, check: Check): Checker {
  const { shape, catchall } = definition
  const declared = Object.entries(shape).filter(([name]) => name !== '__proto__')
  const isStrict = isStrictObject(definition)
  return (draft) => {
    const { value: input } = draft
    if (!isObject(input) || Array.isArray(input)) {
      return broken({ code: 'invalid_type', expected: 'object', input, inst: schema }, draft)
    }
    const parts = new PartVerdicts(draft)
    const fields = [...declared]
    for (const name of catchall ? Object.keys(input) : []) {
      if (Object.hasOwn(shape, name) || name === '__proto__') continue
      if (isStrict) parts.refuseKey(unknownField(draft.place.at(name, describe(UNKNOWN)), input[name]))
      else fields.push([name, catchall!])
    }
    const output: Data = {}
    // For a result's `partial` and `partialOf`.
    const isNoted = draft.place.depth <= 1 && draft.place.context.config.keepsFormState
    return concurrently(fields, {
      start: ([name, field]) =>
        checkField(
          field,
          draftOfPart(draft, name, name, field, propertyOf(input, name)),
          hasProperty(input, name),
          check,
        ),
      take(verdict, [name, field]) {
        if (!verdict) return
        const value = parts.take(verdict)
        if (isNoted) noteField(draft, name, verdict)
        if (value !== undefined || isInOutput(field, value, hasProperty(input, name))) output[name] = value
      },
      // A status that any declared field gives wins over the errors of the others.
      isDone: (count) => count >= declared.length && parts.isFull,
      finish: () => parts.verdict(output),
    })
  }
}

function verdictsOnFields(draft: Draft): Map<string, Verdict> {
  return getOrCreate(draft.place.context.cacheOf<Map<string, Verdict>>(verdictsOnFields), draft, () => new Map())
}

/** Both sides of an intersection check the field, and a failure is not overwritten by a success. */
function noteField(draft: Draft, name: string, verdict: Verdict): void {
  const verdicts = verdictsOnFields(draft)
  if (verdicts.get(name)?.ok !== false) verdicts.set(name, verdict)
}

/** The fields of a form's object that have passed their own rules. */
export function passedFieldsOf(draft: Draft, faults: readonly Fault[]): Data {
  const { depth, address } = draft.place
  // In `A.pipe(B)`, a field may pass A and fail B.
  const failed = new Set<unknown>()
  for (let { place } of faults) {
    while (place && place.depth > depth + 1) place = place.parent
    if (place?.parent?.address === address) failed.add(nameOf(place.segment!))
  }
  const passed = [...verdictsOnFields(draft)].filter(
    ([name, { ok, value }]) => ok && value !== undefined && !failed.has(name),
  )
  return Object.fromEntries(passed.map(([name, { value }]) => [name, value]))
}

/** Whether an object's output has the key of a field that has passed. */
export function isInOutput(field: Schema, value: unknown, isInInput: boolean): boolean {
  return value !== undefined || isInInput || (whenMissing(field) === 'defaulted' && !mayBeMissingInOutput(field))
}

/** Undefined for a field that is left out. */
export function checkField(
  field: Schema,
  part: Draft,
  isInInput: boolean,
  check: Check,
): MaybePromise<Verdict | undefined> {
  if (hasFailed(part) || isInInput) return check(field, part)
  const missing = whenMissing(field)
  if (missing === undefined) {
    return faulty(undefined, [
      { ...faultAt(part.place, { code: 'required', isFromCheck: true }), type: describe(field) },
    ])
  }
  if (!mayBeMissingInOutput(field)) return check(field, part)
  return missing === 'optional' ? undefined : after(check(field, part), (verdict) => (verdict.ok ? verdict : undefined))
}

/** The verdicts on a key and, if that is valid, on its value. */
type Entry = readonly [key: Verdict, value?: Verdict]

export function recordChecker(schema: Schema, definition: z.core.$ZodRecordDef, check: Check): Checker {
  const { keyType, valueType, mode } = definition
  const known = finiteValuesOf(keyType)
  const entryOf = (key: Verdict, type: Schema, part: Draft): MaybePromise<Entry> =>
    after(check(type, part), (value) => [key, value])
  const needed = known && !isPartialRecord(definition) ? [...known].filter(isKey).map(String) : []
  return (draft) => {
    const { value: input } = draft
    if (!isPlainObject(input)) return broken({ code: 'invalid_type', expected: 'record', input, inst: schema }, draft)
    const parts = new PartVerdicts(draft)
    const output: Data = {}
    const names = [...new Set([...needed, ...Object.keys(input)])].filter((name) => name !== '__proto__')
    // In `z.object(…).and(z.record(…))` errors name a key as `a.b`, as the reader did, and not as `a[b]`.
    const isReadAsObject = draft.place.type.shape.kind === 'object' && !draft.place.readMode.pipeRun
    const valueOf = (name: string, type = valueType): Draft =>
      draftOfPart(draft, name, isReadAsObject ? name : { key: name }, type, propertyOf(input, name))
    return concurrently(names, {
      start: (name): MaybePromise<Entry> =>
        after(checkRecordKey(draft, name, keyType, check), (key): MaybePromise<Entry> => {
          if (key.ok) {
            return entryOf(key, valueType, unlessRespelt(valueOf(name), draft.place, keyType, name, key.value))
          }
          // A loose record keeps the key as it is, and a fault in reading its value stands.
          const isKept = mode === 'loose' && !key.faults.some(isRefusal)
          return isKept ? entryOf(valid(name), UNKNOWN, valueOf(name, UNKNOWN)) : [key]
        }),
      take([key, value], name) {
        if (key.ok) {
          const [outputKey, part] = [String(key.value), parts.take(value!)]
          if (outputKey !== '__proto__') output[outputKey] = part
        } else if (key.faults.some(isRefusal)) parts.take(key)
        else if (known) parts.refuseKey(unknownField(valueOf(name).place, input[name]))
        else parts.refuseKey({ ...key.faults[0]!, code: 'invalid_key', continues: undefined })
      },
      isDone: () => parts.isFull,
      finish: () => parts.verdict(output),
    })
  }
}

function isKey(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'number'
}

function keyDraftOf(draft: Draft, key: unknown, keyType: Schema): Draft {
  const read = draft.kind === 'group' ? draft.keys?.get(key) : undefined
  return read ?? single(draft.place.atKey({ key: String(key) }, describe(keyType), key), key)
}

function checkRecordKey(draft: Draft, name: string, keyType: Schema, check: Check): MaybePromise<Verdict> {
  const key = keyDraftOf(draft, name, keyType)
  return after(check(keyType, key), (asText) => {
    if (asText.ok || key.value !== name || !spellsNumber(name)) return asText
    return after(check(keyType, single(key.place, Number(name))), (asNumber) => (asNumber.ok ? asNumber : asText))
  })
}

export function mapChecker(schema: Schema, { keyType, valueType }: z.core.$ZodMapDef, check: Check): Checker {
  return (draft) => {
    const { value: input } = draft
    if (!(input instanceof Map)) return broken({ code: 'invalid_type', expected: 'map', input, inst: schema }, draft)
    const parts = new PartVerdicts(draft)
    const output = new Map<unknown, unknown>()
    return concurrently([...input], {
      start: ([key, value]) =>
        after(check(keyType, keyDraftOf(draft, key, keyType)), (onKey) => {
          const read = draftOfPart(draft, key, { key: String(key) }, valueType, value)
          const part = unlessRespelt(read, draft.place, keyType, key, onKey.value)
          return after(check(valueType, part), (onValue) => [onKey, onValue] as const)
        }),
      take: ([key, value]) => void output.set(parts.takeKey(key), parts.take(value)),
      isDone: () => parts.isFull,
      finish: () => parts.verdict(output),
    })
  }
}
