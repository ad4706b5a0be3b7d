import { EventEmitter, once } from 'node:events'
import sqlite from 'node-sqlite3-wasm'
import { z } from 'zod'
import { Status } from './api.js'

// Rows are parsed on their way out of the database, so nothing has to be cast.
const TenantRow = z.object({ id: z.string(), datePattern: z.string() })
const ProductRow = z.object({ sku: z.string(), name: z.string(), cents: z.int(), stock: z.int() })
const ItemRow = z.object({ sku: z.string(), quantity: z.int(), cents: z.int() })
const OrderRow = z.object({
  id: z.int(),
  tenant: z.string(),
  customer: z.string(),
  status: Status,
  due: z.coerce.date(),
  discount: z.number(),
})

export type Tenant = z.output<typeof TenantRow>
export type Product = z.output<typeof ProductRow>
export type Item = z.output<typeof ItemRow>
export type Order = z.output<typeof OrderRow>

export interface NewOrder extends Pick<Order, 'customer' | 'due' | 'discount'> {
  items: { product: Product; quantity: number }[]
}

export interface Filter {
  status: z.output<typeof Status>[]
  due: { from?: Date; to?: Date }
}

export interface Search extends Filter {
  offset: number
  limit: number
}

const db = new sqlite.Database(':memory:')
db.exec(`
  CREATE TABLE tenants (id TEXT PRIMARY KEY, datePattern TEXT, token TEXT UNIQUE);
  CREATE TABLE products (sku TEXT PRIMARY KEY, name TEXT, cents INTEGER, stock INTEGER);
  CREATE TABLE orders (id INTEGER PRIMARY KEY, tenant TEXT, customer TEXT, status TEXT, due TEXT, discount REAL);
  CREATE TABLE items (orderId INTEGER, sku TEXT, quantity INTEGER, cents INTEGER);

  INSERT INTO tenants VALUES ('us', 'MM/dd/yyyy', 'us-token'), ('eu', 'dd.MM.yyyy', 'eu-token');
  INSERT INTO products VALUES ('TEA', 'Green tea', 450, 500), ('POT', 'Teapot', 2400, 50), ('CUP', 'Cup', 675, 200);
  INSERT INTO orders VALUES
    (1, 'eu', 'Harbour Café', 'NEW',       '2030-03-04T00:00:00.000Z', 0),
    (2, 'eu', 'Station Kiosk', 'SHIPPED',   '2030-04-03T00:00:00.000Z', 0.1),
    (3, 'eu', 'Harbour Café', 'CANCELLED', '2030-05-20T00:00:00.000Z', 0),
    (4, 'us', 'Corner Diner', 'NEW',       '2030-03-04T00:00:00.000Z', 0);
  INSERT INTO items VALUES (1, 'TEA', 2, 450), (1, 'POT', 1, 2400), (2, 'CUP', 12, 675), (3, 'TEA', 1, 450), (4, 'CUP', 4, 675);
`)

export function findTenantByToken(token: string): Tenant | null {
  return TenantRow.nullable().parse(db.get('SELECT * FROM tenants WHERE token = ?', [token]))
}

export function findProduct(sku: string): Product | null {
  return ProductRow.nullable().parse(db.get('SELECT * FROM products WHERE sku = ?', [sku]))
}

export function findOrder(id: number): Order | null {
  return OrderRow.nullable().parse(db.get('SELECT * FROM orders WHERE id = ?', [id]))
}

export function itemsOf(order: Order): Item[] {
  return ItemRow.array().parse(db.all('SELECT * FROM items WHERE orderId = ? ORDER BY rowid', [order.id]))
}

const MATCHING = `FROM orders
  WHERE tenant = :tenant
    AND (:status = '[]' OR status IN (SELECT value FROM json_each(:status)))
    AND due BETWEEN coalesce(:from, due) AND coalesce(:to, due)`

function valuesOf(tenant: Tenant, { status, due }: Filter): Record<string, string | null> {
  return {
    ':tenant': tenant.id,
    ':status': JSON.stringify(status),
    ':from': due.from?.toISOString() ?? null,
    ':to': due.to?.toISOString() ?? null,
  }
}

export function searchOrders(tenant: Tenant, search: Search): Order[] {
  const values = { ...valuesOf(tenant, search), ':limit': search.limit, ':offset': search.offset }
  return OrderRow.array().parse(db.all(`SELECT * ${MATCHING} ORDER BY id LIMIT :limit OFFSET :offset`, values))
}

export function countOrders(tenant: Tenant, filter: Filter): number {
  return z.int().parse(db.get(`SELECT count(*) AS total ${MATCHING}`, valuesOf(tenant, filter))?.total)
}

const commits = new EventEmitter().setMaxListeners(0)
const lastOrderId = (): number => z.int().parse(db.get('SELECT max(id) AS id FROM orders')?.id)
/** The one connection also sees the orders of a transaction that is still open. */
let lastCommitted = lastOrderId()

/** A tenant's orders after an id, or else from now on, until the signal aborts. */
export async function* watchOrders(
  tenant: Tenant,
  after: number | undefined,
  signal: AbortSignal,
): AsyncGenerator<Order> {
  for (let last = after ?? lastCommitted; ;) {
    const values = [tenant.id, last, lastCommitted]
    const order = OrderRow.nullable().parse(
      db.get('SELECT * FROM orders WHERE tenant = ? AND id > ? AND id <= ? ORDER BY id', values),
    )
    last = order?.id ?? last
    if (order) yield order
    else await once(commits, 'commit', { signal })
  }
}

export class OutOfStock extends Error {
  constructor(readonly product: Product) {
    super(`${product.name} is out of stock.`)
  }
}

export interface Transaction {
  addOrder(tenant: Tenant, order: NewOrder): Order
  end(how: 'COMMIT' | 'ROLLBACK'): void
}

let lastTransaction = Promise.resolve()

/** There is one connection, so transactions wait for each other. */
export async function begin(): Promise<Transaction> {
  const previous = lastTransaction
  let release: () => void
  lastTransaction = new Promise((resolve) => (release = resolve))
  await previous
  db.exec('BEGIN')
  return {
    addOrder,
    end(how) {
      release()
      db.exec(how)
      lastCommitted = lastOrderId()
      commits.emit('commit')
    },
  }
}

function addOrder(tenant: Tenant, { customer, due, discount, items }: NewOrder): Order {
  const values = [tenant.id, customer, due.toISOString(), discount]
  const order = OrderRow.parse(db.get("INSERT INTO orders VALUES (NULL, ?, ?, 'NEW', ?, ?) RETURNING *", values))
  for (const { product, quantity } of items) {
    const taken = db.run('UPDATE products SET stock = stock - ?1 WHERE sku = ?2 AND stock >= ?1', [
      quantity,
      product.sku,
    ])
    if (taken.changes === 0) throw new OutOfStock(product)
    db.run('INSERT INTO items VALUES (?, ?, ?, ?)', [order.id, product.sku, quantity, product.cents])
  }
  return order
}
