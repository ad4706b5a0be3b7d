import { inspect } from 'node:util'
import { bind, binder } from 'argbind/express'
import express from 'express'
import createError from 'http-errors'
import { triplets } from './support.js'

export const ERRORS = {
  '/gone': createError(410, 'Sold out'),
  '/upstream': createError(503, 'secret', { headers: { 'retry-after': '9' } }),
}

/** An app with middleware around its binder, which notes what a logger and an error middleware see. */
export function appWith({ before = [], after = [] }) {
  const plain = (handler) => async (_req, res) => res.json(await handler())
  // The binder serves its controllers itself, so they get what comes after it as middleware of their own.
  const { options, addTo } = triplets(bind, plain, ERRORS, { express: after })
  const seen = []
  const app = express().set('env', 'test')
  app.use((req, res, next) => {
    res.on('finish', () => seen.push(req.headers, inspect(req.body, { depth: 0 })))
    next()
  })
  addTo(app.use(...before, binder(options), ...after))
  app.use((error, _req, _res, next) => {
    seen.push(error)
    next(error)
  })
  return { app, seen }
}
