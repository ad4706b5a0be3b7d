import type { Conversion } from '../conversion/converter.js'
import { editingAt, Editors } from '../editing/precedence.js'
import { attempt } from '../errors/errors.js'
import { trimmed } from '../formats/structural.js'
import { describedAs, type Editing, type Editor } from '../types/editor.js'
import type { TypeInfo } from '../types/type-info.js'
import { Place } from '../context/place.js'
import { Walk, type Site } from '../context/binding-context.js'
import { ANSWER_JSON, EXAMPLE_JSON } from './json.js'
import { Unfit, type Json } from './notation.js'
import { printingAt } from './scalars.js'
import { writingProblemOf } from './writable.js'
import { writersFor } from './writers.js'

/** How the parts of one argument or answer travel, hooks aside. A part is known by its type and its field. */
export class Wire {
  constructor(
    private readonly site: Site,
    private readonly use: 'argument' | 'change' | 'answer',
  ) {}

  get isAnswer(): boolean {
    return this.use === 'answer'
  }

  /** A field that is not sent keeps its stored value, as under `onto`. */
  get isChange(): boolean {
    return this.use === 'change'
  }

  /** For the parts of a change that are replaced whole. */
  get whole(): Wire {
    return new Wire(this.site, 'argument')
  }

  /** The editing that wins: for an answer, only one that writes. Undefined stands for the built-in way. */
  editingOf(type: TypeInfo, field: string): Editing | undefined {
    const editing = (this.isAnswer ? printingAt : editingAt)(this.#placeOf(type, field))
    const writes = editing?.editor?.print !== undefined || editing?.json === true || type.shape.kind === 'instance'
    // Trimmed text keeps all its rules.
    return editing?.editor === trimmed() || (this.isAnswer && !writes) ? undefined : editing
  }

  /** Whether it is sent as one text, whatever parts it has. */
  isOneText(type: TypeInfo, field: string): boolean {
    const editing = this.editingOf(type, field)
    return editing?.editor !== undefined || editing?.json === true
  }

  /** The converters that read it from other types than text. */
  sourcesOf(type: TypeInfo, field: string): Conversion[] {
    const place = this.#placeOf(type, field)
    return Editors.of(type, this.site.converters).fromOtherTypes(place, editingAt(place))
  }

  /** What a built-in editor reads, as 'an absolute URL'. */
  phraseOf(editor: Editor<unknown, unknown>): string | undefined {
    return Reflect.get(editor, describedAs)
  }

  /** What goes into a type, as the JSON data that binds to it. Undefined where it cannot be written so. */
  spell(type: TypeInfo, field: string, value: unknown): Json | undefined {
    const write = writersFor(this.site.converters, this.isAnswer ? ANSWER_JSON : EXAMPLE_JSON).ofInput(type, true)
    const written = attempt(() => write(value, this.#placeOf(type, field)))
    return written instanceof Unfit || written instanceof Error ? undefined : written
  }

  writingProblemOf(type: TypeInfo): string | undefined {
    return writingProblemOf(type, (part, field) => this.#placeOf(part, field))
  }

  #placeOf(type: TypeInfo, name: string): Place {
    return Place.root(new Walk({ ...this.site, name }), type)
  }
}
