import http from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'

/** A promise with its `resolve`, for a test to say when something may go on. */
export function latch() {
  let open
  return Object.assign(new Promise((resolve) => (open = resolve)), { open })
}

/** Whether something comes to hold within a few seconds. */
export async function eventually(holds) {
  for (let tries = 0; tries < 1000 && !holds(); tries++) await sleep(5)
  return Boolean(holds())
}

/** The process warnings that a step causes. */
export async function warningsOf(step) {
  const warnings = []
  const { emitWarning } = process
  process.emitWarning = (warning) => void warnings.push(String(warning))
  try {
    await step()
  } finally {
    process.emitWarning = emitWarning
  }
  return warnings
}

/** Starts a request that the test can write to and give up. `outcome` is the response, or 'broken'. */
export function open(server, { url, method = 'GET', headers = {} }, onData = undefined) {
  const request = http.request({
    host: '127.0.0.1',
    port: server.address().port,
    path: url,
    method,
    headers,
    agent: false,
  })
  const outcome = new Promise((resolve) => {
    request.on('error', () => resolve('broken'))
    request.on('response', (response) => {
      let text = ''
      response.setEncoding('utf8').on('data', (chunk) => ((text += chunk), onData?.(text)))
      response.on('error', () => resolve('broken'))
      response.on('end', () => resolve({ status: response.statusCode, headers: response.headers, text }))
    })
  })
  return Object.assign(request, { outcome })
}
