import { branch, failure, failureAt, mismatch, nothing, Presence, type Draft } from '../../context/draft.js'
import { isRefusal } from '../../context/fault.js'
import type { Place } from '../../context/place.js'
import { Choices } from '../../formats/choice.js'
import { rejectable, Tree } from '../../input/sent.js'
import { hasWon } from '../../readers/early-check.js'
import { unionOverlayAt } from '../../readers/overlay.js'
import { namedValues, readNonObject } from '../../readers/raw.js'
import { Reader, type Role } from '../../readers/reader.js'
import { after, mapAll, type MaybePromise } from '../../support/maybe-promise.js'
import { isObject } from '../../support/objects.js'
import { fieldsIn } from '../../types/fields.js'
import { branchesOf, childOf } from '../../types/navigate.js'
import { isRequired, type Literal, type TypeInfo, type UnionShape } from '../../types/type-info.js'
import { readBranch } from './union.js'

/** The discriminating field of one branch. */
interface Tag {
  readonly option: Reader
  readonly type: TypeInfo
  readonly values: readonly unknown[]
}

/** Binds the branch that the discriminator names. */
export class DiscriminatedUnionReader extends Reader<UnionShape & { readonly discriminator: string }> {
  #knownTags: readonly Tag[] | undefined

  get #tags(): readonly Tag[] {
    const { options, discriminator } = this.shape
    return (this.#knownTags ??= options.flatMap((option) => tagFieldsOf(this.readers.of(option), discriminator)))
  }

  protected convert(raw: unknown, place: Place, role: Role): MaybePromise<Draft> {
    const { naming } = place.context.config
    const sent = namedValues(raw, fieldsIn(this.type, naming))
    if (!sent) return readNonObject(raw, place)
    const { discriminator } = this.shape
    const tagPlace = place.at(
      discriminator,
      this.#tags[0]!.type,
      sent.get(place.wireNameOf(discriminator) ?? discriminator),
    )
    const readAs = ({ option }: Tag): MaybePromise<Draft> =>
      after(option.read(raw, place, role), (draft) => branch(place, draft))
    const tag = tagPlace.sent === undefined ? unionOverlayAt(place)?.get(discriminator) : tagPlace.sent
    const exact = this.#tags.find(({ values }) => values.includes(tag))
    if (exact) return readAs(exact)

    // Each branch reads the tag in its own way: leniently, exactly, or with an editor.
    return after(
      mapAll(this.#tags, ({ type }) => this.readers.of(type.schema).read(tagPlace.sent, tagPlace, 'element')),
      (tags) => {
        const isMissing = tags.every(({ kind }) => kind === 'nothing')
        const matches = this.#tags.filter(({ type, values }, at) =>
          isMissing
            ? type.optional || (place.isForm && values.includes(false))
            : tags[at]!.kind !== 'failure' && values.includes(tags[at]!.value),
        )
        const isCertain = matches.length > 0 && matches.every(({ option }) => option === matches[0]!.option)
        const conclude = (): MaybePromise<Draft> =>
          isCertain
            ? readAs(matches[0]!)
            : after(this.#fallback(raw, place, role), (found) => found ?? this.#refuse(place, tagPlace, tags))
        return isMissing && raw instanceof Tree
          ? after(this.#absence(raw, place, role), (none) => none ?? conclude())
          : conclude()
      },
    )
  }

  /** Under zod's `unionFallback`, a branch that fits though no tag names it. */
  #fallback(raw: unknown, place: Place, role: Role): MaybePromise<Draft | undefined> {
    if (this.shape.mode !== 'fallback' || !isObject(raw)) return undefined
    const options = this.shape.options.map((option) => this.readers.of(option))
    return after(
      place.once(this.shape, raw, () => readBranch(options, raw, place, role)),
      (draft) => (hasWon(draft) ? draft : undefined),
    )
  }

  /**
   * With no discriminator and no field of any branch, as for a part of a form that was left blank, there is no value.
   */
  #absence(raw: Tree, place: Place, role: Role): MaybePromise<Draft | undefined> {
    // Each branch may hold this union again, which would be read once for every branch of every level above it.
    const dry = place.within({ isDryRun: true })
    const drafts = dry.once(this, raw, () => mapAll(this.#tags, ({ option }) => option.read(raw, dry, 'field')))
    return after(drafts, (all) => {
      const { presence } = all.reduce((most, draft) => (draft.presence > most.presence ? draft : most))
      const isAbsent = isRequired(this.type)
        ? role !== 'whole' && presence === Presence.UNSENT
        : presence < Presence.FILLED
      return isAbsent ? nothing(place, presence === Presence.BLANK ? presence : Presence.UNSENT) : undefined
    })
  }

  #refuse(place: Place, tagPlace: Place, tags: readonly Draft[]): Draft {
    const faults = tags.flatMap((tag) => (tag.kind === 'failure' ? tag.faults : []))
    const telling = faults.find((fault) => isRefusal(fault) || fault.code === 'malformed')
    if (telling) return failure(place, [telling])
    const shape = {
      kind: 'choice',
      values: [...new Set(this.#tags.flatMap(({ values }) => values))] as Literal[], // a null among them is only listed
      names: new Map(),
    } as const
    const anyTag = tagPlace.as({ ...tagPlace.type, shape })
    const badTag = tags.every(({ kind }) => kind === 'nothing')
      ? failureAt(anyTag, { code: 'required' })
      : mismatch(anyTag, new Choices(shape.values, shape.names).refusal, rejectable(tagPlace.sent))
    return failure(place, badTag.faults, tagPlace.isDisallowed ? undefined : Presence.FILLED)
  }
}

/** A branch may itself be a union, with a tag for each of its own branches. */
function tagFieldsOf(option: Reader, name: string): Tag[] {
  const types = branchesOf(option.type).flatMap((object) => childOf(object, name) ?? [])
  return types.map((type) => {
    const values = branchesOf(type).flatMap(({ shape }) => (shape.kind === 'choice' ? shape.values : []))
    return { option, type, values: type.nullable ? [...values, null] : values }
  })
}
