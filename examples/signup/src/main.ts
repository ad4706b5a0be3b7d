import { ConversionService } from 'argbind'
import { z } from 'zod'
import { Members } from './members.js'
import { servers, urlOf } from './servers.js'

const port = new ConversionService().convert(process.env.PORT ?? '3100', z.int().min(1).max(65_534))
const members = new Members()

console.log(`Express: ${urlOf(await servers.Express(members, port))}`)
console.log(`Fastify: ${urlOf(await servers.Fastify(members, port + 1))}`)
