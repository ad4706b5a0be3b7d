import { from, route, serverEvent, streamOf } from 'argbind'
import { z } from 'zod'
import { ImportReport, NewOrder, OrderSummary } from './schemas.js'
import { begin, OutOfStock, watchOrders, type NewOrder as Sent, type Tenant } from './store.js'
import { tenant } from './tenants.js'

export const feedOrders = route.get(
  '/orders/feed',
  { tenant, after: from.header('Last-Event-ID', z.int().optional()), signal: from.signal() },
  async function* ({ tenant, after, signal }) {
    for await (const order of watchOrders(tenant, after, signal)) yield serverEvent(order, { id: String(order.id) })
  },
  { summary: 'Watch orders as they are placed', returns: streamOf(OrderSummary) },
)

const MOST_ERRORS = 100

export const importInBulk = route.post(
  '/orders/bulk',
  { tenant, orders: from.stream(NewOrder, { accepts: ['jsonl', 'csv'] }) },
  async ({ tenant, orders }) => {
    const report: z.output<typeof ImportReport> = { placed: 0, refused: 0, errors: [] }
    for await (const row of orders.results()) {
      const shortage = row.ok ? await place(tenant, row.value) : undefined
      const errors = shortage ? [{ field: `[${report.placed + report.refused}]`, message: shortage }] : row.errors
      report[errors.length > 0 ? 'refused' : 'placed']++
      report.errors.push(...errors.slice(0, MOST_ERRORS - report.errors.length))
    }
    return report
  },
  { summary: 'Place the good orders of a file of any size', returns: ImportReport },
)

/** Each row has its own transaction, so that a slow upload keeps nobody waiting. Gives the reason if it is refused. */
async function place(tenant: Tenant, order: Sent): Promise<string | undefined> {
  const transaction = await begin()
  try {
    transaction.addOrder(tenant, order)
  } catch (error) {
    transaction.end('ROLLBACK')
    if (error instanceof OutOfStock) return error.message
    throw error
  }
  transaction.end('COMMIT')
  return undefined
}
