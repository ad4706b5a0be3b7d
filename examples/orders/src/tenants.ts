import { dateFormat, entity, parameter, type ArgumentResolver, type BindRequest, type InitBinderHook } from 'argbind'
import { z } from 'zod'
import { findTenant } from './store.js'

const Tenant = entity({ name: 'tenant', id: z.string(), find: findTenant, idOf: (tenant) => tenant.id })

/** An argument of our own kind. The resolver below supplies its id, and the binder loads it. */
export const currentTenant = parameter('tenant', Tenant)

/** A real service would take this from a verified token, since a client can send any header. */
export function tenantIdOf(request: BindRequest | undefined): string | undefined {
  return request?.header('X-Tenant')
}

export const tenantResolver: ArgumentResolver = {
  supports: ({ kind }) => kind === 'tenant',
  resolve: (_, request) => tenantIdOf(request),
  openapi: { in: 'header', name: 'X-Tenant', description: 'Whose orders these are: `eu` or `us`.', example: 'eu' },
}

/** Each tenant may write dates its own way: in the query, in a form, in JSON and in XML. */
export const tenantDates: InitBinderHook = (binder, request) => {
  const tenant = findTenant(tenantIdOf(request) ?? '')
  if (tenant) binder.registerCustomEditor(Date, dateFormat([tenant.datePattern, 'iso']))
}
