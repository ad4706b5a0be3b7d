import {
  controller,
  derive,
  entity,
  formOf,
  from,
  HttpError,
  onto,
  redirect,
  respond,
  route,
  withResult,
  type Controller,
} from 'argbind'
import { z } from 'zod'
import { Profile, Signup } from './forms.js'
import type { Members } from './members.js'
import { LOCALES } from './texts.js'
import { page } from './views.js'

export function pages(members: Members): Controller {
  const member = from.path(
    entity({ name: 'Member', id: z.uuid(), find: (id) => members.find(id), idOf: ({ id }) => id }),
  )
  const profile = derive({ member }, ({ member }) => member.profile)
  const links = from.links()

  const showSignup = route.get('/signup', { page, form: formOf(Signup) }, ({ page, form }) => page('signup', { form }))

  const signUp = route.post(
    '/signup',
    { page, links, sent: withResult(from.form(Signup)) },
    ({ page, links, sent }) => {
      const { email } = sent.partial
      const form = email && members.hasEmail(email) ? sent.rejectValue('email', 'taken') : sent
      if (!form.ok) return page('signup', { form })
      return redirect(links(showProfile, { member: members.add(form.value.email, form.value), notice: 'welcome' }))
    },
  )

  const showProfile = route.get(
    '/members/:member',
    { page, member, form: formOf(Profile, profile), notice: from.query(z.enum(['welcome', 'saved']).optional()) },
    ({ page, ...shown }) => page('profile', shown),
  )

  const saveProfile = route.post(
    '/members/:member',
    { page, member, links, form: withResult(onto(profile, from.form(Profile))) },
    ({ page, member, links, form }) => {
      if (!form.ok) return page('profile', { form, member })
      member.profile = form.value
      return redirect(links(showProfile, { member, notice: 'saved' }))
    },
  )

  const showPhoto = route.get('/members/:member/photo', { profile }, ({ profile: { photo } }) => {
    if (!photo) throw new HttpError(404, 'This member has no photo.')
    // The type is the sender's claim, so the browser must not look for another in the bytes.
    const headers = { 'content-type': photo.type, 'x-content-type-options': 'nosniff', 'cache-control': 'no-store' }
    return respond(photo, { headers })
  })

  // The language is in the path, so that a form is always read in the language that it was shown in.
  const inLanguage = controller({
    path: '/:language',
    before: (request) => {
      if (!LOCALES.some((known) => known === request.path('language'))) {
        throw new HttpError(404, 'There is no such page.')
      }
    },
    routes: [showSignup, signUp, showProfile, saveProfile, showPhoto],
  })
  const home = route.get('/', { locale: from.locale() }, ({ locale }) => redirect(`/${locale}/signup`))

  return controller({ routes: [home, inLanguage] })
}
