import { basename } from 'node:path'
import { isObject, isPlainObject } from '@argbind/core/support'
import { entriesOf } from '@argbind/core/types'
import { readDotenv } from './files/dotenv-file.js'
import { readJson } from './files/json-file.js'
import { readProperties } from './files/properties-file.js'
import { readText } from './files/text-file.js'
import { readYaml } from './files/yaml-file.js'
import type { Name } from './keys.js'
import { EMPTY_GROUP, EMPTY_LIST, Source, Unreadable } from './setting.js'

export const ENVIRONMENT = 'the environment'

const FILE_KINDS: readonly (readonly [RegExp, (text: string, source: Source) => void])[] = [
  [/\.ya?ml$/i, readYaml],
  [/\.json$/i, readJson],
  [/\.properties$/i, readProperties],
  [/\.env(?:\.|$)/i, readDotenv],
]

export function readSource(given: Record<string, unknown> | string, rank: number): Source {
  const source = new Source(sourceName(given, rank), rank)
  try {
    if (typeof given === 'string') readFile(given, source)
    else readObject(given, source)
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error
    source.settings.length = 0
    source.refuse(error.message, error.line)
  }
  return source
}

function sourceName(given: unknown, rank: number): string {
  if (given === process.env) return ENVIRONMENT
  if (typeof given === 'string' && given !== '') return given
  if (isObject(given) && !Array.isArray(given) && !(given instanceof URL) && !(given instanceof Promise)) {
    return `sources[${rank}]`
  }
  throw new TypeError(`sources[${rank}] must be an object of settings, or the path of a file as a string.`)
}

function readFile(path: string, source: Source): void {
  const read = FILE_KINDS.find(([pattern]) => pattern.test(basename(path)))?.[1]
  if (!read) throw new Unreadable('is of no known kind; its name must end in .env, .properties, .json, .yaml or .yml')
  read(readText(path), source)
}

function readObject(object: object, source: Source): void {
  const notation = object === process.env ? 'variables' : 'nested'
  const add = (value: unknown, names: readonly Name[]): void => {
    source.visit(names.length)
    const isList = Array.isArray(value) || value instanceof Set
    if (!isList && !isGroup(value)) return source.add(notation, names, { value })
    const parts = definedEntriesOf(value)
    if (parts.length === 0) source.add(notation, names, { value: isList ? EMPTY_LIST : EMPTY_GROUP })
    for (const [name, part] of parts) add(part, [...names, isList ? Number(name) : String(name)])
  }
  for (const [name, value] of definedEntriesOf(object)) add(value, [String(name)])
}

/** A map whose keys are objects has no names to merge by, so it stays one value. */
function isGroup(value: unknown): boolean {
  return value instanceof Map ? ![...value.keys()].some(isObject) : isPlainObject(value)
}

function definedEntriesOf(holder: unknown): (readonly [PropertyKey, unknown])[] {
  return [...entriesOf(holder)].filter(([, value]) => value !== undefined)
}
