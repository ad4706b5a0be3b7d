# A variable such as ORDERS_EXPRESS_PORT wins over this file. Port 0 is any that is free.
orders:
  express-port: 3000
  fastify-port: 3001
  body-limit: 64KiB
