import type { ArgumentResolver, Scope } from '@argbind/core'
import { checkLocale, checkTimeZone, Converters, type AppSettings } from '@argbind/core/client'
import { Naming } from '@argbind/core/types'

/** The options that shape the wire. Core's Environment adds up all the others too, with the server's code for them. */
export interface WireSettings {
  readonly naming: Naming
  readonly strict: boolean
  readonly converters: Converters
  /** Innermost first. */
  readonly resolvers: readonly ArgumentResolver[]
  readonly locales: readonly string[]
  readonly timeZone: string
}

/** `inner` are the levels around a route, outermost first. */
export function wireSettingsOf(options: Scope & AppSettings, inner: readonly Scope[]): WireSettings {
  const levels = [options, ...inner]
  return {
    naming: Naming.of(levels.findLast(({ naming }) => naming !== undefined)?.naming ?? 'none'),
    strict: levels.findLast(({ strict }) => strict !== undefined)?.strict ?? false,
    converters: levels.reduce((outer, { converters }) => outer.within(converters), Converters.NONE),
    resolvers: levels.toReversed().flatMap(({ resolvers = [] }) => resolvers),
    locales: options.locales?.map(checkLocale) ?? ['en-US'],
    timeZone: checkTimeZone(options.timeZone ?? 'UTC'),
  }
}
