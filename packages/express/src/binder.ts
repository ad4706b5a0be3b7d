import type { BinderOptions, LinkTo } from '@argbind/core'
import { Mount, withMark } from '@argbind/core/host'
import type { RequestHandler } from 'express'
import { routerOf } from './controllers.js'
import { mounts } from './exchange.js'
import { shareHiddenClass, trackMountPath } from './workarounds.js'

const FOR_EXPRESS = 'This binder is Express middleware. For Fastify, import it from argbind/fastify.'

/**
 * Sets argbind up and serves the options' controllers. Like any middleware it holds for all that the request reaches
 * later; a second one adds to the first.
 *
 * @example
 * app.use(binder({ locales: ['en-US', 'de-DE'], controllers: [orders] }))
 */
export function binder(options: BinderOptions = {}): RequestHandler & { linkTo: LinkTo } {
  if ('register' in options) throw new TypeError(FOR_EXPRESS)
  if ('socket' in options) {
    throw new TypeError('Call binder to make the middleware: app.use(binder()), not app.use(binder).')
  }
  const alone = Mount.ROOT.add(options)
  alone.verify()
  const router = alone.routes.length > 0 ? routerOf(alone.routes) : undefined

  const argbind: RequestHandler = (req, res, next) => {
    if (typeof res.setHeader !== 'function') throw new TypeError(FOR_EXPRESS)
    shareHiddenClass(req, res)
    // A colon in the matched path is text, which a link must not take for a variable.
    const prefix = router ? req.baseUrl.replaceAll(':', '%3A') : ''
    mounts.set(req, alone.movedTo(mounts.get(req) ?? Mount.ROOT, prefix))
    if (router) router(req, res, next)
    else next()
  }
  const mountPath = router ? trackMountPath(argbind, alone) : () => ''
  const linkTo: LinkTo = (...args) => alone.movedTo(Mount.ROOT, mountPath()).linkTo(...args)
  return Object.assign(withMark(argbind, { mount: alone }), { linkTo })
}
