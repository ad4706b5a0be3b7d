// What the real clients send must come back as it was.
import { answer, controller, from, route } from 'argbind'
import { binder as expressBinder } from 'argbind/express'
import { binder as fastifyBinder } from 'argbind/fastify'
import axios from 'axios'
import express from 'express'
import Fastify from 'fastify'
import NodeFormData from 'form-data'
import qs from 'qs'
import t from 'tap'
import { z } from 'zod'
import { listen } from './support.js'

const Order = z.object({
  customer: z.object({ name: z.string(), vip: z.boolean() }),
  tags: z.array(z.string()),
  items: z.array(z.object({ sku: z.string(), count: z.int() })),
  lead: z.int().nullable(),
  due: z.date(),
})
const ORDER = {
  customer: { name: 'Zoë, & Co', vip: true },
  tags: ['a,b', 'c'],
  items: [
    { sku: '007', count: 1 },
    { sku: 'x y', count: 2 },
  ],
  lead: null,
  due: new Date('2031-07-08T09:10:11Z'),
}
const PNG = Buffer.from([0x89, 0x50, 0xff])
const AS_JSON = JSON.parse(JSON.stringify(ORDER))

const Scan = z.file().transform(async (file) => [...new Uint8Array(await file.arrayBuffer())])
const echo = ({ order }) => answer(200, order)
const options = {
  controllers: [
    controller({
      routes: [
        route.get('/', { order: from.query(Order) }, echo),
        route.post(
          '/',
          { order: from.body(Order.extend({ scan: Scan.optional() }), { accepts: ['json', 'form'] }) },
          echo,
        ),
      ],
    }),
  ],
}

/** As a program does that appends whatever it has. */
function filled(form) {
  const flat = qs.parse(qs.stringify({ ...ORDER, lead: 'null', due: String(ORDER.due) }), { depth: 0 })
  for (const [name, value] of Object.entries(flat)) form.append(name, value)
  return form
}

for (const [host, app] of Object.entries({
  express: express().use(expressBinder(options)),
  fastify: Fastify().register(fastifyBinder, options),
})) {
  t.test(`nested objects, lists, nulls, dates and files (${host})`, async (t) => {
    const url = await listen(t, app)
    const client = axios.create({ baseURL: url, proxy: false, validateStatus: null })
    const viaAxios = async (config) => (await client(config)).data
    const viaFetch = async (path, init) => (await fetch(url + path, init)).json()
    const post = (data, type) => viaAxios({ method: 'POST', data, headers: type && { 'content-type': type } })
    const withScan = (form, ...scan) => (form.append('scan', ...scan), form)

    const WITHOUT_FILE = {
      'axios, in the query': viaAxios({ params: ORDER }),
      'axios, under the name of the argument': viaAxios({ params: { order: ORDER } }),
      'axios, as JSON': post(ORDER),
      'axios, as a form': post(ORDER, 'application/x-www-form-urlencoded'),
      'qs, with indexes': viaFetch(`/?${qs.stringify(ORDER)}`),
      'qs, with dots and bare nulls': viaFetch(
        `/?${qs.stringify(ORDER, { allowDots: true, strictNullHandling: true })}`,
      ),
      'fetch, with URLSearchParams': viaFetch('/', { method: 'POST', body: filled(new URLSearchParams()) }),
    }
    const WITH_FILE = {
      'axios, as multipart': post({ ...ORDER, scan: PNG }, 'multipart/form-data'),
      'form-data, with a bare Buffer': post(withScan(filled(new NodeFormData()), PNG)),
      'fetch, with FormData': viaFetch('/', {
        method: 'POST',
        body: withScan(filled(new FormData()), new Blob([PNG])),
      }),
    }
    for (const [title, answered] of Object.entries(WITHOUT_FILE)) t.strictSame(await answered, AS_JSON, title)
    for (const [title, answered] of Object.entries(WITH_FILE))
      t.strictSame(await answered, { ...AS_JSON, scan: [...PNG] }, title)
  })
}
