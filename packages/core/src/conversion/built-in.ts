import { FormatError } from '../errors/errors.js'
import { temporalClassOf, temporalEditor } from '../formats/temporal.js'
import { describedAs, type Editing } from '../types/editor.js'
import type { TypeInfo } from '../types/type-info.js'

const url = {
  parse(text: string): URL {
    if (!URL.canParse(text)) {
      throw new FormatError('must be an absolute URL, such as https://example.com/a', 'https://…')
    }
    return new URL(text)
  },
  print: (value: URL): string => value.href,
  [describedAs]: 'an absolute URL',
}

const locale = {
  parse(text: string): Intl.Locale {
    try {
      return new Intl.Locale(text.replaceAll('_', '-'))
    } catch {
      throw new FormatError('must be a language tag, such as en or pt-BR', 'pt-BR')
    }
  },
  print: (value: Intl.Locale): string => value.toString(),
  [describedAs]: 'a language tag',
}

/** The editor that a class brings along: its static `parse`, or ours for the standard classes. */
export function editingOfClass({ shape, class: type }: TypeInfo): Editing | undefined {
  if (shape.kind !== 'instance' || type === undefined) return undefined
  if (type === URL) return { editor: url } as Editing // only text and URLs reach it
  if (type === Intl.Locale) return { editor: locale } as Editing // only text and locales reach it
  const temporal = temporalClassOf(type)
  if (temporal) return { editor: temporalEditor(temporal) } as Editing // only text and its own values reach it
  if (!('parse' in type) || typeof type.parse !== 'function') return undefined
  const { parse } = type
  return { editor: { parse: (text) => parse.call(type, text) } }
}
