import { holdsBox } from '../checkboxes/checkboxes.js'
import { KeyTree, NO_PREFIXES, type Prefixes } from '../input/key-tree.js'
import type { KeyedSource } from '../input/selection.js'
import { keepsKeysAsSent } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { finiteValuesOf } from '../zod/definition.js'

/** All of a source for one type. A record takes every key as data, so it knows no markers or stand-ins. */
export function wholeTree(type: TypeInfo, source: KeyedSource, prefixes: Prefixes): KeyTree {
  if (type.shape.kind !== 'record') return source.tree(prefixes)
  if (keepsKeysAsSent(type)) return KeyTree.flat(source.pairs)
  // Rows of checkboxes need their markers, and an enum's keys cannot be mistaken for any.
  const { fieldMarker } = prefixes
  const keys = finiteValuesOf(type.shape.key)
  const isMarked = keys !== undefined && holdsBox(type) && ![...keys].some((key) => String(key).startsWith(fieldMarker))
  return source.tree(isMarked ? { fieldDefault: '', fieldMarker } : NO_PREFIXES)
}
