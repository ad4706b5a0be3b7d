import { readFileSync } from 'node:fs'
import t from 'tap'
import { options } from './acceptance/app.js'
import { onEachHost } from './support/apps.js'

const cases = JSON.parse(readFileSync(new URL('acceptance/cases.json', import.meta.url), 'utf8'))

/** Java has no `undefined`, so a null field and an absent one count as the same. */
const withoutNulls = (value) =>
  JSON.parse(JSON.stringify([value ?? null]), function (_, part) {
    return part === null && !Array.isArray(this) ? undefined : part
  })

/** An expected field `v` also covers `v[1]` and `v.x`. */
const covers = (field, sent) =>
  sent === field || (field !== '' && (sent.startsWith(`${field}[`) || sent.startsWith(`${field}.`)))

onEachHost(t, 'the cases recorded from Spring MVC', options, async (t, send, _, host) => {
  for (const { id, expect, bodyBase64, ...request } of cases) {
    const answer = await send({
      method: 'GET',
      ...request,
      body: bodyBase64 ? Buffer.from(bodyBase64, 'base64') : request.body,
    })
    if (expect.status === 200)
      t.strictSame([answer.status, withoutNulls(answer.json.value)], [200, withoutNulls(expect.value)], id)
    else if (expect.unrouted && host === 'fetch') t.ok([404, 405].includes(answer.status), id)
    else if (!expect.fields) t.equal(answer.status, expect.status, id)
    else {
      const fields = answer.json.errors.map(
        (error) => expect.fields.find((field) => covers(field, error.field)) ?? error.field,
      )
      t.strictSame([answer.status, [...new Set(fields)].sort()], [expect.status, expect.fields.toSorted()], id)
    }
  }
})
