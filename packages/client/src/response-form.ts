import { trimmed } from '@argbind/core'
import { itemTypeOf, printingAt, type Place } from '@argbind/core/client'

/** How the server writes a type of `returns`. It has refused any class that neither prints nor is a stream. */
export function formOf(place: Place): 'empty' | 'text' | 'bytes' | 'json' | 'items' {
  const { type } = place
  if (itemTypeOf(type)) return 'items'
  const editing = printingAt(place)
  const isPrinted =
    editing?.json ||
    (editing?.editor && editing.editor !== trimmed() && (editing.editor.print || type.shape.kind === 'instance'))
  if (type.piped || type.nullable || isPrinted) return 'json'
  if (type.name === 'void' || type.name === 'undefined') return 'empty'
  if (type.shape.kind === 'text') return 'text'
  return type.shape.kind === 'file' || type.shape.kind === 'instance' ? 'bytes' : 'json'
}
