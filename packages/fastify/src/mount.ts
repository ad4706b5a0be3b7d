import { markOf, type Mount } from '@argbind/core/host'
import type { FastifyInstance, FastifyRequest } from 'fastify'

export const MOUNT = Symbol('argbind')

/** Child contexts inherit it, as they do any decorator. */
export function mountOf(fastify: FastifyInstance): Mount | undefined {
  const decorated: FastifyInstance & { [MOUNT]?: Mount } = fastify
  return decorated[MOUNT]
}

/** A route's own `bodyLimit` holds for a bound route too, and for uploads as well. */
export function withBodyLimit(mount: Mount, bytes: number | undefined): Mount {
  return bytes === undefined ? mount : mount.withLimits({ bodyBytes: bytes, multipartBytes: bytes })
}

/** The onRoute hook misses a route that follows a `register` which was not awaited, so that one is looked at late. */
export function mountOfRoute({ routeOptions: { config, bodyLimit }, server }: FastifyRequest): Mount | undefined {
  const known = markOf(config)?.mount
  if (known) return known
  const around = mountOf(server)
  return around && withBodyLimit(around, bodyLimit === server.initialConfig.bodyLimit ? undefined : bodyLimit)
}
