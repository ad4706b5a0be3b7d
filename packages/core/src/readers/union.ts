import { Choices } from '../formats/choice.js'
import { Mismatch } from '../formats/mismatch.js'
import { textOf, Tree } from '../input/sent.js'
import { remember } from '../support/cache.js'
import { isObject } from '../support/objects.js'
import type { Editing } from '../types/editor.js'
import { branchesOf, childOf } from '../types/navigate.js'
import type { TypeInfo, UnionShape } from '../types/type-info.js'
import { PENDING } from './calls.js'
import { FAILED, type Fault } from './fault.js'
import { Reader, type Readers, type Role } from './reader.js'
import { namedValues, readEdited, readNonObject, UNEDITED } from './structure.js'
import type { Walk } from './walk.js'

/** What one branch made of the input. */
interface Attempt {
  readonly value: unknown
  readonly faults: readonly Fault[]
  readonly seen: number
  readonly filled: number
}

function attempt(walk: Walk, read: () => unknown): Attempt {
  const mark = walk.mark()
  const value = read()
  const result = { value, faults: walk.rewind(mark), seen: walk.seen - mark.seen, filled: walk.filled - mark.filled }
  walk.seen = mark.seen
  walk.filled = mark.filled
  return result
}

function adopt({ value, faults, seen, filled }: Attempt, walk: Walk): unknown {
  for (const fault of faults) walk.report(fault)
  walk.seen += seen
  walk.filled += filled
  return value
}

const WAITING: Attempt = { value: FAILED, faults: [], seen: 1, filled: 1 }

/** Tries the branches in their declared order. */
export class UnionReader extends Reader {
  readonly #shape: UnionShape
  #tags: readonly { readonly option: Reader; readonly type: TypeInfo }[] | undefined

  constructor(type: TypeInfo, readers: Readers, shape: UnionShape) {
    super(type, readers)
    this.#shape = shape
  }

  get options(): Reader[] {
    return this.#shape.options.map((option) => this.readers.of(option))
  }

  convert(raw: unknown, walk: Walk, role: Role, editing: Editing | undefined): unknown {
    const edited = readEdited(this, raw, walk, editing)
    if (edited !== UNEDITED) return edited
    if (raw === '' && this.type.defaultValue && !walk.json) return void walk.meet(false)
    if (this.#shape.discriminator !== undefined) return this.#discriminate(this.#shape.discriminator, raw, walk, role)
    const options = walk.json && isObject(raw) ? this.options.filter((option) => mayRead(option, raw)) : this.options
    if (options.length === 1) return options[0]!.read(raw, walk, role)
    const choose = (): Attempt => this.#choose(options, raw, walk, role === 'whole' ? role : 'element')
    if (!isObject(raw)) return adopt(choose(), walk)
    const verdicts = remember((walk.verdicts ??= new Map()), this, () => new Map())
    return adopt(remember<unknown, Attempt>(verdicts, raw, choose), walk)
  }

  #choose(options: readonly Reader[], raw: unknown, walk: Walk, role: Role): Attempt {
    const waiting = walk.waitingCount
    // A JSON value that fits a branch as it is belongs to that branch, so "007" never becomes 7.
    const fitting =
      walk.json &&
      options.find((option) => option.type.shape.kind !== 'entity' && option.accepts(raw, walk, raw, option) !== false)
    if (walk.waitingCount > waiting) return WAITING
    const attempts: Attempt[] = []
    for (const option of fitting ? [fitting] : options) {
      const tried = attempt(walk, () => option.read(raw, walk, role))
      if (walk.waitingCount > waiting) return WAITING
      const fits =
        tried.value !== undefined &&
        tried.faults.length === 0 &&
        (fitting !== undefined || option.accepts(tried.value, walk, raw))
      if (fits === PENDING) return WAITING
      if (fits) return tried
      attempts.push(tried)
    }
    return this.#closest(attempts, raw, walk)
  }

