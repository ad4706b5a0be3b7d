// Compiled against the types that openapi-typescript makes of the orders example's document.
import createClient from 'openapi-fetch'
import type { paths } from './orders-api.js'

export async function placeAndFetch(fetch: (request: Request) => Promise<Response>): Promise<unknown> {
  const client = createClient<paths>({
    baseUrl: 'http://localhost',
    fetch,
    headers: { authorization: 'Bearer us-token' },
  })
  const body = { customer: 'Zoë', due: '2030-03-04T00:00:00Z', items: [{ product: 'TEA', quantity: 2 }] }
  const placed = await client.POST('/orders', { body })
  if (!placed.data) return placed.error

  const shown = await client.GET('/orders/{order}', { params: { path: { order: placed.data.id } } })
  const listed = await client.GET('/orders', { params: { query: { status: ['NEW'], size: 1 } } })
  const status: 'NEW' | 'SHIPPED' | 'CANCELLED' | undefined = shown.data?.status
  // @ts-expect-error -- the tenant is no part of the answer
  const tenant: unknown = shown.data?.tenant
  return { status, tenant, total: shown.data?.total, listed: listed.data?.length }
}
