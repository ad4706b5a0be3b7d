import { answer, controller, from, implement, type Controller, type LinkTo } from 'argbind'
import type { z } from 'zod'
import { getOrder, getProduct, listOrders, placeOrder, type OrderView } from './api.js'
import { NewOrder, Order, Product } from './schemas.js'
import { itemsOf, OutOfStock, searchOrders } from './store.js'
import { tenant, tenantDates } from './tenants.js'
import { transaction } from './transaction.js'

const list = implement(listOrders, { tenant, linkTo: from.links() }, ({ tenant, status, due, page, size, linkTo }) => {
  const found = searchOrders(tenant, { status, due, offset: (page - 1) * size, limit: size + 1 })
  return {
    orders: found.slice(0, size).map((order) => viewOf(order, linkTo)),
    next: found.length > size ? linkTo(listOrders, { status, due, page: page + 1, size }) : undefined,
  }
})

const show = implement(getOrder, { order: from.path(Order), linkTo: from.links() }, ({ order, linkTo }) =>
  viewOf(order, linkTo),
)

const place = implement(
  placeOrder,
  { tenant, order: from.body(NewOrder, { accepts: ['json', 'xml', 'form'] }), transaction, linkTo: from.links() },
  ({ tenant, order, transaction, linkTo }) => {
    const placed = viewOf(transaction.addOrder(tenant, order), linkTo)
    return answer(201, placed, { location: placed.link })
  },
  {
    onError: (error) =>
      error instanceof OutOfStock ? answer(409, { product: error.product.sku, message: error.message }) : undefined,
  },
)

const showProduct = implement(getProduct, { product: from.path(Product) }, ({ product }) => ({
  ...product,
  price: product.cents / 100,
}))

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
      initBinder: { due: tenantDates, order: tenantDates },
      routes: [list, show, place],
    }),
    controller({ tags: ['products'], routes: [showProduct] }),
  ],
})
