import { check } from '../checking/check.js'
import type { BindingContext } from '../context/binding-context.js'
import { Place } from '../context/place.js'
import { keySyntaxOf, KeyTree } from '../input/key-tree.js'
import { parsePairs } from '../input/urlencoded.js'
import { print } from '../printing/print.js'
import { PrintedList, type Printed } from '../printing/texts.js'
import type { Reader } from '../readers/reader.js'
import { getOrCreate } from '../support/cache.js'
import { assumeTrue } from '../support/maybe-promise.js'
import { holdsEntity } from '../types/entities.js'
import { everyPart } from '../types/navigate.js'
import { hasAsyncCallback } from '../zod/definition.js'
import { pairsOf } from './link-text.js'

const SURE_KINDS = ['text', 'number', 'bigint', 'boolean', 'date', 'list']

interface CheckingTraits {
  readonly mayBeMisread: boolean
  readonly canBeChecked: boolean
}

const traitsOfReaders = new WeakMap<Reader, CheckingTraits>()

function checkingTraitsOf({ type, readers }: Reader): CheckingTraits {
  const isSure = everyPart(
    type,
    (part) =>
      SURE_KINDS.includes(part.shape.kind) &&
      !part.piped &&
      !part.nullable &&
      readers.of(part.schema).editors.isBuiltIn,
  )
  // Finding out must load nothing and wait for nothing.
  return { mayBeMisread: !isSure, canBeChecked: !hasAsyncCallback(type.schema) && !holdsEntity(type.schema) }
}

/**
 * Whether printed text is read back as what it was printed from. A transform, an editor with no `print` or a union can
 * each make something else of it. The two are compared as printed, since a format may well drop a time or a decimal.
 */
export function readsBack(reader: Reader, printed: Printed, context: BindingContext): boolean {
  const { mayBeMisread, canBeChecked } = getOrCreate(traitsOfReaders, reader, checkingTraitsOf)
  if (printed === null || !canBeChecked || !(mayBeMisread || context.config.strict)) return true

  const { limits } = context.config
  const tree = KeyTree.of(
    parsePairs(pairsOf('v', printed).join('&'), limits),
    keySyntaxOf([], limits),
    context.prefixes,
  )
  const isWhole = context.config.name === ''
  const raw = tree.get('v')
  const place = Place.root(context, reader.type, isWhole && !(raw instanceof KeyTree) ? new KeyTree() : raw)
  const draft = reader.bind(place, isWhole ? 'whole' : 'field')
  if (draft instanceof Promise) return assumeTrue(draft)
  if (draft.faultCount > 0) return false
  const verdict = check(reader.type.schema, draft)
  if (verdict instanceof Promise) return assumeTrue(verdict)
  // A value that breaks its rules is refused aloud, which misleads nobody.
  return !verdict.ok || includes(print(verdict.value, place), printed)
}

/** Defaults may have been added to what was given. */
function includes(got: Printed | undefined, given: Printed): boolean {
  if (given instanceof Map) {
    return [...given].every(([name, part]) => part === null || (got instanceof Map && includes(got.get(name), part)))
  }
  if (!(given instanceof PrintedList)) return got === given
  const elements = got instanceof PrintedList ? got.elements : undefined
  return elements?.length === given.elements.length && given.elements.every((part, at) => includes(elements[at], part))
}
