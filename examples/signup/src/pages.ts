import { controller, DataBinder, entity, from, HttpError, respond, route, withResult, type Controller } from 'argbind'
import { z } from 'zod'
import { Profile, Signup } from './forms.js'
import type { Members } from './members.js'
import { LOCALES } from './texts.js'
import { page, redirect } from './views.js'

/** The language is in the path, so that a form is always read in the language that it was shown in. */
const locale = from.path(z.enum(LOCALES))

export function pages(members: Members): Controller {
  const member = from.path(
    entity({ name: 'Member', id: z.uuid(), find: (id) => members.find(id), idOf: ({ id }) => id }),
  )
  const links = from.links()

  const showSignup = route.get('/signup', { locale }, ({ locale }) => {
    const form = DataBinder.of(Signup, { locale }).formOf()
    return page('signup', { locale, form })
  })

  const signUp = route.post(
    '/signup',
    { locale, links, form: withResult(from.form(Signup)) },
    ({ locale, links, form }) => {
      if (!form.ok) return page('signup', { locale, form }, 422)
      const member = members.add(form.value.email, form.value)
      return redirect(links(showProfile, { locale, member, notice: 'welcome' }))
    },
    {
      initBinder: {
        form: (binder) =>
          binder.addValidator(Signup, ({ email }, errors) => {
            if (members.hasEmail(email)) errors.rejectValue('email', 'taken')
          }),
      },
    },
  )

  const showProfile = route.get(
    '/members/:member',
    { locale, member, notice: from.query(z.enum(['welcome', 'saved']).optional()) },
    ({ locale, member, notice }) => {
      const form = DataBinder.of(Profile, { locale }).formOf(member.profile)
      return page('profile', { locale, form, member, notice })
    },
  )

  const saveProfile = route.post(
    '/members/:member',
    { locale, member, links, form: withResult(from.form(Profile)) },
    ({ locale, member, links, form }) => {
      if (!form.ok) return page('profile', { locale, form, member }, 422)
      member.profile = { ...form.value, photo: form.value.photo ?? member.profile.photo }
      return redirect(links(showProfile, { locale, member, notice: 'saved' }))
    },
  )

  const showPhoto = route.get('/members/:member/photo', { member }, async ({ member }) => {
    const { photo } = member.profile
    if (!photo) throw new HttpError(404, 'This member has no photo.')
    // The type is the sender's claim, so the browser must not look for another in the bytes.
    const headers = { 'content-type': photo.type, 'x-content-type-options': 'nosniff', 'cache-control': 'no-store' }
    return respond(Buffer.from(await photo.arrayBuffer()), { headers })
  })

  const inLanguage = controller({
    path: '/:locale',
    before: (request) => {
      if (!LOCALES.some((known) => known === request.path('locale'))) throw new HttpError(404, 'There is no such page.')
    },
    initBinder: (binder, request) => binder.setLocale(request.path('locale') ?? request.locale),
    routes: [showSignup, signUp, showProfile, saveProfile, showPhoto],
  })
  const home = route.get('/', { locale: from.locale() }, ({ locale }) => redirect(`/${locale}/signup`))

  return controller({ routes: [home, inLanguage] })
}