  /** No branch fits. One that converted reports its own rule; else the one with the fewest faults inside speaks. */
  #closest(attempts: readonly Attempt[], raw: unknown, walk: Walk): Attempt {
    const converted = attempts.find(({ value, faults }) => value !== undefined && faults.length === 0)
    const failed = attempts.filter(({ faults }) => faults.length > 0)
    const { field } = walk
    const inner = failed.filter(({ faults }) =>
      faults.some((fault) => fault.field !== field || fault.code !== 'typeMismatch'),
    )
    const [closest] = inner.sort((a, b) => b.filled - a.filled || a.faults.length - b.faults.length)
    if (converted || (attempts.length > 0 && failed.length === 0)) return converted ?? attempts[0]!
    if (closest) return { ...closest, value: FAILED }
    const reasons = new Set(failed.map(({ faults: [fault] }) => fault!.message ?? fault!.english))
    const mismatch = new Mismatch(
      [...reasons].join(', or ').replaceAll(', or must be ', ', or ') || 'must fit one of the allowed types',
    )
    return attempt(walk, () =>
      walk.mismatch(this.type, mismatch, raw instanceof Tree ? undefined : (textOf(raw) ?? raw)),
    )
  }

  #discriminate(name: string, raw: unknown, walk: Walk, role: Role): unknown {
    const sent = namedValues(raw)
    if (!sent) return readNonObject(this, raw, walk)
    const tag = sent.get(name)
    const tags = (this.#tags ??= tagsOf(this.options, name))
    const exact = tags.find(({ type }) => type.shape.kind === 'choice' && type.shape.values.includes(tag))
    if (exact && !walk.gate) return exact.option.read(raw, walk, role)

    const tried = tags.map(({ type, option }) => ({
      option,
      type,
      ...attempt(walk, () => this.readers.of(type.schema).bindAt(name, tag, walk, 'element')),
    }))
    const isMissing = tried.every(({ value, faults }) => value === undefined && faults.length === 0)
    const matches = tried.filter(({ value, faults, type }) =>
      isMissing ? type.optional : faults.length === 0 && value !== undefined,
    )
    const match =
      matches.find(({ value }) => value === tag) ??
      (new Set(matches.map(({ option }) => option)).size === 1 ? matches[0] : undefined)
    if (match) return match.option.read(raw, walk, role)
    if (isMissing && raw instanceof Tree && this.#isUnsent(raw, walk, role)) return undefined
    return this.#refuseTag(name, tag, isMissing, walk)
  }

  #isUnsent(raw: Tree, walk: Walk, role: Role): boolean {
    const attempts = this.options.map((option) => attempt(walk, () => option.read(raw, walk, 'field')))
    return this.isRequired
      ? role !== 'whole' && attempts.every(({ seen }) => seen === 0)
      : attempts.every(({ filled }) => filled === 0)
  }

  #refuseTag(name: string, tag: unknown, isMissing: boolean, walk: Walk): typeof FAILED {
    const values = this.#tags!.flatMap(({ type: { shape } }) => (shape.kind === 'choice' ? shape.values : []))
    const type = { ...this.#tags![0]!.type, shape: { kind: 'choice', values, names: new Map() } } as const
    walk.push(name)
    if (isMissing) walk.refuse({ code: 'required', type })
    else walk.mismatch(type, new Choices([...new Set(values)], new Map()).refusal, textOf(tag) ?? tag)
    walk.pop()
    return FAILED
  }
}

function tagsOf(options: readonly Reader[], name: string): { option: Reader; type: TypeInfo }[] {
  return options.flatMap((option) =>
    branchesOf(option.type)
      .flatMap((branch) => childOf(branch, name) ?? [])
      .map((type) => ({ option, type })),
  )
}

/** Whether a branch could take a JSON list or object at all. */
function mayRead(option: Reader, raw: object): boolean {
  const kinds = Array.isArray(raw) ? ['list', 'any'] : ['object', 'record', 'any']
  return !option.isPlain || branchesOf(option.type).some(({ shape }) => kinds.includes(shape.kind))
}
