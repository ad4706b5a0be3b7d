import { holdsBox } from '../checkboxes/checkboxes.js'
import { keepsKeysAsSent } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { finiteValuesOf } from '../zod/definition.js'
import { DEFAULT_PREFIXES, KeyTree, type Notation, type Pairs, type Prefixes } from './key-tree.js'

/** A query, a form or the like. Its tree is built once, for all the arguments that read it. */
export class KeyedSource {
  #tree: KeyTree | undefined

  constructor(
    readonly pairs: Pairs,
    readonly notation: Notation,
  ) {}

  tree(prefixes: Prefixes): KeyTree {
    if (prefixes !== DEFAULT_PREFIXES) return KeyTree.of(this.pairs, this.notation, prefixes)
    return (this.#tree ??= KeyTree.of(this.pairs, this.notation, prefixes))
  }
}

/** The part of a keyed source that an argument reads. Hooks may change the prefixes, so it is opened after them. */
export class Selection {
  constructor(
    readonly open: (prefixes: Prefixes) => unknown,
    /** In a form body, what is absent was unticked. */
    readonly isForm = false,
  ) {}
}

const NO_PREFIXES: Prefixes = { fieldDefault: '', fieldMarker: '' }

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
