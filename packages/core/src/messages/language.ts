import { z } from 'zod'
import { boundedCache } from '../support/cache.js'
import { GERMAN } from './languages/de.js'
import { ENGLISH } from './languages/en.js'
import { SPANISH } from './languages/es.js'
import { FRENCH } from './languages/fr.js'
import { JAPANESE } from './languages/ja.js'
import { PORTUGUESE } from './languages/pt.js'
import { SIMPLIFIED_CHINESE } from './languages/zh-hans.js'
import { TRADITIONAL_CHINESE } from './languages/zh-hant.js'
import type { Phrases } from './phrases.js'

/** Who has words in a locale: we, zod, both or neither. zod's English is left out, since it is the last resort. */
export interface Language {
  readonly phrases: Phrases | undefined
  readonly zod: z.core.$ZodErrorMap | undefined
}

const OURS = new Map([
  ['de', GERMAN],
  ['en', ENGLISH],
  ['es', SPANISH],
  ['fr', FRENCH],
  ['ja', JAPANESE],
  ['pt', PORTUGUESE],
  ['zhCN', SIMPLIFIED_CHINESE],
  ['zhTW', TRADITIONAL_CHINESE],
])

const ZOD_NAMES = new Map([
  ['zh-Hans', 'zhCN'],
  ['zh-Hant', 'zhTW'],
  ['nb-Latn', 'no'],
  ['nn-Latn', 'no'],
])

export const languageOf = boundedCache((locale): Language => {
  const { language, region = '', script } = new Intl.Locale(locale).maximize()
  const name = ZOD_NAMES.get(`${language}-${script}`) ?? language
  const known = new Map(Object.entries(z.locales))
  const zod = name === 'en' ? undefined : (known.get(language + region) ?? known.get(name))?.().localeError
  return { zod, phrases: OURS.get(name) ?? (zod ? undefined : ENGLISH) }
})
