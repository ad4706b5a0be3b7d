import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { controller, respond, route, type FormState, type Route } from 'argbind'
import { Eta } from 'eta'
import { COUNTRIES, INTERESTS, LANGUAGES, PHONE_KINDS } from './forms.js'
import type { Member } from './members.js'
import { texts, type Locale } from './texts.js'

interface PageData {
  locale: Locale
  form: FormState
  member?: Member
  notice?: string | undefined
}

const eta = new Eta({ views: fileURLToPath(new URL('../views', import.meta.url)), cache: true })

const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': "default-src 'self'; img-src 'self' data:",
}

export function page(view: 'signup' | 'profile', data: PageData, status = 200): unknown {
  const html = eta.render(view, { ...data, text: texts[data.locale], choices: choicesIn(data.locale) })
  return respond(html, { status, headers: PAGE_HEADERS })
}

export function redirect(location: string): unknown {
  return respond(undefined, { status: 303, headers: { location } })
}

type Choice = [value: string, label: string | undefined]

function choicesIn(locale: Locale): Record<string, Choice[]> {
  const countries = new Intl.DisplayNames(locale, { type: 'region' })
  const languages = new Intl.DisplayNames(locale, { type: 'language' })
  return {
    countries: COUNTRIES.map((code) => [code, countries.of(code)]),
    languages: LANGUAGES.map((code) => [code, languages.of(code)]),
    phoneKinds: PHONE_KINDS.map((kind) => [kind, texts[locale][kind]]),
    interests: INTERESTS.map((interest) => [interest, texts[locale][interest]]),
  }
}

function asset(name: string, type: string): Route {
  const content = readFileSync(new URL(`../public/${name}`, import.meta.url))
  return route.get(`/${name}`, {}, () => respond(content, { headers: { 'content-type': `${type}; charset=utf-8` } }))
}

export const assets = controller({ routes: [asset('style.css', 'text/css'), asset('rows.js', 'text/javascript')] })
