import { createServer, type Server } from 'node:http'
import express from 'express'
import Fastify from 'fastify'
import { handle } from '../workloads.js'

/** These read no input at all, not even a body. */
export async function bareFastify(): Promise<Server> {
  const app = Fastify()
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', (_request, _payload, done) => done(null))
  for (const path of ['/scalars/:id', '/hook/:id', '/answer']) app.get(path, () => handle(undefined))
  for (const path of ['/json', '/form']) app.post(path, () => handle(undefined))
  await app.ready()
  return app.server
}

export function bareExpress(): Server {
  const app = express()
  for (const path of ['/scalars/:id', '/hook/:id', '/answer']) app.get(path, (_, res) => res.json(handle(undefined)))
  for (const path of ['/json', '/form']) app.post(path, (_, res) => res.json(handle(undefined)))
  return createServer(app)
}
