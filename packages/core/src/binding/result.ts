import { editingAt } from '../editing/precedence.js'
import type { FieldError } from '../errors/errors.js'
import { namesIn } from '../input/property-path.js'
import { textsOf } from '../input/sent.js'
import { printTexts } from '../printing/print.js'
import { namedValues } from '../readers/raw.js'
import { once } from '../support/cache.js'
import { isContainer } from '../types/navigate.js'
import type { Draft, Group } from '../walk/draft.js'
import type { Place } from '../walk/place.js'
import type { Binding } from './bind-value.js'
import { toFieldError, voiceOf, type Messages } from './messages.js'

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

export function resultOf<T>(binding: Binding, messages: Messages | undefined): BindingResult<T> {
  // The value has passed the schema that T was inferred from.
  if (binding.ok) return { ok: true, value: binding.value as T, ...formState([], binding.draft) }
  const { walk } = binding.draft.place
  const voice = voiceOf(walk, messages)
  const errors = binding.faults.slice(0, walk.site.limits.errors).map((fault) => toFieldError(fault, voice))
  return { ok: false, value: undefined, ...formState(errors, binding.draft) }
}

export function formState(errors: readonly FieldError[], root: Draft): FormState {
  const keyOf = (field: string): string => JSON.stringify(namesIn(field || root.place.field) ?? field)
  const drafts = once(() => new Map([...draftsIn(root)].map((draft) => [keyOf(draft.place.field), draft])))
  const errorKeys = errors.map((error) => [keyOf(error.field), keyOf(error.field.replace(/\[\d+\]$/, ''))])
  const rowsOf = (field: string): readonly Draft[] | undefined => {
    const group = groupIn(drafts().get(keyOf(field)))
    return group?.place.type.shape.kind === 'list' ? (group.shown ?? []) : undefined
  }
  /** What was typed under a place that was not taken apart, as under a union that no branch fits. */
  const unread = (field: string): string[] => {
    const names = namesIn(field) ?? []
    const holders = names.map((_, at) => (at === 0 ? root : drafts().get(JSON.stringify(names.slice(0, at)))))
    const depth = holders.findLastIndex(Boolean)
    const holder = holders[depth]
    if (!holder || holder.kind === 'group' || (depth === 0 && root.place.field !== '')) return []
    const within = (place: Place, name: string): Place => place.at(name, place.type, namedValues(place.sent)?.get(name))
    return textsOf(names.slice(depth).reduce(within, holder.place).sent)
  }
  const fieldTexts = (field: string): string[] => {
    const key = keyOf(field)
    const draft = drafts().get(key)
    const hasFailed = errorKeys.some(([own]) => own === key)
    return (
      rowsOf(field)?.flatMap(({ place }) => fieldTexts(place.field)) ??
      (draft ? shown(draft, hasFailed) : unread(field))
    )
  }
  const isTicked = (draft: Draft | undefined): boolean => (draft?.value ?? draft?.place.type.defaultValue?.()) === true
  return {
    errors,
    fieldErrors: (field) => errors.filter((_, at) => errorKeys[at]!.includes(keyOf(field))),
    fieldText: (field) => fieldTexts(field).join(','),
    fieldTexts,
    isChecked: (field, option) =>
      option === undefined ? isTicked(drafts().get(keyOf(field))) : fieldTexts(field).includes(option),
    indexes: (field) => rowsOf(field)?.map(({ place }) => Number(place.segment)) ?? [],
  }
}

function* draftsIn(draft: Draft): Iterable<Draft> {
  yield draft
  for (const part of groupIn(draft)?.shown ?? []) yield* draftsIn(part)
}

function groupIn(draft: Draft | undefined): Group | undefined {
  if (draft?.kind === 'group') return draft
  return draft && 'inner' in draft ? groupIn(draft.inner) : undefined
}

function shown(draft: Draft, hasFailed: boolean): string[] {
  if (draft.kind === 'id') return shown(draft.inner, hasFailed)
  const { place, value } = draft
  const editing = editingAt(place)
  const typed = textsOf(place.sent).slice(0, 1)
  if (draft.kind === 'nothing' || (value === undefined && typed.length === 0)) return shownDefault(place)
  if (value === null) return []
  if (draft.kind === 'failure' || value instanceof Blob || (isContainer(place.type) && !editing?.editor)) return typed
  // What was typed is also the safer text where nothing is known to print what would be read back.
  const cannotPrint = place.type.shape.kind === 'union' || (editing !== undefined && !editing.editor?.print)
  if (typed.length > 0 && (hasFailed || cannotPrint)) return typed
  if (draft.kind === 'branch') return shown(draft.inner, hasFailed)
  return printTexts(value, place, 'input') ?? [typed[0] ?? '']
}

function shownDefault(place: Place): string[] {
  const fallback = place.type.piped ? undefined : place.type.defaultValue?.()
  if (fallback === undefined || fallback === null) return []
  return printTexts(fallback, place, 'input') ?? ['']
}
