import { getOrCreate } from '../support/cache.js'
import { shownValue } from '../support/text.js'
import { isWireName } from './annotations.js'
import type { TypeInfo } from './type-info.js'

/** How the program's field names are spelt on the wire. */
export type NamingOption = 'snake_case' | 'kebab-case' | 'PascalCase' | 'none' | ((name: string) => string)

/** Between `user` and `ID`, and between `HTML` and `Body`, but not within the plural `IDs`. */
const WORD_BOUNDARY =
  /(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}(?!s(?!\p{Ll}))\p{Ll})|(?<=[\p{L}\d])_(?=[\p{L}\d])/u

const SPELLINGS = {
  snake_case: (name: string) => name.split(WORD_BOUNDARY).join('_').toLowerCase(),
  'kebab-case': (name: string) => name.split(WORD_BOUNDARY).join('-').toLowerCase(),
  PascalCase: (name: string) =>
    name
      .split(WORD_BOUNDARY)
      .map((word) => word.replace(/^\p{Ll}/u, (first) => first.toUpperCase()))
      .join(''),
}

/** One way of getting from a field's name to its name on the wire. There is one instance for each, so it can key a cache. */
export class Naming {
  /** For what the program supplies and for configuration, which have no wire. */
  static readonly PROGRAM = new Naming(undefined)
  /** Only `named()` respells. */
  static readonly NONE = new Naming((name) => name)
  static readonly #known = new WeakMap<object, Naming>()

  private constructor(private readonly spell: ((name: string) => string) | undefined) {}

  static of(option: NamingOption): Naming {
    if (option === 'none') return Naming.NONE
    const spell = typeof option === 'string' && Object.hasOwn(SPELLINGS, option) ? SPELLINGS[option] : option
    if (typeof spell !== 'function') {
      throw new TypeError("`naming` must be 'snake_case', 'kebab-case', 'PascalCase', 'none' or a function of a name.")
    }
    return getOrCreate(Naming.#known, spell, () => new Naming(spell))
  }

  /** How a key that no schema declares would be spelt if it were a field. */
  aliasOf(key: string): string | undefined {
    const alias = this.spell?.(key)
    return typeof alias === 'string' && alias !== key ? alias : undefined
  }

  /** For a field, or a key of a signature, that has this type. */
  wireNameOf(name: string, type: TypeInfo): string {
    if (!this.spell) return name
    const wireName = type.wireName ?? this.spell(name)
    if (wireName === name || isWireName(wireName)) return wireName
    throw new TypeError(`\`naming\` must give a name, but gave ${shownValue(wireName)} for "${name}".`)
  }
}
