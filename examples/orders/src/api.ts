// All that a client must know. The browser imports this file, so it imports nothing of the server's.
import { from, operation, withHeaders } from 'argbind'
import { z } from 'zod'

export const Status = z.enum(['NEW', 'SHIPPED', 'CANCELLED'])
export const OrderId = z.int().positive()
export const Sku = z.string().meta({ examples: ['TEA'] })
export const Item = z.object({ product: Sku, quantity: z.int().min(1).max(1000) })

export const OrderForm = z.object({
  customer: z.string().trim().min(1).max(100),
  due: z.date().describe("An ISO date, or one in the tenant's own format."),
  discount: z.number().min(0).max(0.5).default(0).describe('A share of the total: 0.1 is 10%.'),
  items: z.array(Item).min(1),
})

const Period = z.object({ from: z.date(), to: z.date() }).partial()

export const OrderView = z
  .object({
    id: z.int(),
    customer: z.string(),
    status: Status,
    due: z.date(),
    items: z.array(z.object({ product: z.string(), quantity: z.int(), link: z.string() })),
    discount: z.number(),
    total: z.number(),
    link: z.string(),
  })
  .meta({ id: 'Order' })

const OrderPage = withHeaders(z.array(OrderView), {
  'X-Total-Count': z.int().describe('The orders on all pages.'),
  Link: z.string().optional().describe('The next page, as `rel="next"`.'),
})

const ProductView = z
  .object({ sku: z.string(), name: z.string(), price: z.number(), stock: z.int() })
  .meta({ id: 'Product' })

const Shortage = z.object({ product: z.string(), message: z.string() }).describe('A product is out of stock.')

export const listOrders = operation.get(
  '/orders',
  {
    status: from.query(z.array(Status).default([])),
    due: from.query('due', Period.default({})),
    page: from.query(z.int32().min(1).default(1)),
    size: from.query(z.int().min(1).max(100).default(20)),
  },
  { summary: 'List or export orders', returns: OrderPage, produces: ['json', 'csv'] },
)

export const getOrder = operation.get(
  '/orders/:order',
  { order: from.path(OrderId) },
  { summary: 'Show an order', returns: OrderView },
)

export const getInvoice = operation.get(
  '/orders/:order/invoice',
  { order: from.path(OrderId) },
  { summary: "Download an order's invoice", returns: z.file().mime('text/plain') },
)

export const placeOrder = operation.post(
  '/orders',
  { order: from.body(OrderForm) },
  { summary: 'Place an order', returns: { 201: OrderView }, responses: { 409: Shortage } },
)

// What `listOrders` exports can be imported here. Columns that a new order lacks, such as `id`, are ignored.
export const importOrders = operation.post(
  '/orders/import',
  { orders: from.body(z.array(OrderForm), { accepts: ['csv'] }) },
  {
    summary: 'Place all orders of a CSV file, or none',
    returns: { 201: z.array(OrderView) },
    responses: { 409: Shortage },
  },
)

export const getProduct = operation.get(
  '/products/:product',
  { product: from.path(Sku) },
  { summary: 'Show a product', returns: ProductView },
)
