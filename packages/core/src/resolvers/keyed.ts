import { Selection, wholeTree, type KeyedSource } from '../input/selection.js'
import type { RouteParameter } from './resolver.js'

/** What a parameter reads of some keyed sources. Where several have a field, the first wins. */
export function select(
  { isWhole, name, info }: RouteParameter,
  sources: readonly KeyedSource[],
  isForm = false,
): Selection {
  return new Selection((prefixes) => {
    const trees = sources.map((source) => (isWhole ? wholeTree(info, source, prefixes) : source.tree(prefixes)))
    const tree = trees.reduce((winner, other) => winner.over(other))
    return isWhole ? tree : tree.get(name)
  }, isForm)
}
