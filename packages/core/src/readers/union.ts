import { Mismatch } from '../formats/mismatch.js'
import { rejectable } from '../input/sent.js'
import { remember } from '../support/cache.js'
import { isObject } from '../support/objects.js'
import type { Editing } from '../types/editor.js'
import { branchesOf } from '../types/navigate.js'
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
    // A JSON value that fits a branch as it is belongs to that branch, so "007" never becomes 7.
    const fitting = walk.json && options.find((option) => option.accepts(raw, walk, raw, option) !== false)
    if (walk.waitingCount > waiting) return WAITING
    if (fitting) return attempt(walk, () => fitting.read(raw, walk, role))

    const attempts: Attempt[] = []
    for (const option of options) {
      const tried = attempt(walk, () => option.read(raw, walk, role))
      const fits = walk.waitingCount > waiting ? PENDING : hasConverted(tried) && option.accepts(tried.value, walk, raw)
      if (fits === PENDING) return WAITING
      if (fits) return tried
      attempts.push(tried)
    }
    return this.#closest(attempts, raw, walk)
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
