import type { Conversion } from '../conversion/converter.js'
import { editingAt, Editors } from '../editing/precedence.js'
import { trimmed } from '../formats/structural.js'
import { describedAs, type Editing, type Editor } from '../types/editor.js'
import type { TypeInfo } from '../types/type-info.js'
import { Place } from '../walk/place.js'
import { Walk, type Site } from '../walk/walk.js'
import { spell } from './print.js'

/** How the parts of one argument or answer travel, hooks aside. A part is known by its type and its field. */
export class Wire {
  constructor(private readonly site: Site) {}

  /** The way of reading text that wins. Undefined stands for the built-in one. */
  editingOf(type: TypeInfo, field: string): Editing | undefined {
    const editing = editingAt(this.#placeOf(type, field))
    // Trimmed text keeps all its rules.
    return editing?.editor === trimmed() ? undefined : editing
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

  /** What goes into a type, as the JSON data that binds to it. Undefined where no editor prints it. */
  spell(type: TypeInfo, field: string, value: unknown): unknown {
    return spell(value, this.#placeOf(type, field))
  }

  #placeOf(type: TypeInfo, name: string): Place {
    return Place.root(new Walk({ ...this.site, name }), type)
  }
}
