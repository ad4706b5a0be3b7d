import { argumentOf, entity, withHeaders } from 'argbind'
import { z } from 'zod'
import { findOrder, findProduct, Status } from './store.js'
import { tenant } from './tenants.js'

// What clients send. For an entity that is its id, and the handler gets the row.

export const Order = entity({
  name: 'order',
  id: z.int().positive(),
  find: findOrder,
  idOf: (order) => order.id,
  authorize: async (order, { request }) => order.tenant === (await argumentOf(request, tenant)).id,
})

export const Product = entity({
  name: 'product',
  id: z.string().meta({ examples: ['TEA'] }),
  find: findProduct,
  idOf: (product) => product.sku,
})

export const Period = z.object({ from: z.date(), to: z.date() }).partial()

export const NewOrder = z
  .object({
    customer: z.string().trim().min(1).max(100),
    due: z.date().describe("An ISO date, or one in the tenant's own format."),
    discount: z.number().min(0).max(0.5).default(0).describe('A share of the total: 0.1 is 10%.'),
    items: z.array(z.object({ product: Product, quantity: z.int().min(1).max(1000) })).min(1),
  })
  .meta({ id: 'NewOrder' })

// What they get back.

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

export const OrderPage = withHeaders(z.array(OrderView), {
  'X-Total-Count': z.int().describe('The orders on all pages.'),
  Link: z.string().optional().describe('The next page, as `rel="next"`.'),
})

export const Invoice = z.file().mime('text/plain')

export const ProductView = z
  .object({ sku: z.string(), name: z.string(), price: z.number(), stock: z.int() })
  .meta({ id: 'Product' })

export const Shortage = z.object({ product: z.string(), message: z.string() }).describe('A product is out of stock.')
