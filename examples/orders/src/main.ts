import type { AddressInfo } from 'node:net'
import type { BinderOptions } from 'argbind'
import { docs } from './docs.js'
import { shop } from './orders.js'
import { page } from './page.js'
import { HOST, serveOnExpress, serveOnFastify } from './servers.js'
import { settings } from './settings.js'

const options: BinderOptions = { controllers: [shop, docs, page], limits: { bodyBytes: settings.bodyLimit } }

const onExpress = await start(serveOnExpress, settings.expressPort, 'ORDERS_EXPRESS_PORT')
const onFastify = await start(serveOnFastify, settings.fastifyPort, 'ORDERS_FASTIFY_PORT')

console.log(`The same orders API runs on both frameworks.
  Express     ${onExpress}
  Fastify     ${onFastify}
  Swagger UI  ${onExpress}/docs
  A page      ${onExpress}/

A good request, with a list and a date in the tenant's own format:
  curl -H "Authorization: Bearer eu-token" "${onExpress}/orders?status=new,shipped&due.from=01.04.2030"

A bad one, answered with all that is wrong in it:
  curl -H "Authorization: Bearer eu-token" "${onFastify}/orders?status=lost&due.from=31.02.2030&page=0"

Press Ctrl+C to stop.`)

/** Gives the server's URL. */
async function start(serve: typeof serveOnExpress, port: number, variable: string): Promise<string> {
  try {
    const server = await serve(options, port)
    const address = server.address() as AddressInfo // it listens on a port, not on a pipe
    return `http://${HOST}:${address.port}`
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && error.code === 'EADDRINUSE')) throw error
    console.error(`Port ${port} is taken. Set ${variable} to another one, or to 0 for any that is free.`)
    process.exit(1)
  }
}
