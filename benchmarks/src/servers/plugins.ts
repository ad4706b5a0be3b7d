import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import type { FastifyInstance } from 'fastify'
import qs from 'qs'

/** Each plugin is registered around the routes that need it, so that it costs the others nothing. */
export async function withPlugins(
  app: FastifyInstance,
  addScalars: (scope: FastifyInstance) => void,
  addBodies: (scope: FastifyInstance) => void,
): Promise<void> {
  await app.register(async (scope) => {
    await scope.register(cookie)
    addScalars(scope)
  })
  await app.register(async (scope) => {
    await scope.register(formbody, { parser: (text) => qs.parse(text) })
    addBodies(scope)
  })
  await app.ready()
}

export function cookiesOf(request: object): Record<string, string> {
  return Reflect.get(request, 'cookies')
}
