import { controller, from, route } from 'argbind'
import { bindConfig } from 'argbind/config'
import * as onExpress from 'argbind/express'
import * as onFastify from 'argbind/fastify'
import * as onFetch from 'argbind/fetch'
import { openapi } from 'argbind/openapi'
import express from 'express'
import Fastify from 'fastify'
import { z } from 'zod'

const signature = { n: from.query(z.int()) }
const options = { controllers: [controller({ routes: [route.get('/', signature, ({ n }) => n.toFixed())] })] }

express()
  .use(onExpress.binder(options))
  .get(
    '/n',
    onExpress.bind(signature, ({ n }) => n.toFixed()),
  )
Fastify({ http2: true })
  .register(onFastify.binder)
  .get(
    '/n',
    onFastify.bind(signature, ({ n }) => n.toFixed()),
  )
onFetch.binder(options)(new Request('http://localhost/'))
openapi(options, { title: 'Typed', version: '1' })
bindConfig(z.object({ port: z.int() }), { sources: [] }).port.toFixed()

// @ts-expect-error -- the argument is a number, and has not decayed to `any`
onExpress.bind(signature, ({ n }) => n.toUpperCase())
