import type { Converter, Type, Value } from '@argbind/core'
import { namesIn, RawBinder } from '@argbind/core/config'
import { describe, type TypeInfo } from '@argbind/core/types'
import { Arranger, threw, type Tools } from './arranger.js'
import { bindRaw, type Outcome } from './binding.js'
import { ConfigError, type ConfigFault } from './config-error.js'
import { followsUnderscore, isEnd, keyUnder } from './keys.js'
import { Ledger } from './ledger.js'
import { Fit, Matcher } from './matching.js'
import { Placeholders } from './placeholders.js'
import { faultsOf } from './report.js'
import type { Setting } from './setting.js'
import { ENVIRONMENT, readSource } from './sources.js'

/** Where a configuration comes from, and how it is read. */
export interface ConfigOptions {
  /** Objects, `process.env`, and paths of .env, .properties, JSON or YAML files. Later ones win, field by field. */
  sources: readonly (Record<string, unknown> | string)[]
  /** Only keys under it bind: with 'app', `app.port` and `APP_PORT`. None unless set. */
  prefix?: string
  /** Editors by type, as in the binder's options. */
  converters?: readonly Converter[]
}

/**
 * Fills a schema from files, objects and the environment, with the conversions that requests use.
 * Throws one ConfigError, which lists every fault with its key and source and holds no value.
 *
 * @example
 * const Config = z.object({ port: z.int().default(3000), maxWait: format(z.number(), durationFormat()) })
 * const config = bindConfig(Config, { prefix: 'app', sources: ['app.yaml', process.env] })
 */
export function bindConfig<T extends Type>(type: T, options: ConfigOptions): Value<T> {
  if (!Array.isArray(options?.sources)) {
    throw new TypeError("bindConfig needs a list of sources, as in { sources: ['app.yaml', process.env] }.")
  }
  const root = describe(type)
  const prefix = (options.prefix ?? '').replace(/[._]+$/, '')
  const binder = new RawBinder(options.converters)
  const sources = options.sources.map(readSource)
  const all = sources.flatMap(({ settings }) => settings)
  const tools = { binder, matcher: new Matcher(binder), placeholders: new Placeholders(all) }
  const { outcome, faults } = bindSettings(root, settingsFor(root, prefix, all, tools.matcher), prefix, tools)

  const unreadable = sources.flatMap((source) => source.faults)
  // What seems to be missing may well be in the file that could not be read.
  const lostFile = sources.some((source) => source.faults.length > 0 && source.settings.length === 0)
  const certain = lostFile ? faults.filter(({ code, origins }) => code !== 'required' || origins.length > 0) : faults
  if (unreadable.length > 0 || faults.length > 0) throw new ConfigError([...unreadable, ...certain])
  return outcome.value as Value<T> // it has passed the schema that T was inferred from
}

/** The settings that are meant for the type, with the prefix taken off their keys. */
function settingsFor(root: TypeInfo, prefix: string, all: readonly Setting[], matcher: Matcher): Setting[] {
  const path = namesIn(prefix)
  if (!path) throw new TypeError(`The prefix "${prefix}" is no key. Use one such as 'app' or 'my-app.mail'.`)
  return all.flatMap((setting) => {
    const key = keyUnder(path, setting.key)
    if (!key) return []
    // Most of the environment is meant for other programs: USER is not the group `user`, nor APP the prefix.
    const keepsUndeclared = setting.origin.source === ENVIRONMENT && (path.length === 0 || isEnd(key))
    const fit = matcher.fit(root, key)
    const isForeign = keepsUndeclared ? fit < Fit.KEYED : fit <= Fit.IGNORED && followsUnderscore(key)
    return isForeign ? [] : { ...setting, key }
  })
}

function bindSettings(
  root: TypeInfo,
  settings: readonly Setting[],
  prefix: string,
  tools: Tools,
  locatesThrows = false,
): { outcome: Outcome; faults: ConfigFault[] } {
  const ledger = new Ledger(prefix)
  const raw = new Arranger(tools, ledger, locatesThrows).arrange([root], settings, [])
  const outcome = bindRaw(tools.binder, root, raw)
  const faults = [...ledger.strays, ...faultsOf(outcome.faults, ledger)]
  if (outcome.thrown === undefined) return { outcome, faults }

  const located = locatesThrows ? [] : bindSettings(root, settings, prefix, tools, true).faults
  if (located.length > 0) return { outcome, faults: located }
  return { outcome, faults: [...faults, ledger.fault([], 'custom', threw(outcome.thrown), [])] }
}
