import { answer, controller, download, from, implement, type Controller, type LinkTo } from 'argbind'
import { z } from 'zod'
import { getInvoice, getOrder, getProduct, importOrders, listOrders, placeOrder, type OrderView } from './api.js'
import { NewOrder, Order, Product } from './schemas.js'
import { countOrders, itemsOf, OutOfStock, searchOrders } from './store.js'
import { feedOrders, importInBulk } from './streams.js'
import { tenant, tenantDates } from './tenants.js'
import { transaction } from './transaction.js'

const list = implement(listOrders, { tenant, linkTo: from.links() }, ({ tenant, status, due, page, size, linkTo }) => {
  const found = searchOrders(tenant, { status, due, offset: (page - 1) * size, limit: size })
  const total = countOrders(tenant, { status, due })
  const next = linkTo(listOrders, { status, due, page: page + 1, size })
  const orders = found.map((order) => viewOf(order, linkTo))
  return answer(200, orders, {
    'X-Total-Count': total,
    Link: page * size < total ? `<${next}>; rel="next"` : undefined,
  })
})

const show = implement(getOrder, { order: from.path(Order), linkTo: from.links() }, ({ order, linkTo }) =>
  viewOf(order, linkTo),
)

const invoice = implement(getInvoice, { order: from.path(Order), linkTo: from.links() }, ({ order, linkTo }) => {
  const { items, total } = viewOf(order, linkTo)
  const lines = [order.customer, ...items.map((item) => `${item.quantity} × ${item.product}`), total.toFixed(2)]
  const name = `Invoice ${order.id} ${order.customer}.txt`
  return download(new File([lines.join('\n')], name, { type: 'text/plain; charset=utf-8' }))
})

const place = implement(
  placeOrder,
  { tenant, order: from.body(NewOrder, { accepts: ['json', 'xml', 'form'] }), transaction, linkTo: from.links() },
  ({ tenant, order, transaction, linkTo }) => {
    const placed = viewOf(transaction.addOrder(tenant, order), linkTo)
    return answer(201, placed, { location: placed.link })
  },
  { onError: answerShortage },
)

const placeAll = implement(
  importOrders,
  { tenant, orders: from.body(z.array(NewOrder), { accepts: ['csv'] }), transaction, linkTo: from.links() },
  ({ tenant, orders, transaction, linkTo }) =>
    orders.map((order) => viewOf(transaction.addOrder(tenant, order), linkTo)),
  { onError: answerShortage },
)

const showProduct = implement(getProduct, { product: from.path(Product) }, ({ product }) => ({
  ...product,
  price: product.cents / 100,
}))

function answerShortage(error: unknown): unknown {
  return error instanceof OutOfStock ? answer(409, { product: error.product.sku, message: error.message }) : undefined
}

function viewOf(order: z.output<typeof Order>, linkTo: LinkTo): z.output<typeof OrderView> {
  const items = itemsOf(order)
  const cents = items.reduce((sum, item) => sum + item.cents * item.quantity, 0)
  return {
    // `returns` keeps the row's other columns, such as its tenant, off the wire.
    ...order,
    items: items.map(({ sku, quantity }) => ({
      product: sku,
      quantity,
      link: linkTo(getProduct, { product: sku }),
    })),
    total: Math.round(cents * (1 - order.discount)) / 100,
    link: linkTo(getOrder, { order: order.id }),
  }
}

export const shop: Controller = controller({
  routes: [
    controller({
      tags: ['orders'],
      requires: [tenant],
      initBinder: { due: tenantDates, order: tenantDates, orders: tenantDates },
      routes: [list, feedOrders, show, invoice, place, placeAll, importInBulk],
    }),
    controller({ tags: ['products'], routes: [showProduct] }),
  ],
})
