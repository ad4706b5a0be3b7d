import { describeRoute, type DescribedRoute, type Endpoint, type Mount } from '@argbind/core/describer'
import { variablesOf, type PathVariant } from '@argbind/core/paths'
import { getOrCreate } from '@argbind/core/support'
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
  for (const route of routes) builder.add(route)
  return JSON.parse(JSON.stringify(builder.finish(), (_, value) => jsonOf(value)))
}

class DocumentBuilder {
  readonly #paths = new Map<string, { path: string; operations: Record<string, Operation> }>()
  readonly #operationIds: string[] = []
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
    const { endpoint, mount, variants } = route
    const method = route.method.toLowerCase()
    if (!METHODS.includes(method)) return
    const label = `${method.toUpperCase()} ${templateOf(variants[0]!)}`
    const described = describeRoute(endpoint, mount, label, variablesOf(variants[0]!))
    try {
      for (const variant of variants) this.#addVariant(route, described, method, variant)
    } catch (error) {
      throw error instanceof EndlessSchema ? new TypeError(`${label}: ${error.message}`) : error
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
    // Of two routes for one path, the first is the one that answers.
    if (method in operations) return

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
        ...problemResponses(described, requestBody !== undefined, declared['4XX'], this.#components),
        ...responses,
      },
    }
    operations[method] = renamed(withSecurity(operation, described.security, this.#securitySchemes), ownPath, path)
  }

  #claim(wantedId: string): string {
    const id = unusedName(wantedId, this.#operationIds)
    this.#operationIds.push(id)
    return id
  }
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
