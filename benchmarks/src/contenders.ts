import type { Server } from 'node:http'

export const FRAMEWORKS = ['Fastify', 'Express'] as const
export type Framework = (typeof FRAMEWORKS)[number]

/** Each is imported when it is started, so that a server's memory holds no other's code. */
export const CONTENDERS: Record<Framework, Record<string, () => Promise<Server>>> = {
  Fastify: {
    nothing: async () => (await import('./servers/bare.js')).bareFastify(),
    argbind: async () => (await import('./servers/argbind.js')).fastifyWithArgbind(),
    Ajv: async () => (await import('./servers/ajv.js')).fastifyWithAjv(),
    zod: async () => (await import('./servers/zod.js')).fastifyWithZod(),
    NestJS: async () => (await import('./servers/nest.js')).nestOnFastify(),
  },
  Express: {
    nothing: async () => (await import('./servers/bare.js')).bareExpress(),
    argbind: async () => (await import('./servers/argbind.js')).expressWithArgbind(),
    zod: async () => (await import('./servers/zod.js')).expressWithZod(),
    NestJS: async () => (await import('./servers/nest.js')).nestOnExpress(),
  },
}

export const TRAFFIC_CONTENDERS: typeof CONTENDERS = {
  Fastify: {
    argbind: async () => (await import('./traffic/argbind.js')).fastifyWithArgbind(),
    Ajv: async () => (await import('./traffic/peers.js')).fastifyWithAjv(),
    zod: async () => (await import('./traffic/peers.js')).fastifyWithZod(),
  },
  Express: {
    argbind: async () => (await import('./traffic/argbind.js')).expressWithArgbind(),
    zod: async () => (await import('./traffic/peers.js')).expressWithZod(),
  },
}

export function frameworkNamed(name: string | undefined): Framework {
  if (name !== 'Fastify' && name !== 'Express') throw new Error(`Expected Fastify or Express, not ${name}.`)
  return name
}
