import { answer, controller, download, from, route, type Controller, type LinkTo, type Route } from 'argbind'
import { z } from 'zod'
import { NewOrder, Invoice, Order, OrderPage, OrderView, Period, Product, ProductView, Shortage } from './schemas.js'
import { countOrders, findProduct, itemsOf, OutOfStock, searchOrders, Status } from './store.js'
import { tenant, tenantDates } from './tenants.js'
import { transaction } from './transaction.js'

const search = {
  tenant,
  status: from.query(z.array(Status).default([])),
  due: from.query('due', Period.default({})),
  page: from.query(z.int32().min(1).default(1)),
  size: from.query(z.int().min(1).max(100).default(20)),
  linkTo: from.links(),
}

// The route links to itself, so its type has to be spelt out.
const listOrders: Route<typeof search> = route.get(
  '/',
  search,
  ({ tenant, status, due, page, size, linkTo }) => {
    const found = searchOrders(tenant, { status, due, offset: (page - 1) * size, limit: size })
    const total = countOrders(tenant, { status, due })
    const next = linkTo(listOrders, { status, due, page: page + 1, size })
    const orders = found.map((order) => viewOf(order, linkTo))
    return answer(200, orders, {
      'X-Total-Count': total,
      Link: page * size < total ? `<${next}>; rel="next"` : undefined,
    })
  },
  { summary: 'List or export orders', returns: OrderPage, produces: ['json', 'csv'] },
)

const getOrder = route.get(
  '/:order',
  { order: from.path(Order), linkTo: from.links() },
  ({ order, linkTo }) => viewOf(order, linkTo),
  { summary: 'Show an order', returns: OrderView },
)

const getInvoice = route.get(
  '/:order/invoice',
  { order: from.path(Order), linkTo: from.links() },
  ({ order, linkTo }) => {
    const { items, total } = viewOf(order, linkTo)
    const lines = [order.customer, ...items.map((item) => `${item.quantity} × ${item.product}`), total.toFixed(2)]
    const name = `Invoice ${order.id} ${order.customer}.txt`
    return download(new File([lines.join('\n')], name, { type: 'text/plain; charset=utf-8' }))
  },
  { summary: "Download an order's invoice", returns: Invoice },
)

const whenOutOfStock = {
  responses: { 409: Shortage },
  onError: (error: unknown) =>
    error instanceof OutOfStock ? answer(409, { product: error.product.sku, message: error.message }) : undefined,
}

const placeOrder = route.post(
  '/',
  { tenant, order: from.body(NewOrder, { accepts: ['json', 'xml', 'form'] }), transaction, linkTo: from.links() },
  ({ tenant, order, transaction, linkTo }) => {
    const placed = viewOf(transaction.addOrder(tenant, order), linkTo)
    return answer(201, placed, { location: placed.link })
  },
  { summary: 'Place an order', returns: { 201: OrderView }, ...whenOutOfStock },
)

// What `listOrders` exports can be imported here. Columns that a new order lacks, such as `id`, are ignored.
const importOrders = route.post(
  '/import',
  { tenant, orders: from.body(z.array(NewOrder), { accepts: ['csv'] }), transaction, linkTo: from.links() },
  ({ tenant, orders, transaction, linkTo }) =>
    orders.map((order) => viewOf(transaction.addOrder(tenant, order), linkTo)),
  { summary: 'Place all orders of a CSV file, or none', returns: { 201: z.array(OrderView) }, ...whenOutOfStock },
)

const getProduct = route.get(
  '/:product',
  { product: from.path(Product) },
  ({ product }) => ({ ...product, price: product.cents / 100 }),
  { summary: 'Show a product', returns: ProductView },
)

function viewOf(order: z.output<typeof Order>, linkTo: LinkTo): z.output<typeof OrderView> {
  const items = itemsOf(order)
  const cents = items.reduce((sum, item) => sum + item.cents * item.quantity, 0)
  return {
    // `returns` keeps the row's other columns, such as its tenant, off the wire.
    ...order,
    items: items.map(({ sku, quantity }) => ({
      product: sku,
      quantity,
      link: linkTo(getProduct, { product: findProduct(sku)! }),
    })),
    total: Math.round(cents * (1 - order.discount)) / 100,
    link: linkTo(getOrder, { order }),
  }
}

export const shop: Controller = controller({
  routes: [
    controller({
      path: '/orders',
      tags: ['orders'],
      requires: [tenant],
      initBinder: { due: tenantDates, order: tenantDates, orders: tenantDates },
      routes: [listOrders, getOrder, getInvoice, placeOrder, importOrders],
    }),
    controller({ path: '/products', tags: ['products'], routes: [getProduct] }),
  ],
})
