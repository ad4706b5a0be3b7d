export const STATUSES = ['NEW', 'IN_PROGRESS', 'DONE'] as const
export const SORTS = ['asc', 'desc'] as const
export const THEMES = ['light', 'dark'] as const

const REQUEST_ID = '3f2b8c1e-9d4a-4e6f-8a7b-0c1d2e3f4a5b'
const PLACED_AT = '2024-04-09T10:15:30.000Z'

/** Every handler ends here, so all servers do the same work after binding and each can be checked. */
export const handled: { last: unknown } = { last: undefined }

export function handle(values: unknown): { ok: true } {
  handled.last = values
  return { ok: true }
}

export interface Workload {
  readonly name: string
  readonly request: Buffer
  readonly status: number
  /** What the handler must be given. */
  readonly values?: unknown
  /** What its answer must hold. */
  readonly answer?: unknown
}

export function rawRequest(line: string, headers: Record<string, string>, body: string | Buffer = ''): Buffer {
  const all = { host: 'localhost', 'user-agent': 'benchmark', accept: '*/*', ...headers }
  const lines = Object.entries(body.length > 0 ? { ...all, 'content-length': Buffer.byteLength(body) } : all)
  const head = `${line} HTTP/1.1\r\n${lines.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n`
  return Buffer.concat([Buffer.from(head), Buffer.from(body)])
}

interface Order {
  customerId: number
  status: 'NEW'
  express: boolean
  note: string
  placedAt: string
  items: { sku: string; name: string; quantity: number; price: number }[]
}

function order(itemCount: number): Order {
  const items = Array.from({ length: itemCount }, (_, at) => ({
    sku: `SKU-100${at}`,
    name: `Garden chair, model ${at}`,
    quantity: at + 1,
    price: 19.5 + at,
  }))
  return {
    customerId: 4711,
    status: 'NEW',
    express: true,
    note: 'Leave it at the back door, and please do not ring the bell before nine in the morning',
    placedAt: PLACED_AT,
    items,
  }
}

function formOf({ items, ...fields }: Order): string {
  const rows = items.flatMap((item, at) => Object.entries(item).map(([key, value]) => [`items[${at}][${key}]`, value]))
  return String(
    new URLSearchParams(
      [...Object.entries(fields), ...rows].map(([key, value]): [string, string] => [String(key), String(value)]),
    ),
  )
}

const headers = { 'x-request-id': REQUEST_ID, cookie: 'sid=8f14e45fceea167a; theme=dark' }
const query = 'page=2&size=50&sort=desc&archived=true&status=NEW&status=DONE'
const scalars = {
  id: 42,
  page: 2,
  size: 50,
  sort: 'desc',
  archived: true,
  status: ['NEW', 'DONE'],
  requestId: REQUEST_ID,
  theme: 'dark',
}

/** A row of a database, with a column that must not be sent. */
export const STORED = { ...order(10), placedAt: new Date(PLACED_AT), margin: 0.3 }

export const WORKLOADS: readonly Workload[] = [
  { name: 'scalars', request: rawRequest(`GET /scalars/42?${query}`, headers), status: 200, values: scalars },
  { name: 'hook', request: rawRequest(`GET /hook/42?${query}`, headers), status: 200, values: scalars },
  {
    name: 'json',
    request: rawRequest('POST /json', { 'content-type': 'application/json' }, JSON.stringify(order(10))),
    status: 200,
    values: { ...order(10), placedAt: new Date(PLACED_AT) },
  },
  {
    name: 'form',
    request: rawRequest('POST /form', { 'content-type': 'application/x-www-form-urlencoded' }, formOf(order(5))),
    status: 200,
    values: { ...order(5), placedAt: new Date(PLACED_AT) },
  },
  {
    name: 'reject',
    request: rawRequest('GET /scalars/42?page=two&size=5000&sort=up&archived=true&status=NEW&status=DONE', headers),
    status: 400,
  },
  { name: 'answer', request: rawRequest('GET /answer', {}), status: 200, answer: order(10) },
]
