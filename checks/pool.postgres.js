// Needs a PostgreSQL server, named by PGHOST and its like. `.ci/run postgres` starts one.
import { controller, derive, entity, from, HttpError, route } from 'argbind'
import * as onExpress from 'argbind/express'
import * as onFastify from 'argbind/fastify'
import * as onFetch from 'argbind/fetch'
import express from 'express'
import Fastify from 'fastify'
import pg from 'pg'
import t from 'tap'
import { z } from 'zod'
import { listen, typed } from './test/support.js'

const REQUESTS = 200

// With no timeout, as is pg's default, a deadlock would last for good.
const pool = new pg.Pool({ max: 10, connectionTimeoutMillis: 30_000 })
t.teardown(() => pool.end())
const rowsOf = async (sql, values) => (await pool.query(sql, values)).rows

const Order = entity({
  name: 'order',
  id: z.int(),
  find: async (id) => (await rowsOf('SELECT id, pg_sleep(0.005) FROM orders WHERE id = $1', [id]))[0],
  idOf: (order) => order.id,
  authorize: async ({ id }) => (await rowsOf('SELECT 1 FROM orders WHERE id = $1', [id])).length > 0,
})

async function begin() {
  const connection = await pool.connect()
  await connection.query('BEGIN')
  return connection
}

const tx = derive([], begin, {
  dispose: (connection, { failed }) =>
    connection.query(failed ? 'ROLLBACK' : 'COMMIT').finally(() => connection.release()),
})

const pay = route.post(
  '/orders/:order',
  { order: from.path(Order), tx, payment: from.body(z.object({ cents: z.int() })) },
  async ({ order, tx, payment }) => {
    await tx.query('UPDATE orders SET paid = paid + $1 WHERE id = $2', [payment.cents, order.id])
    if (order.id % 10 === 0) throw new HttpError(409, 'The card was declined')
    return { paid: payment.cents }
  },
)
const options = { controllers: [controller({ routes: [pay] })] }

const hosts = {
  express: async (t) => [fetch, await listen(t, express().use(onExpress.binder(options)))],
  fastify: async (t) => [fetch, await listen(t, Fastify().register(onFastify.binder, options))],
  fetch: async () => [onFetch.binder(options), 'http://localhost'],
}

for (const [host, serve] of Object.entries(hosts)) {
  t.test(`${REQUESTS} requests at once share a pool of 10 (${host})`, async (t) => {
    await pool.query(`DROP TABLE IF EXISTS orders;
      CREATE TABLE orders AS SELECT id, 0 AS paid FROM generate_series(1, 190) AS id`)
    const [send, origin] = await serve(t)
    const init = { method: 'POST', ...typed('application/json', '{"cents":5}') }
    const counts = {}
    await Promise.all(
      Array.from({ length: REQUESTS }, async (_, at) => {
        const response = await send(new Request(`${origin}/orders/${at + 1}`, init))
        await response.text()
        counts[response.status] = (counts[response.status] ?? 0) + 1
      }),
    )
    t.strictSame(counts, { 200: 171, 404: 10, 409: 19 }, 'all are answered')
    t.strictSame([pool.idleCount, pool.waitingCount], [pool.totalCount, 0], 'every connection is back')
    t.strictSame(
      await rowsOf('SELECT sum(paid)::int FROM orders'),
      [{ sum: 171 * 5 }],
      'only the successes are committed',
    )
    t.strictSame(await rowsOf("SELECT pid FROM pg_stat_activity WHERE state LIKE 'idle in transaction%'"), [])
  })
}
