import type { BinderOptions, Parameter } from '@argbind/core'
import { Mount } from '@argbind/core/describer'
import { joinPaths, variantsOf } from '@argbind/core/paths'
import { emptyDocument, withRoutes } from './document.js'
import type { Info, JsonSchema, ParameterDescription } from './model.js'

export { expressOpenapi } from './express.js'
export { swaggerOptions, type SwaggerOptions } from './fastify.js'
export type { Info, JsonSchema, ParameterDescription }

type Described = ParameterDescription | readonly ParameterDescription[]

declare module '@argbind/core' {
  interface ArgumentResolver {
    /**
     * What a client sends for the arguments that it resolves. Without this they are left out of the document.
     *
     * @example
     * openapi: { in: 'header', name: 'X-Tenant' }
     */
    openapi?: Described | ((parameter: Parameter) => Described | undefined)
  }

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged interface has to repeat its parameters
  interface Editor<T, S = string> {
    /**
     * The JSON Schema of what it reads; any string unless set.
     *
     * @example
     * openapi: { type: 'string', pattern: '^\\d{3}-\\d{7}$' }
     */
    openapi?: JsonSchema
  }
}

/**
 * An OpenAPI 3.1 document of the options' controllers, as plain JSON data. It throws for the same wiring mistakes as
 * the binder does.
 *
 * @example
 * const document = openapi({ controllers: [orders] }, { title: 'Orders', version: '1.0.0' })
 */
export function openapi(options: BinderOptions & { prefix?: string }, info: Info): Record<string, unknown> {
  const mount = Mount.ROOT.add(options, options.prefix, ['prefix'])
  const routes = mount.routes.map(({ route, path, endpoint }) => ({
    method: route.method,
    variants: variantsOf(joinPaths(mount.prefix, path)),
    endpoint,
    mount,
  }))
  return withRoutes(emptyDocument(info), routes)
}
