import type { FastifyInstance } from 'fastify'
import { boundedCache, type Environment, type Mount } from '../../core/src/internal.js'

export const MOUNT = Symbol('argbind')

/** Child contexts inherit it, as they do any decorator. */
export function mountOf(fastify: FastifyInstance): Mount | undefined {
  const decorated: FastifyInstance & { [MOUNT]?: Mount } = fastify
  return decorated[MOUNT]
}

const levelWith = boundedCache((bodyBytes) => ({ limits: { bodyBytes: Number(bodyBytes) } }))

/** A route's own `bodyLimit` holds for a bound route too. */
export function environmentOf(
  { environment }: Mount,
  fastify: FastifyInstance,
  bodyLimit: number | undefined,
): Environment {
  return bodyLimit === undefined || bodyLimit === fastify.initialConfig.bodyLimit
    ? environment
    : environment.within(levelWith(String(bodyLimit)))
}
