/**
 * All that our own errors say in one language. Each is the rest of a sentence about a field, and `#` stands for what
 * is filled in. A unit has its singular and its plural around a bar.
 */
export interface Phrases {
  readonly required: string
  readonly invalid: string
  readonly unknownField: string
  readonly notFound: string
  readonly notAllowed: string
  readonly repeated: string
  readonly mustBe: string
  readonly mustHave: string
  readonly oneOf: string
  readonly fileType: string
  readonly pattern: string
  readonly multipleOf: string
  readonly anyType: string
  readonly onlyOneType: string
  /** Follows a sentence. */
  readonly example: string
  /** Follows a sentence about a row of a file. */
  readonly line: string
  /** Each follows a sentence, and says why a value was refused. */
  readonly causes: Readonly<Record<'file' | 'json' | 'comma', string>>
  /** Whole sentences for an entity that is forbidden or missing. English has none here, since it names the entity. */
  readonly refusals?: Readonly<Record<number, string>>
  /** At least, more than, at most, less than, and exactly. */
  readonly amounts: readonly [string, string, string, string, string]
  /** The same five, as whole sentences about a number. */
  readonly numbers: readonly [string, string, string, string, string]
  /** The first four, as whole sentences about a date. */
  readonly dates: readonly [string, string, string, string]
  readonly units: Readonly<Record<'character' | 'element' | 'key' | 'byte', string>>
  readonly nouns: Readonly<Record<Noun, string>>
}

export type Noun =
  'text' | 'integer' | 'number' | 'boolean' | 'date' | 'time' | 'list' | 'object' | 'file' | 'email' | 'url' | 'uuid'
