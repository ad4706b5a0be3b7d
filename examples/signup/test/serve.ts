import { Members } from '../src/members.js'
import { servers, urlOf } from '../src/servers.js'

/** Runs a test once for each framework, with the URL of an app that has no members yet. */
export function onEachFramework(t, title, run) {
  for (const [framework, serve] of Object.entries(servers)) {
    t.test(`${title} (${framework})`, async (t) => {
      const server = await serve(new Members(), 0)
      t.teardown(() => {
        server.closeAllConnections()
        server.close()
      })
      await run(t, urlOf(server), framework)
    })
  }
}
