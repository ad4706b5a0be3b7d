import { Mismatch } from '../formats/mismatch.js'
import { isIndex } from '../input/property-path.js'
import { Malformed, RESET, Text, Tree } from '../input/sent.js'
import { isBlank } from '../support/text.js'
import type { Editing } from '../types/editor.js'
import { withoutRefused } from './pruning.js'
import { Reader, type Role } from './reader.js'
import { readEdited, UNEDITED } from './structure.js'
import type { Walk } from './walk.js'

const NO_PATH = new Mismatch('must be either a value or an object with well-formed keys')

/** Reads `z.unknown()`, `z.json()` and the input of a preprocessor: text stays text, and keys become plain data. */
export class AnyReader extends Reader {
  convert(raw: unknown, walk: Walk, _: Role, editing: Editing | undefined): unknown {
    const edited = readEdited(this, raw, walk, editing)
    if (edited !== UNEDITED) return edited
    const problems: unknown[] = []
    const data = walk.json ? raw : dataOf(raw, problems)
    if (problems.length > 0) {
      return problems[0] instanceof Malformed
        ? this.read(problems[0], walk, 'field')
        : walk.mismatch(this.type, NO_PATH, undefined)
    }
    if (walk.gate) return withoutRefused(data, walk.gate, walk)
    const isEmpty = typeof data === 'string' && isBlank(data) && !walk.json
    walk.meet(!isEmpty)
    // A preprocessor such as Number would make 0 of empty text.
    return isEmpty && (this.type.piped || (data === '' && this.type.defaultValue)) ? undefined : data
  }
}

function dataOf(raw: unknown, problems: unknown[]): unknown {
  if (raw instanceof Text) return raw.text
  if (raw instanceof Malformed) return void problems.push(raw)
  if (Array.isArray(raw)) return raw.map((each) => dataOf(each, problems))
  if (!(raw instanceof Tree)) return raw === RESET ? undefined : raw
  const fields = raw.fields()
  if (fields && ![...fields.keys()].every(isIndex)) {
    // What only markers and stand-ins lead to was never sent.
    const sent = [...fields].filter(([name]) => name !== '__proto__' && raw.markedBy(name) !== name)
    return Object.fromEntries(sent.map(([name, part]) => [name, dataOf(part, problems)]))
  }
  const scalar = raw.scalar()
  if (scalar !== undefined && scalar !== RESET) return dataOf(scalar, problems)
  if (fields?.size === 0) return {}
  const items = raw.items(() => false)
  if (!items || items.appended.includes(raw)) return void problems.push(raw)
  return dataOf([...items.indexed.map(([, part]) => part), ...items.loose, ...items.appended], problems)
}
