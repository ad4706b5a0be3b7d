import { HttpError } from '../errors/errors.js'
import { Mismatch } from '../formats/mismatch.js'
import { Text, Tree } from '../input/sent.js'
import { remember } from '../support/cache.js'
import { isThenable } from '../support/maybe-promise.js'
import { isObject } from '../support/objects.js'
import type { Entity } from '../types/annotations.js'
import { Invalid } from '../types/checker.js'
import type { Editing, EditorContext } from '../types/editor.js'
import { looksLike } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'
import { PENDING, Thrown } from './calls.js'
import { refuseThrown } from './editors.js'
import { FAILED } from './fault.js'
import { Reader, type Readers, type Role } from './reader.js'
import { exactSpelling } from './scalar.js'
import { readEdited, UNEDITED } from './structure.js'
import type { Walk } from './walk.js'

/** Reads an id and loads what it stands for. */
export class EntityReader extends Reader {
  readonly #entity: Entity
  readonly #id: Reader

  constructor(type: TypeInfo, readers: Readers, entity: Entity) {
    super(type, readers)
    this.#entity = entity
    this.#id = readers.of(entity.id)
  }

  convert(raw: unknown, walk: Walk, _: Role, editing: Editing | undefined): unknown {
    const edited = readEdited(this, raw, walk, editing)
    if (edited !== UNEDITED) return edited
    if (this.#isGivenWhole(raw, walk)) {
      walk.meet(true)
      return this.#entity.loaded.add(raw)
    }
    const sent =
      walk.json && typeof raw === 'number' && this.#id.type.shape.kind !== 'number' ? exactSpelling(raw, walk) : raw
    if (sent instanceof Mismatch) return walk.mismatch(this.type, sent, raw)
    const draft = this.#id.read(sent, walk, 'element')
    if (draft === undefined || draft === '' || draft === FAILED) return draft === FAILED ? FAILED : undefined

    const id = walk.call(this.#id, raw, () => this.#id.checker.check(draft, walk))
    if (id instanceof Invalid) {
      return walk.refuse({
        code: id.issues[0]!.code,
        type: this.#id.type,
        message: id.issues[0]!.message,
        details: id.issues[0]!,
        rejectedValue: draft,
      })
    }
    const found = id === PENDING || id instanceof Thrown ? id : walk.call(this, raw, () => this.#load(id, walk))
    if (found instanceof Thrown) return refuseThrown(this.type, new Thrown(found.error, true), draft, walk)
    if (found !== undefined) return found === PENDING ? FAILED : this.#entity.loaded.add(found)
    const { source } = walk.site
    const isInPath = source === 'path' || (source === 'model' && walk.request?.path(walk.field) !== undefined)
    const status = isInPath ? 404 : undefined
    return walk.refuse({
      code: 'notFound',
      type: this.type,
      english: `names no ${this.#entity.name} that exists`,
      rejectedValue: draft,
      status,
    })
  }

  #isGivenWhole(raw: unknown, walk: Walk): boolean {
    const isSent = raw instanceof Text || raw instanceof Tree || Array.isArray(raw)
    return walk.site.trusted && !walk.json && isObject(raw) && !isSent && !looksLike(this.#id.type, raw)
  }

  /** Each id is loaded once per request, whichever argument asks, and authorised for each place. */
  #load(id: unknown, walk: Walk): unknown {
    const loaded = remember(walk.entities, this.#entity, () => new Map())
    const context = walk.editorContext(this.type)
    const key = isObject(id) ? (this.readers.spell(id, walk) ?? JSON.stringify(id)) : id
    if (!loaded.has(key)) {
      const { fields } = walk.limits
      if (loaded.size >= fields) {
        throw new HttpError(400, `There are more than ${fields} ids of ${this.#entity.name} (limit "fields")`)
      }
      const found = this.#entity.find(id, context)
      loaded.set(key, isThenable(found) ? Promise.resolve(found) : found)
    }
    return authorized(this.#entity, loaded.get(key), context)
  }
}

function authorized(entity: Entity, loading: unknown, context: EditorContext): unknown {
  return after(loading, (found) => {
    if (found === null || found === undefined) return undefined
    return after(entity.authorize ? entity.authorize(found, context) : true, (allowed) => {
      if (!allowed) throw new HttpError(403, `Access to this ${entity.name} is not allowed`)
      return found
    })
  })
}

function after(result: unknown, next: (value: unknown) => unknown): unknown {
  return isThenable(result) ? Promise.resolve(result).then(next) : next(result)
}
