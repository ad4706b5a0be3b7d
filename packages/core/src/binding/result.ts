import type { FieldError } from '../errors/errors.js'
import { namesIn } from '../input/property-path.js'
import { textsOf } from '../readers/editors.js'
import { FAILED } from '../readers/fault.js'
import { printScalar, printText } from '../readers/printing.js'
import { Recording, type Entry } from '../readers/recording.js'
import type { Walk } from '../readers/walk.js'
import { once } from '../support/cache.js'
import { isContainer } from '../types/navigate.js'
import { toFieldError, type Voice } from './messages.js'

/** What a template needs to show a form again. Fields are named by their paths, in any notation. */
export interface FormState {
  /** Conversion and validation errors together. */
  readonly errors: readonly FieldError[]
  /** The errors of one field and, for a list of single values, of its elements; `''` gives those of the object itself. */
  fieldErrors(field: string): readonly FieldError[]
  /** For showing a form again: what was typed where it failed, else the printed value. */
  fieldText(field: string): string
  /** The text of each element of a list. */
  fieldTexts(field: string): readonly string[]
  /** Whether a checkbox is ticked or, given an option's value, whether that option is chosen. */
  isChecked(field: string, option?: string): boolean
  /** The indexes of a list's rows as they were sent, which are the ones that errors name. */
  indexes(field: string): readonly number[]
}

/** A value or its errors, and what was typed. Made by `withResult` and `DataBinder`. */
export type BindingResult<T> = ({ ok: true; value: T } | { ok: false; value: undefined }) & FormState

/** `reread` reads the input once more. Only a form that is shown needs a record of each field, so none is kept until then. */
export function resultOf<T>(outcome: unknown, walk: Walk, voice: Voice, reread: () => unknown): BindingResult<T> {
  const errors = walk.faults.slice(0, walk.limits.errors).map((fault) => toFieldError(fault, voice))
  const state = formState(errors, walk, reread)
  // The outcome has passed the schema that T was inferred from.
  return outcome === FAILED ? { ok: false, value: undefined, ...state } : { ok: true, value: outcome as T, ...state }
}

export function formState(errors: readonly FieldError[], walk: Walk, read: () => unknown): FormState {
  const keyOf = (field: string): string => JSON.stringify(namesIn(field || walk.site.name) ?? field)
  const byKey = <V>(map: ReadonlyMap<string, V>): Map<string, V> =>
    new Map([...map].map(([field, value]) => [keyOf(field), value]))
  const recording = once(() => {
    walk.restart()
    walk.recording = new Recording()
    read()
    return walk.recording
  })
  const entries = once(() => byKey(recording().entries))
  const rows = once(() => byKey(recording().indexes))
  const errorKeys = errors.map((error) => [keyOf(error.field), keyOf(error.field.replace(/\[\d+\]$/, ''))])

  const indexes = (field: string): readonly number[] => rows().get(keyOf(field)) ?? []
  const fieldTexts = (field: string): string[] => {
    const key = keyOf(field)
    const entry = entries().get(key)
    if (rows().has(key)) return indexes(field).flatMap((index) => fieldTexts(`${field || walk.site.name}[${index}]`))
    const hasFailed = errorKeys.some(([own]) => own === key)
    return entry ? shown(entry, hasFailed, walk) : []
  }
  return {
    errors,
    fieldErrors: (field) => errors.filter((_, at) => errorKeys[at]!.includes(keyOf(field))),
    fieldText: (field) => fieldTexts(field).join(','),
    fieldTexts,
    isChecked: (field, option) =>
      option === undefined ? valueOf(entries().get(keyOf(field))) === true : fieldTexts(field).includes(option),
    indexes,
  }
}

function valueOf(entry: Entry | undefined): unknown {
  return entry?.value ?? entry?.reader.type.defaultValue?.()
}

function shown(entry: Entry, hasFailed: boolean, walk: Walk): string[] {
  const { reader, editing, value } = entry
  const typed = textsOf(entry.raw).slice(0, 1)
  if (value === undefined) return shownDefault(entry, walk)
  if (value === null) return []
  if (value === FAILED || value instanceof Blob || (isContainer(reader.type) && !editing?.editor)) return typed
  // What was typed is also the safer text where nothing is known to print what would be read back.
  const cannotPrint = reader.type.shape.kind === 'union' || (editing !== undefined && !editing.editor?.print)
  if (typed.length > 0 && (hasFailed || cannotPrint)) return typed
  return [printScalar(reader, value, walk, editing) ?? typed[0] ?? '']
}

function shownDefault({ reader, editing }: Entry, walk: Walk): string[] {
  const fallback = reader.type.piped ? undefined : reader.type.defaultValue?.()
  if (fallback === undefined || fallback === null) return []
  const isList = Array.isArray(fallback) || fallback instanceof Set
  if (isList) return [...fallback].map((element) => printText(reader, [element], walk))
  return [printScalar(reader, fallback, walk, editing) ?? '']
}
