import { Mismatch } from '../formats/mismatch.js'
import { Tree, rejectable } from '../input/sent.js'
import { remember } from '../support/cache.js'
import { isObject } from '../support/objects.js'
import type { Editing } from '../types/editor.js'
import { childOf, entriesOf, branchesOf } from '../types/navigate.js'
import { Chosen, isPlainUnion } from '../types/rewriting.js'
import type { TypeInfo, UnionShape } from '../types/type-info.js'
import { adopt, attempt, hasConverted, type Attempt } from './attempt.js'
import { PENDING } from './calls.js'
import { FAILED } from './fault.js'
import { Reader, type Readers, type Role } from './reader.js'
import { readEdited, UNEDITED } from './structure.js'
import type { Walk } from './walk.js'

/** A branch is waiting for a call, and no later one may be tried before it has had its turn. */
const WAITING: Attempt = { value: FAILED, faults: [], seen: 1, filled: 1 }

/** Tries the branches in their declared order. */
export class UnionReader extends Reader {
  readonly #shape: UnionShape
  #options: readonly Reader[] | undefined

  constructor(type: TypeInfo, readers: Readers, shape: UnionShape) {
    super(type, readers)
    this.#shape = shape
  }

  convert(raw: unknown, walk: Walk, role: Role, editing: Editing | undefined): unknown {
    const edited = readEdited(this, raw, walk, editing)
    if (edited !== UNEDITED) return edited
    if (raw === '' && this.type.defaultValue && !walk.json) return void walk.meet(false)
    const all = (this.#options ??= this.#shape.options.map((option) => this.readers.of(option)))
    const options = walk.json && isObject(raw) ? all.filter((option) => mayRead(option, raw)) : all
    if (options.length === 1) return options[0]!.read(raw, walk, role)
    const choose = (): Attempt => this.#choose(options, raw, walk, role === 'whole' ? role : 'element')
    if (!isObject(raw)) return adopt(choose(), walk)
    const verdicts = remember((walk.verdicts ??= new Map()), this, () => new Map())
    return adopt(remember<unknown, Attempt>(verdicts, raw, choose), walk)
  }

  #choose(options: readonly Reader[], raw: unknown, walk: Walk, role: Role): Attempt {
    const waiting = walk.waitingCount
    const asItIs = walk.json && options.find((option, at) => fitsAsItIs(option, options.slice(0, at), raw, walk))
    if (walk.waitingCount > waiting) return WAITING
    if (asItIs) {
      return this.#for(
        asItIs,
        attempt(walk, () => asItIs.read(raw, walk, role)),
        walk,
      )
    }

    const attempts: Attempt[] = []
    let unsent: Attempt | undefined
    for (const option of options) {
      const tried = attempt(walk, () => option.read(raw, walk, role))
      const fits = walk.waitingCount > waiting ? PENDING : hasConverted(tried) && option.accepts(tried.value, walk, raw)
      if (fits === PENDING) return WAITING
      if (!fits) attempts.push(tried)
      else if (tried.seen > 0 || !(raw instanceof Tree)) return this.#for(option, tried, walk)
      else unsent ??= this.#for(option, tried, walk)
    }
    // Defaults and unticked boxes alone make a branch fit, which counts only if nothing was sent for another.
    return unsent && attempts.every(({ seen }) => seen === 0) ? unsent : this.#closest(attempts, raw, walk)
  }

  /** zod tries the branches once more, and must not give the value to an earlier one than it was read for. */
  #for(option: Reader, tried: Attempt, walk: Walk): Attempt {
    const branch = this.#options!.indexOf(option)
    const mayTake = ({ checker }: Reader): boolean => checker.callbacks !== 'none' || checker.accepts(tried.value, walk)
    const isRivalled =
      hasConverted(tried) && this.type.lineage.some(isPlainUnion) && this.#options!.slice(0, branch).some(mayTake)
    walk.hasVerdicts ||= isRivalled
    return isRivalled ? { ...tried, value: new Chosen(branch, tried.value) } : tried
  }

  /** No branch fits. One that converted reports its own rule; else the one that got furthest into the input speaks. */
  #closest(attempts: readonly Attempt[], raw: unknown, walk: Walk): Attempt {
    const failed = attempts.filter(({ faults }) => faults.length > 0)
    const faultless = attempts.find(hasConverted) ?? (failed.length === 0 ? attempts[0] : undefined)
    if (faultless) return faultless

    const { field } = walk
    const [furthest] = failed
      .filter(({ faults }) => faults.some((fault) => fault.field !== field || fault.code !== 'typeMismatch'))
      .sort((a, b) => b.filled - a.filled || a.faults.length - b.faults.length)
    if (furthest) return { ...furthest, value: FAILED }
    return attempt(walk, () => walk.mismatch(this.type, allReasons(failed), rejectable(raw)))
  }
}

/**
 * A JSON value that fits a branch as it is belongs to that branch, so "007" never becomes 7. It does not fit as it is
 * if the branch would drop fields that an earlier one declares.
 */
function fitsAsItIs(option: Reader, earlier: readonly Reader[], raw: unknown, walk: Walk): boolean {
  if (option.accepts(raw, walk, raw, option) === false) return false
  const kept = earlier.length > 0 ? declaredIn(option.type, raw) : 0
  return earlier.every(({ type }) => declaredIn(type, raw) <= kept)
}

/** How many parts of some JSON a type has a place for. */
function declaredIn(type: TypeInfo, data: unknown): number {
  let count = 0
  for (const [key, part] of entriesOf(data)) {
    const child = type.shape.kind === 'any' ? type : childOf(type, key)
    if (child) count += 1 + declaredIn(child, part)
  }
  return count
}

/** Whether a branch could take a JSON list or object at all. */
function mayRead(option: Reader, raw: object): boolean {
  const kinds = Array.isArray(raw) ? ['list', 'any'] : ['object', 'record', 'any']
  return !option.isPlain || branchesOf(option.type).some(({ shape }) => kinds.includes(shape.kind))
}

/** As in "must be an integer, or true or false". */
function allReasons(failed: readonly Attempt[]): Mismatch {
  const reasons = new Set(failed.map(({ faults: [fault] }) => fault!.message ?? fault!.english))
  const sentence = [...reasons].join(', or ').replaceAll(', or must be ', ', or ')
  return new Mismatch(sentence || 'must fit one of the allowed types')
}
