import { FormatError } from '../errors/errors.js'

/** Why text was refused. It is returned, not thrown, since building an Error costs more than a whole request's binding. */
export class Mismatch {
  constructor(
    readonly message: string,
    /** Shown beside the message in other languages. */
    readonly example = '',
  ) {}
}

/** For the public `parse` of a format, which throws as any editor does. */
export function orThrow<T>(result: T | Mismatch): T {
  if (result instanceof Mismatch) throw new FormatError(result.message, result.example)
  return result
}

const NOUNS: Readonly<Record<string, string>> = {
  string: 'text',
  int: 'an integer',
  bigint: 'an integer',
  boolean: 'true or false',
  array: 'a list',
  set: 'a list',
  tuple: 'a list',
  object: 'an object',
  record: 'an object',
  map: 'an object',
}

export function nounFor(typeName: string): string {
  return Object.hasOwn(NOUNS, typeName) ? NOUNS[typeName]! : `a valid ${typeName}`
}
