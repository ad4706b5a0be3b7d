import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { controller, derive, from, respond, route, type FormState, type Route } from 'argbind'
import { Eta } from 'eta'
import { COUNTRIES, INTERESTS, LANGUAGES, PHONE_KINDS } from './forms.js'
import type { Member } from './members.js'

interface PageData {
  form: FormState
  member?: Member
  notice?: string | undefined
}

const eta = new Eta({ views: fileURLToPath(new URL('../views', import.meta.url)), cache: true })

const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': "default-src 'self'; img-src 'self' data:",
}

/** A function that answers with a page in the request's language, and has the browser remember that language. */
export const page = derive({ locale: from.locale(), say: from.messages() }, ({ locale, say }) => {
  const headers = { ...PAGE_HEADERS, 'set-cookie': `language=${locale}; Path=/; Max-Age=31536000; SameSite=Lax` }
  return (view: 'signup' | 'profile', data: PageData) => {
    const html = eta.render(view, { ...data, locale, say, choices: choicesIn(locale, say) })
    return respond(html, { status: data.form.errors.length > 0 ? 422 : 200, headers })
  }
})

type Choice = [value: string, label: string | undefined]

function choicesIn(locale: string, say: (key: string) => string): Record<string, Choice[]> {
  const countries = new Intl.DisplayNames(locale, { type: 'region' })
  const languages = new Intl.DisplayNames(locale, { type: 'language' })
  return {
    countries: COUNTRIES.map((code) => [code, countries.of(code)]),
    languages: LANGUAGES.map((code) => [code, languages.of(code)]),
    phoneKinds: PHONE_KINDS.map((kind) => [kind, say(kind)]),
    interests: INTERESTS.map((interest) => [interest, say(interest)]),
  }
}

function asset(name: string, type: string): Route {
  const content = readFileSync(new URL(`../public/${name}`, import.meta.url))
  return route.get(`/${name}`, {}, () => respond(content, { headers: { 'content-type': `${type}; charset=utf-8` } }))
}

export const assets = controller({ routes: [asset('style.css', 'text/css'), asset('rows.js', 'text/javascript')] })
