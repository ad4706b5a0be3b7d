export const settings = {
  expressPort: Number(process.env.ORDERS_EXPRESS_PORT ?? 3000),
  fastifyPort: Number(process.env.ORDERS_FASTIFY_PORT ?? 3001),
}
