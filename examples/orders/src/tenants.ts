import { argumentOf, dateFormat, derive, from, HttpError, type InitBinderHook } from 'argbind'
import { z } from 'zod'
import { findTenantByToken } from './store.js'

/** Whoever has signed in. As credentials, it is checked before anything else is read or loaded. */
export const tenant = derive(
  { authorization: from.header(z.string().optional()) },
  ({ authorization = '' }) => {
    const found = findTenantByToken(/^Bearer (.+)$/i.exec(authorization)?.[1] ?? '')
    if (!found) throw new HttpError(401, 'Sign in with a token.', { headers: { 'www-authenticate': 'Bearer' } })
    return found
  },
  {
    security: {
      name: 'token',
      scheme: { type: 'http', scheme: 'bearer', description: 'Try `eu-token` or `us-token`.' },
    },
    responses: { 401: z.void().describe('The token is missing or unknown.') },
  },
)

/** Each tenant may write dates its own way: in the query, in a form, in JSON and in XML. */
export const tenantDates: InitBinderHook = async (binder, request) => {
  const { datePattern } = await argumentOf(request, tenant)
  binder.registerCustomEditor(Date, dateFormat([datePattern, 'iso']))
}
