import { describeRoute, type DescribedRoute, type Endpoint, type Mount } from '@argbind/core/describer'
import { variablesOf, type PathVariant } from '@argbind/core/paths'
import { getOrCreate } from '@argbind/core/support'
import { mayBeLeftOut } from '@argbind/core/types'
import { Components } from './schemas/components.js'
import { inputsOf } from './inputs.js'
import type { Document, Info, Operation, ParameterObject } from './model.js'
import { parametersOf } from './parameters.js'
import { requestBodyOf } from './request-body.js'
import { declaredResponses, problemResponses } from './responses.js'
import { EndlessSchema } from './schemas/schema-writer.js'
import { withSecurity } from './security.js'
import { operationIdOf, outlineOf, placeholdersIn, templateOf, unusedName } from './template.js'
import { jsonOf } from './schemas/spelling.js'

/** A bound route, wherever it was found. */
export interface FoundRoute {
  readonly method: string
  /** Its full path, with each optional part in or out; the fullest first. */
  readonly variants: readonly PathVariant[]
  readonly endpoint: Endpoint
  /** The binders around it. */
  readonly mount: Mount
  /** What the framework's own route options say of it. */
  readonly given?: Operation
}

/** All that OpenAPI 3.1 has a place for. */
const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']

export function emptyDocument(info: Info): { openapi: string; info: Info } {
  if (typeof info?.title !== 'string' || typeof info.version !== 'string') {
    throw new TypeError("An OpenAPI document needs a title and a version, as in { title: 'Orders', version: '1.0.0' }.")
  }
  return { openapi: '3.1.0', info }
}

/** A copy of a document with routes added to it, as plain JSON data. */
export function withRoutes(base: Document, routes: readonly FoundRoute[]): Record<string, unknown> {
  const builder = new DocumentBuilder(base)
  const hasPlace = ({ method }: FoundRoute): boolean => METHODS.includes(method.toLowerCase())
  const listed = new Set(routes.filter(hasPlace).map(({ endpoint }) => endpoint))
  for (const route of routes) {
    if (hasPlace(route)) builder.add(route)
    // Fastify's `all()` takes in such methods, and is shown under the others.
    else if (!listed.has(route.endpoint)) warnLeftOut(labelOf(route), 'OpenAPI 3.1 has no place for its method')
  }
  return JSON.parse(JSON.stringify(builder.finish(), (_, value) => jsonOf(value)))
}

export function warnLeftOut(route: string, reason: string): void {
  process.emitWarning(`${route} is left out of the OpenAPI document, since ${reason}.`, 'ArgbindWarning')
}

export function describeFound(route: FoundRoute): DescribedRoute {
  return describeRoute(route.endpoint, route.mount, labelOf(route), variablesOf(route.variants[0]!))
}

function labelOf({ method, variants }: FoundRoute): string {
  return `${method.toUpperCase()} ${templateOf(variants[0]!)}`
}

class DocumentBuilder {
  readonly #paths = new Map<string, { path: string; operations: Record<string, Operation> }>()
  readonly #operationIds: string[] = []
  readonly #endpoints = new Map<Operation, Endpoint>()
  readonly #components: Components
  readonly #securitySchemes: Map<string, unknown>

