import { wholeTree } from '../binding/whole-source.js'
import { KeyTree } from '../input/key-tree.js'
import { Selection, type KeyedSource } from '../input/selection.js'
import { wireNamesOf } from '../types/fields.js'
import { branchesOf } from '../types/navigate.js'
import type { RouteParameter } from './resolver.js'

/** What a parameter reads of some keyed sources. Where several have a field, the first wins. */
export function select(parameter: RouteParameter, sources: readonly KeyedSource[], isForm = false): Selection {
  const { isWhole, wireName, info } = parameter
  return new Selection((prefixes) => {
    const trees = sources.map((source) =>
      isWhole ? orUnderOwnName(wholeTree(info, source, prefixes), parameter) : source.tree(prefixes),
    )
    const tree = trees.reduce((winner, other) => winner.over(other))
    return isWhole ? tree : tree.get(wireName)
  }, isForm)
}

/** An object that finds none of its fields in a source takes the keys under its own name, as in `filter[paid]`. */
function orUnderOwnName(whole: KeyTree, { wireName: name, info, naming, mayUseOwnName }: RouteParameter): KeyTree {
  const own = mayUseOwnName ? whole.get(name) : undefined
  if (!(own instanceof KeyTree) || wireNamesOf(info, naming).some((field) => whole.get(field) !== undefined)) {
    return whole
  }
  const isStrict = branchesOf(info).some(({ shape }) => shape.kind === 'object' && shape.strict)
  const hasOthers = [...(whole.fields()?.keys() ?? [])].some((key) => key !== name && whole.markedBy(key) === undefined)
  return own.fields() && !(isStrict && hasOthers) ? own : whole
}
