import type { Draft } from '../context/draft.js'
import type { Place } from '../context/place.js'
import { editingAt } from '../editing/precedence.js'
import type { FieldError } from '../errors/errors.js'
import { parseBoolean } from '../formats/choice.js'
import { nameOf, namesIn } from '../input/property-path.js'
import { programPathOf, wirePathOf } from '../input/respelling.js'
import { textsOf } from '../input/sent.js'
import { printTexts } from '../printing/print.js'
import { namedValues } from '../readers/raw.js'
import { getOrCreate, once } from '../support/cache.js'
import { markHandled } from '../support/maybe-promise.js'
import { isBlank } from '../support/text.js'
import { describe } from '../types/describe.js'
import type { Naming } from '../types/naming.js'
import { childOf, isContainer } from '../types/navigate.js'
import { isTextForBoolean } from '../types/type-info.js'
import { isKeyedValue, looksLike } from '../types/values.js'
import { run } from '../zod/running.js'
import { isUnread, shownPartsOf } from './shown-parts.js'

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
  /** Whether a checkbox is ticked or, given an option's text, value or entity, whether that option is chosen. */
  isChecked(field: string, option?: unknown): boolean
  /** The indexes of a list's rows as they were sent, which are the ones that errors name. */
  indexes(field: string): readonly number[]
}

export function formState(
  errors: readonly FieldError[],
  root: Draft,
  shownRoot = (): Draft => root,
  naming = root.place.context.config.naming,
): FormState {
  const namesOf = (field: string): string[] => programNamesOf(field || root.place.field, root.place, naming) ?? [field]
  const keyOf = (field: string): string => JSON.stringify(namesOf(field))
  const fields = once(() => withDraft({}, namesOf(''), shownRoot()))
  const draftAt = (names: readonly string[]): Draft | undefined =>
    names.reduce<FieldNode | undefined>((field, name) => field?.parts?.get(name), fields())?.draft
  const draftOf = (field: string): Draft | undefined => draftAt(namesOf(field))
  const errorKeys = errors.map((error) => [keyOf(error.field), keyOf(error.field.replace(/\[\d+\]$/, ''))])
  const failed = once(() => new Set(errors.map(({ field }) => draftOf(field))))
  const textsIn = (draft: Draft): string[] => rowsOf(draft)?.flatMap(textsIn) ?? shown(draft, failed().has(draft))
  const fieldTexts = (field: string): string[] => {
    const draft = draftOf(field)
    return draft ? textsIn(draft) : typedUnder(field === '' ? [] : namesOf(field), draftAt)
  }
  return {
    errors,
    fieldErrors: (field) => errors.filter((_, at) => errorKeys[at]!.includes(keyOf(field))),
    fieldText: (field) => fieldTexts(field).join(','),
    fieldTexts,
    isChecked: (field, option) =>
      option === undefined
        ? isTicked(draftOf(field))
        : fieldTexts(field).includes(textOfOption(option, draftOf(field)?.place)),
    indexes: (field) => rowsOf(draftOf(field))?.map(({ place }) => Number(place.segment)) ?? [],
  }
}

/** The steps of a field that a template names in either spelling, with the argument's own name in front if it has one. */
function programNamesOf(field: string, { type, context }: Place, naming: Naming): string[] | undefined {
  const { name, wireName } = context.config
  const names = namesIn(field)
  if (!names || name === '') return names && programPathOf(type, names, naming)
  return names[0] === name || names[0] === wireName ? [name, ...programPathOf(type, names.slice(1), naming)] : names
}

function isTicked(draft: Draft | undefined): boolean {
  if (!draft) return false
  const { type } = draft.place
  if (isUnread(draft) && looksLike(type, true)) {
    return textsOf(draft.place.sent).some((text) => parseBoolean(text) === true)
  }
  const value = draft.value ?? type.defaultValue?.()
  if (typeof value !== 'string' || !isTextForBoolean(type)) return value === true
  // The draft of `z.stringbool()` is still text.
  const read = run(type.unwrapped, { value, issues: [] }, true)
  if (read instanceof Promise) markHandled(read)
  return !(read instanceof Promise) && read.value === true
}

function textOfOption(option: unknown, place: Place | undefined): string {
  if (typeof option === 'string' || !place) return String(option)
  const element = place.type.shape.kind === 'list' ? childOf(place.type, 0) : undefined
  const at = element ? place.at(0, element) : place
  const { shape } = at.type
  // `idOf` is for the entity, and may throw at its id.
  const isId = shape.kind === 'entity' && !at.type.piped && !isKeyedValue(option)
  return printTexts(option, isId ? at.as(describe(shape.entity.id)) : at, 'output')?.[0] ?? String(option)
}

/** The drafts by the steps of their paths. A whole path as the key would repeat a client's long key for each element. */
interface FieldNode {
  draft?: Draft
  parts?: Map<string, FieldNode>
}

function withDraft(holder: FieldNode, names: readonly string[], draft: Draft): FieldNode {
  const field = names.reduce(
    (outer, name) => getOrCreate((outer.parts ??= new Map()), name, (): FieldNode => ({})),
    holder,
  )
  field.draft = draft
  for (const part of shownPartsOf(draft)?.parts ?? []) {
    const { segment = '' } = part.place
    // A declared name may be spelt like a path.
    withDraft(field, (typeof segment === 'string' && namesIn(segment)) || [nameOf(segment)], part)
  }
  return holder
}

function rowsOf(draft: Draft | undefined): readonly Draft[] | undefined {
  const found = shownPartsOf(draft)
  return found?.isList ? found.parts : undefined
}

/** What was typed under a place that was not taken apart, as under a union that no branch fits. */
function typedUnder(names: readonly string[], draftAt: (names: readonly string[]) => Draft | undefined): string[] {
  const holders = names.map((_, at) => draftAt(names.slice(0, at)))
  const depth = holders.findLastIndex(Boolean)
  const holder = holders[depth]
  if (!holder || (holder.kind === 'group' && holder.shown)) return []
  const within = (place: Place, name: string): Place =>
    place.at(name, place.type, namedValues(place.sentData)?.get(name))
  const sentNames = wirePathOf(holder.place.type, names.slice(depth), holder.place.context.config.naming)
  return textsOf(sentNames.reduce(within, holder.place).sent)
}

function shown(draft: Draft, hasFailed: boolean): string[] {
  if (draft.kind === 'id') return shown(draft.inner, hasFailed)
  const { place, value } = draft
  if (draft.kind === 'kept') return printTexts(value, place, 'output') ?? []
  if (isUnread(draft)) return textsOf(place.sent)
  const editing = editingAt(place)
  const typed = textsOf(place.sent).slice(0, 1)
  if (draft.kind === 'nothing' || (value === undefined && isBlank(typed[0] ?? ''))) return shownDefault(place)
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
