import { BindingContext, type BindingConfig } from '../context/binding-context.js'
import { Place } from '../context/place.js'
import type { Conversion } from '../conversion/converter.js'
import { editingAt, Editors } from '../editing/precedence.js'
import { attempt } from '../errors/errors.js'
import { trimmed } from '../formats/structural.js'
import { describedAs, type Editing, type Editor } from '../types/editor.js'
import { namingProblemOf } from '../types/fields.js'
import type { Naming } from '../types/naming.js'
import type { TypeInfo } from '../types/type-info.js'
import { EXAMPLE_JSON, RESPONSE_JSON } from './json.js'
import { Unwritable, type Json } from './notation.js'
import { printingAt } from './scalars.js'
import { writingProblemOf } from './writable.js'
import { writersFor } from './writers.js'

/** Tells a document which editor reads or prints each part of one argument or response, hooks aside. */
export class EditorLookup {
  constructor(
    private readonly config: BindingConfig,
    private readonly use: 'argument' | 'change' | 'response',
  ) {}

  get naming(): Naming {
    return this.config.naming
  }

  get isResponse(): boolean {
    return this.use === 'response'
  }

  /** A field that is not sent keeps its stored value, as under `onto`. */
  get isChange(): boolean {
    return this.use === 'change'
  }

  /** For the parts of a change that are replaced whole. */
  get whole(): EditorLookup {
    return new EditorLookup(this.config, 'argument')
  }

  /** The editing that wins: for a response, only one that writes. Undefined stands for the built-in way. */
  editingOf(type: TypeInfo, field: string): Editing | undefined {
    const editing = (this.isResponse ? printingAt : editingAt)(this.#placeOf(type, field))
    const writes = editing?.editor?.print !== undefined || editing?.json === true || type.shape.kind === 'instance'
    // Trimmed text keeps all its rules.
    return editing?.editor === trimmed() || (this.isResponse && !writes) ? undefined : editing
  }

  /** Whether it is sent as one text, whatever parts it has. */
  isOneText(type: TypeInfo, field: string): boolean {
    const editing = this.editingOf(type, field)
    return editing?.editor !== undefined || editing?.json === true || editing?.csv === true
  }

  /** The converters that read it from other types than text. */
  sourcesOf(type: TypeInfo, field: string): Conversion[] {
    const place = this.#placeOf(type, field)
    return Editors.of(type, this.config.converters).fromOtherTypes(place, editingAt(place))
  }

  /** What a built-in editor reads, as 'an absolute URL'. */
  phraseOf(editor: Editor<unknown, unknown>): string | undefined {
    return Reflect.get(editor, describedAs)
  }

  /** What goes into a type, as the JSON data that binds to it. Undefined where it cannot be written so. */
  spell(type: TypeInfo, field: string, value: unknown): Json | undefined {
    const write = writersFor(this.config.converters, this.isResponse ? RESPONSE_JSON : EXAMPLE_JSON).ofInput(type, true)
    const written = attempt(() => write(value, this.#placeOf(type, field)))
    return written instanceof Unwritable || written instanceof Error ? undefined : written
  }

  writingProblemOf(type: TypeInfo): string | undefined {
    return namingProblemOf(type, this.naming) ?? writingProblemOf(type, (part, field) => this.#placeOf(part, field))
  }

  #placeOf(type: TypeInfo, name: string): Place {
    return Place.root(new BindingContext({ ...this.config, name }), type)
  }
}
