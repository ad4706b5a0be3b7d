import { KeyTree, type KeySyntax, type Pairs, type Prefixes } from './key-tree.js'

/** A query, a form or the like. Its tree is built once, for all the arguments that read it. */
export class KeyedSource {
  #built: { readonly prefixes: Prefixes; readonly tree: KeyTree } | undefined

  constructor(
    readonly pairs: Pairs,
    readonly syntax: KeySyntax,
  ) {}

  tree(prefixes: Prefixes): KeyTree {
    if (this.#built?.prefixes !== prefixes) {
      this.#built = { prefixes, tree: KeyTree.of(this.pairs, this.syntax, prefixes) }
    }
    return this.#built.tree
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