  constructor(private readonly base: Document) {
    this.#components = new Components(base.components?.schemas)
    this.#securitySchemes = new Map(Object.entries(base.components?.securitySchemes ?? {}))
    for (const [path, operations] of Object.entries(base.paths ?? {})) {
      // The app's own paths all stay, also where they break the rule about outlines.
      this.#paths.set(this.#paths.has(outlineOf(path)) ? path : outlineOf(path), {
        path,
        operations: { ...operations },
      })
      this.#operationIds.push(...Object.values(operations).flatMap((operation) => operation.operationId ?? []))
    }
  }

  add(route: FoundRoute): void {
    const described = describeFound(route)
    try {
      for (const variant of route.variants) this.#addVariant(route, described, route.method.toLowerCase(), variant)
    } catch (error) {
      throw error instanceof EndlessSchema ? new TypeError(`${labelOf(route)}: ${error.message}`) : error
    }
  }

  finish(): Document {
    const schemas = this.#components.settle()
    const securitySchemes = this.#securitySchemes.size > 0 ? Object.fromEntries(this.#securitySchemes) : undefined
    return {
      ...this.base,
      paths: Object.fromEntries([...this.#paths.values()].map(({ path, operations }) => [path, operations])),
      components: { ...this.base.components, schemas, securitySchemes },
    }
  }

  #addVariant(route: FoundRoute, described: DescribedRoute, method: string, variant: PathVariant): void {
    const inputs = inputsOf(described.args, method, variablesOf(variant), this.#components)
    const parameters = parametersOf(inputs, variant)
    const matrixNames = parameters.filter(({ style }) => style === 'matrix').map(({ name }) => name)
    const ownPath = templateOf(variant, matrixNames)
    const { path, operations } = getOrCreate(this.#paths, outlineOf(ownPath), () => ({ path: ownPath, operations: {} }))
    const earlier = operations[method]
    if (earlier) {
      if (this.#endpoints.get(earlier) === route.endpoint) return
      const reason = `it already has a ${method.toUpperCase()} for ${path}. Give each version of an API a document of its own`
      return warnLeftOut(`A second route for ${method.toUpperCase()} ${ownPath}`, reason)
    }

    const { given = {} } = route
    const { options } = described
    const requestBody = requestBodyOf(inputs)
    const declared = declaredResponses(described, this.#components)
    const responses = { ...given.responses, ...declared }
    const succeeds = Object.keys(responses).some((status) => /^[23]/.test(status)) || described.responseWriter
    const operation: Operation = {
      ...given,
      operationId: this.#claim(options.operationId ?? given.operationId ?? operationIdOf(method, templateOf(variant))),
      summary: options.summary ?? given.summary,
      description: options.description ?? given.description,
      deprecated: options.deprecated ?? given.deprecated,
      tags: described.tags.length > 0 ? described.tags : given.tags,
      parameters: [...parameters, ...(given.parameters ?? []).filter((each) => isNewAmong(parameters, each))],
      requestBody: requestBody ?? given.requestBody,
      responses: {
        ...(succeeds ? {} : { 200: { description: 'OK' } }),
        ...(mayReturnNothing(described) ? { 204: { description: 'No Content' } } : {}),
        ...problemResponses(described, requestBody !== undefined, declared['4XX'], this.#components),
        ...responses,
      },
    }
    operations[method] = renamed(withSecurity(operation, described.security, this.#securitySchemes), ownPath, path)
    this.#endpoints.set(operations[method], route.endpoint)
  }

  #claim(wantedId: string): string {
    const id = unusedName(wantedId, this.#operationIds)
    this.#operationIds.push(id)
    return id
  }
}

/** Under `returns: Book.optional()`, `undefined` is sent as a 204. */
function mayReturnNothing({ responseWriter }: DescribedRoute): boolean {
  const usual = responseWriter?.byStatus.get(200)
  return usual !== undefined && usual.form !== 'empty' && mayBeLeftOut(usual.type)
}

function isNewAmong(parameters: readonly ParameterObject[], { in: location, name }: ParameterObject): boolean {
  const isSame = (other: ParameterObject): boolean =>
    other.in === location && other.name.toLowerCase() === name.toLowerCase()
  return location !== 'path' && !parameters.some(isSame)
}

/** Gives the path parameters the names that they have in the path which the operation is listed under. */
function renamed(operation: Operation, ownPath: string, listedPath: string): Operation {
  const [own, listed] = [placeholdersIn(ownPath), placeholdersIn(listedPath)]
  const parameters = operation.parameters?.map((each) =>
    each.in === 'path' ? { ...each, name: listed[own.indexOf(each.name)]! } : each,
  )
  return { ...operation, parameters: parameters?.length ? parameters : undefined }
}
