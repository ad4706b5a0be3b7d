// Random schemas for the property tests. A recipe is plain data, so that fast-check can shrink and print it.
import fc from 'fast-check'
import { OTHER_KINDS, PORTABLE_KINDS } from './kinds.js'
import { CONVERTED_LEAVES, JSON_LEAVES, NATIVE_LEAVES } from './leaves.js'
import { Witness } from './model.js'

const LEAVES = { ...NATIVE_LEAVES, ...JSON_LEAVES, ...CONVERTED_LEAVES }
const KINDS = { ...PORTABLE_KINDS, ...OTHER_KINDS }

/** A recipe is the name of a leaf, or a list of a kind's name and its parts. */
export function modelOf(recipe, witness = new Witness()) {
  if (typeof recipe === 'string') return LEAVES[recipe](witness)
  const [kind, ...parts] = recipe
  return KINDS[kind](witness, ...parts.map((part) => modelOf(part, witness)))
}

export const mentions = (recipe, pattern) => [recipe].flat(Infinity).some((name) => pattern.test(name))

/** Whether a kind that matches `outer` has a part, at any depth, that matches each of `inner`. */
export function nests(recipe, outer, ...inner) {
  if (typeof recipe === 'string') return false
  const [kind, ...parts] = recipe
  const isHere = outer.test(kind) && inner.every((pattern) => mentions(parts, pattern))
  return isHere || parts.some((part) => nests(part, outer, ...inner))
}

/** The same schema with callbacks that answer at once. */
export const withoutWaiting = (recipe) =>
  typeof recipe === 'string'
    ? recipe.replace(/^awaited(\w+)/, (_, name) => name.toLowerCase())
    : recipe.map(withoutWaiting)

/** Start-up refuses an entity behind a preprocessor, and the compiler an id as a prefault. */
const isLoadable = (recipe) => !nests(recipe, /^pre/, /entity/i)

function recipes(leaves, kinds, depth = 4) {
  const leaf = fc.constantFrom(...Object.keys(leaves))
  if (depth === 0) return leaf
  const part = recipes(leaves, kinds, depth - 1)
  const composed = fc
    .tuple(fc.constantFrom(...Object.keys(kinds)), part, part)
    .map((recipe) => recipe.slice(0, kinds[recipe[0]].length))
  return fc.oneof({ withCrossShrink: true }, { arbitrary: leaf, weight: 1 }, { arbitrary: composed, weight: 3 })
}

export const anyRecipe = recipes(LEAVES, KINDS).filter(isLoadable)
export const nativeRecipe = recipes({ ...NATIVE_LEAVES, ...JSON_LEAVES }, KINDS).filter(
  (recipe) => !mentions(recipe, /^(set|map)$/),
)
/** Unions of single values with rules, where a spoilt value often breaks a rule of each branch. */
const ruled = fc.constantFrom('small', 'word', 'email', 'uuid', ['refine', 'text'], ['optional', 'email'], 'template')
export const rivalsRecipe = fc.tuple(fc.constantFrom('union', 'xor'), ruled, ruled)
export const portableRecipe = recipes({ ...NATIVE_LEAVES, ...CONVERTED_LEAVES }, PORTABLE_KINDS)
/** Start-up refuses a transform or an editor with no print in an answer, and the fallbacks here are not of their types. */
export const writableRecipe = recipes(
  without(LEAVES, /^awaited$/),
  without(KINDS, /transform|^pre|default|catch$|success/i),
).filter(isLoadable)

function without(kinds, pattern) {
  return Object.fromEntries(Object.entries(kinds).filter(([name]) => !pattern.test(name)))
}
