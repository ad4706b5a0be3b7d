// Compiled against the client that @hey-api/openapi-ts makes of the orders example's document.
import { createClient } from './sdk/client/index.js'
import { getOrders, getOrdersByOrder, getPinsById, postNotes, postOrders, putPinsById } from './sdk/index.js'

function clientOf(fetch: typeof globalThis.fetch): ReturnType<typeof createClient> {
  return createClient({ baseUrl: 'http://localhost', fetch, auth: 'us-token' })
}

export async function placeAndFetch(fetch: typeof globalThis.fetch): Promise<unknown> {
  const client = clientOf(fetch)
  const body = { customer: 'Zoë', due: '2030-03-04T00:00:00Z', items: [{ product: 'TEA', quantity: 2 }] }
  const placed = await postOrders({ client, body })
  if (!placed.data) return placed.error

  const shown = await getOrdersByOrder({ client, path: { order: placed.data.id } })
  const listed = await getOrders({ client, query: { status: ['NEW'], size: 1 } })
  const refused = await getOrders({ client, query: { size: 0 } })
  const status: 'NEW' | 'SHIPPED' | 'CANCELLED' | undefined = shown.data?.status
  // @ts-expect-error -- the tenant is no part of the response
  const tenant: unknown = shown.data?.tenant
  return {
    status,
    tenant,
    total: shown.data?.total,
    listed: listed.data?.length,
    refused: refused.response.status,
  }
}

export async function sendBack(fetch: typeof globalThis.fetch): Promise<unknown> {
  const options = { client: clientOf(fetch), throwOnError: true } as const
  const { data: pin } = await getPinsById({ ...options, path: { id: 1 } })
  const { data: saved } = await putPinsById({ ...options, path: { id: pin.id }, body: pin })
  const at: [number, number] = saved.at
  const radius: number | undefined = saved.mark.kind === 'ring' ? saved.mark.radius : undefined
  const { data: note } = await postNotes({ ...options, body: { title: 'Zoë & Co' } })
  return { id: saved.id, at, radius, note }
}
