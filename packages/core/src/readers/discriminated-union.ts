import { Choices } from '../formats/choice.js'
import { rejectable, Tree } from '../input/sent.js'
import { remember } from '../support/cache.js'
import type { Editing } from '../types/editor.js'
import { branchesOf, childOf } from '../types/navigate.js'
import type { Schema } from '../types/type.js'
import type { TypeInfo } from '../types/type-info.js'
import { attempt, hasConverted, type Attempt } from './attempt.js'
import { FAILED } from './fault.js'
import { Reader, type Readers, type Role } from './reader.js'
import { namedValues, readEdited, readNonObject, UNEDITED } from './structure.js'
import type { Walk } from './walk.js'

/** The discriminating field of one branch. */
interface Tag {
  readonly branch: Reader
  readonly type: TypeInfo
  readonly values: readonly unknown[]
}

/** Binds the branch that the discriminator names. */
export class DiscriminatedUnionReader extends Reader {
  readonly #options: readonly Schema[]
  readonly #name: string
  #knownTags: readonly Tag[] | undefined

  constructor(type: TypeInfo, readers: Readers, options: readonly Schema[], discriminator: string) {
    super(type, readers)
    this.#options = options
    this.#name = discriminator
  }

  get #tags(): readonly Tag[] {
    return (this.#knownTags ??= this.#options.flatMap((option) => tagsOf(this.readers.of(option), this.#name)))
  }

  convert(raw: unknown, walk: Walk, role: Role, editing: Editing | undefined): unknown {
    const edited = readEdited(this, raw, walk, editing)
    if (edited !== UNEDITED) return edited
    const sent = namedValues(raw)
    if (!sent) return readNonObject(this, raw, walk)
    const rawTag = sent.get(this.#name)
    const exact = walk.gate ? undefined : this.#tags.find(({ values }) => values.includes(rawTag))
    if (exact) return exact.branch.read(raw, walk, role)

    // Each branch reads the tag in its own way: leniently, exactly, or with an editor.
    const readings = this.#tags.map(({ type }) =>
      attempt(walk, () => this.readers.of(type.schema).bindAt(this.#name, rawTag, walk, 'element')),
    )
    const isMissing = readings.every(({ value, faults }) => value === undefined && faults.length === 0)
    if (isMissing && raw instanceof Tree && this.#isUnsent(raw, walk, role)) return undefined
    const fits = ({ type, values }: Tag, at: number): boolean => {
      if (isMissing) return type.optional || (walk.isForm && !walk.json && values.includes(false))
      return hasConverted(readings[at]!) && (values.length === 0 || values.includes(readings[at]!.value))
    }
    const matches = this.#tags.filter(fits)
    const match = matches.find(({ values }) => values.includes(rawTag)) ?? matches[0]
    const isCertain = match?.values.includes(rawTag) || matches.every(({ branch }) => branch === match?.branch)
    if (match && isCertain) return match.branch.read(raw, walk, role)
    return this.#refuse(isMissing ? undefined : rawTag, walk)
  }

  #isUnsent(raw: Tree, walk: Walk, role: Role): boolean {
    // Each branch may hold this union again, which would be read once for every branch of every level above it.
    const known = remember((walk.verdicts ??= new Map()), this, () => new Map())
    const attempts = remember<unknown, Attempt[]>(known, raw, () =>
      this.#tags.map(({ branch }) => attempt(walk, () => branch.read(raw, walk, 'field'))),
    )
    if (!this.isRequired) return attempts.every(({ filled }) => filled === 0)
    return role !== 'whole' && attempts.every(({ seen }) => seen === 0)
  }

  #refuse(rawTag: unknown, walk: Walk): typeof FAILED {
    const shape = {
      kind: 'choice',
      values: [...new Set(this.#tags.flatMap(({ values }) => values))],
      names: new Map(),
    } as const
    const type = { ...this.#tags[0]!.type, shape }
    walk.push(this.#name)
    if (rawTag === undefined) walk.refuse({ code: 'required', type })
    else walk.mismatch(type, new Choices(shape.values, shape.names).refusal, rejectable(rawTag))
    walk.pop()
    return FAILED
  }
}

/** A branch may itself be a union, with a tag for each of its own branches. */
function tagsOf(branch: Reader, name: string): Tag[] {
  const types = branchesOf(branch.type).flatMap((object) => childOf(object, name) ?? [])
  return types.map((type) => ({ branch, type, values: type.shape.kind === 'choice' ? type.shape.values : [] }))
}
