import { argumentOf, entity } from 'argbind'
import { z } from 'zod'
import { Item, OrderForm, OrderId, OrderView, Sku } from './api.js'
import { findOrder, findProduct } from './store.js'
import { tenant } from './tenants.js'

// For an entity a client sends its id, and the handler gets the row.

export const Order = entity({
  name: 'order',
  id: OrderId,
  find: findOrder,
  idOf: (order) => order.id,
  authorize: async (order, { request }) => order.tenant === (await argumentOf(request, tenant)).id,
})

export const Product = entity({
  name: 'product',
  id: Sku,
  find: findProduct,
  idOf: (product) => product.sku,
})

export const NewOrder = OrderForm.extend({ items: z.array(Item.extend({ product: Product })).min(1) }).meta({
  id: 'NewOrder',
})

export const OrderSummary = OrderView.pick({ id: true, customer: true, due: true }).meta({ id: 'OrderSummary' })

export const ImportReport = z.object({
  placed: z.int(),
  refused: z.int(),
  errors: z.array(z.object({ field: z.string(), message: z.string() })).describe('The first hundred.'),
})
