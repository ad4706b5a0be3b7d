import { isDeepStrictEqual } from 'node:util'
import { markOf, Mount, type Endpoint } from '@argbind/core/describer'
import { joinPaths, variantsOf } from '@argbind/core/paths'
import { isObject, listOf } from '@argbind/core/support'
import { emptyDocument, warnLeftOut, withRoutes, type FoundRoute } from './document.js'
import type { Info } from './model.js'
import { outlineOf, templateOf } from './template.js'

/** An entry of a router's stack, as Express 5 keeps it. */
interface Layer {
  readonly name: string
  readonly handle: object
  readonly rawPath?: string | RegExp | readonly (string | RegExp)[]
  readonly route?: { readonly stack: readonly { readonly method?: string; readonly handle: object }[] }
}

/** A pattern, or undefined under a regular expression. */
type Path = string | undefined

/** What `route.all()` is listed under. */
const COMMON_METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']

/**
 * An OpenAPI 3.1 document of an Express 5 app: its `bind()` routes and its binders' controllers, at their full paths.
 * Call it once all routes are added. Express hides an app that is mounted with `app.use`, so list those in `subApps`.
 *
 * @example
 * const document = expressOpenapi(app, { title: 'Orders', version: '1.0.0' })
 * app.get('/openapi.json', (req, res) => res.json(document))
 */
export function expressOpenapi(
  app: object,
  info: Info,
  { subApps = [] }: { subApps?: readonly object[] } = {},
): Record<string, unknown> {
  const stack = stackOf(app)
  if (!stack) throw new TypeError('expressOpenapi takes an Express app or router first, then { title, version }.')
  const survey = new Survey(subApps)
  survey.walk(app, stack, '')
  if (survey.unmet.length > 0) {
    throw new TypeError('One of `subApps` is not mounted in the app. Pass apps that were added with app.use().')
  }
  return withRoutes(emptyDocument(info), survey.routes)
}

/** Goes through an app in the order that a request does. */
class Survey {
  readonly routes: FoundRoute[] = []
  readonly unmet: object[]
  readonly #binders: { readonly path: string; readonly mount: Mount }[] = []

  constructor(subApps: readonly object[]) {
    this.unmet = [...subApps]
  }

  walk(owner: object, stack: readonly Layer[], prefix: Path): void {
    for (const layer of stack) {
      if (layer.rawPath === undefined) throw tooOld()
      const handle = markOf(layer) ? layer : (this.#takeSubApp(owner, layer) ?? layer.handle)
      for (const own of listOf(layer.rawPath)) {
        const path = typeof own === 'string' && prefix !== undefined ? joinPaths(prefix, own) : undefined
        if (layer.route) this.#meetRoute(layer.route, path)
        else this.#meetMiddleware(handle, path)
      }
    }
  }

  #takeSubApp(owner: object, { name, rawPath }: Layer): object | undefined {
    if (name !== 'mounted_app') return undefined
    const at = this.unmet.findIndex(
      (app) => Reflect.get(app, 'parent') === owner && isDeepStrictEqual(Reflect.get(app, 'mountpath'), rawPath),
    )
    return at < 0 ? undefined : this.unmet.splice(at, 1)[0]
  }

  #meetMiddleware(handle: object, path: Path): void {
    const binder = markOf(handle)?.mount
    if (!binder) return this.walk(handle, stackOf(handle) ?? [], path)
    if (path !== undefined) this.#binders.push({ path, mount: binder })
    for (const { route, path: own, endpoint } of binder.routes) {
      this.#add(route.method, path === undefined ? undefined : joinPaths(path, own), endpoint, [])
    }
  }

  #meetRoute({ stack }: NonNullable<Layer['route']>, path: Path): void {
    for (const [at, { method, handle }] of stack.entries()) {
      const endpoint = markOf(handle)?.endpoint
      if (!endpoint) continue
      for (const each of method === undefined ? COMMON_METHODS : [method]) {
        const earlier = stack.slice(0, at).filter((other) => (other.method ?? each) === each)
        const ownBinders = earlier.flatMap((other) => markOf(other.handle)?.mount ?? [])
        this.#add(each.toUpperCase(), path, endpoint, ownBinders)
      }
    }
  }

  #add(method: string, path: Path, endpoint: Endpoint, ownBinders: readonly Mount[]): void {
    if (path === undefined) return warnLeftOut(`A bound ${method} route`, 'its path holds a regular expression')
    // A binder holds for all that a request reaches after it, also outside its own router.
    const passed = this.#binders.filter((binder) => isUnder(path, binder.path)).map(({ mount }) => mount)
    const levels = [...passed, ...ownBinders]
    if (levels.length === 0) {
      throw new TypeError(`${method} ${path || '/'}: bind() found no binder. Add app.use(binder()) before this route.`)
    }
    const mount = levels.reduce((outer, binder) => binder.movedTo(outer, ''), Mount.ROOT)
    this.routes.push({ method, variants: variantsOf(path), endpoint, mount })
  }
}

/** The layers of an app or a router; undefined for any other middleware. */
function stackOf(handle: unknown): readonly Layer[] | undefined {
  if (typeof handle !== 'function' && !isObject(handle)) return undefined
  // Express 4 throws when an app's `router` is read.
  if ('lazyrouter' in handle) throw tooOld()
  const stack: unknown = Reflect.get(Reflect.get(handle, 'router') ?? handle, 'stack')
  return Array.isArray(stack) ? stack : undefined
}

function tooOld(): TypeError {
  return new TypeError(
    'expressOpenapi needs Express 5 with router 2.3 or later, since older ones forget the paths that routers are mounted at. Upgrade, or describe controllers with openapi(options, info).',
  )
}

function isUnder(path: string, prefix: string): boolean {
  const segments = segmentsOf(path)[0]!
  return segmentsOf(prefix).some((start) =>
    start.every((segment, at) => segment === segments[at] || (segment === '{}' && at < segments.length)),
  )
}

function segmentsOf(pattern: string): string[][] {
  const outlines = variantsOf(pattern).map((variant) => outlineOf(templateOf(variant)))
  return outlines.map((outline) => outline.toLowerCase().split('/').filter(Boolean))
}
