import { createReadStream } from 'node:fs'
import { createRequire } from 'node:module'
import { controller, respond, route, type Route } from 'argbind'
import { openapi } from 'argbind/openapi'
import { shop } from './orders.js'

const document = openapi({ controllers: [shop] }, { title: 'Orders', version: '1.0.0' })

// Unless `validatorUrl` is null, Swagger UI may send the document's address to an outside service.
const PAGE = `<!doctype html>
<html lang="en">
  <meta charset="utf-8">
  <title>Orders</title>
  <link rel="icon" href="/docs/favicon-32x32.png">
  <link rel="stylesheet" href="/docs/swagger-ui.css">
  <div id="ui"></div>
  <script src="/docs/swagger-ui-bundle.js"></script>
  <script>SwaggerUIBundle({ url: '/openapi.json', dom_id: '#ui', validatorUrl: null })</script>
</html>`

function installedFile(name: string, type: string): Route {
  const path = createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`)
  return route.get(`/docs/${name}`, {}, () => respond(createReadStream(path), { headers: { 'content-type': type } }))
}

export const docs = controller({
  routes: [
    route.get('/openapi.json', {}, () => document),
    route.get('/docs', {}, () => respond(PAGE, { headers: { 'content-type': 'text/html; charset=utf-8' } })),
    installedFile('swagger-ui-bundle.js', 'text/javascript; charset=utf-8'),
    installedFile('swagger-ui.css', 'text/css; charset=utf-8'),
    installedFile('favicon-32x32.png', 'image/png'),
  ],
})
