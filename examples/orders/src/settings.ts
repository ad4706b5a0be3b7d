import { fileURLToPath } from 'node:url'
import { byteSizeFormat, format } from 'argbind'
import { bindConfig } from 'argbind/config'
import { z } from 'zod'

const Port = z.int().min(0).max(65535)

const Settings = z.object({
  expressPort: Port,
  fastifyPort: Port,
  bodyLimit: format(z.int().positive(), byteSizeFormat()),
})

const file = fileURLToPath(new URL('../settings.yaml', import.meta.url))

export const settings = bindConfig(Settings, { prefix: 'orders', sources: [file, process.env] })
