import { attempt, BindingContext, itemTypeOf, Place } from '@argbind/core/client'
import { mayBeLeftOut, takesBytes, type TypeInfo } from '@argbind/core/types'
import { readHeaders } from './declared-headers.js'
import { itemsOf } from './items.js'
import { Misfit } from './misfit.js'
import type { CallPlan } from './plan.js'
import { readDocument } from './reading.js'
import { responseError } from './response-error.js'
import { formOf } from './response-form.js'

/** `Received`, before the route's types are put on it. */
export interface Receipt {
  readonly status: number
  readonly ok: boolean
  readonly body: unknown
  readonly headers: object
  readonly response: Response
}

/** Reads a response by the route's `returns`. With `okOnly`, a declared status that is no 2xx rejects too. */
export async function receive(plan: CallPlan, response: Response, locale: string, okOnly: boolean): Promise<Receipt> {
  // For a 200 that may have no body, the server says so with a 204.
  const usual = plan.returns?.get(200)
  const isEmptyUsual = response.status === 204 && usual !== undefined && mayBeLeftOut(usual) && !plan.returns!.has(204)
  const [status, ok] = [isEmptyUsual ? 200 : response.status, response.ok]
  const type = plan.returns?.get(status)
  const receipt = (body: unknown, headers = {}): Receipt => ({ status, ok, body, headers, response })
  if (!type) {
    const isWanted = ok && !plan.returns
    const isBytes = isWanted && !/^$|^text\/|json|xml/i.test(response.headers.get('content-type') ?? '')
    const data = isBytes ? await response.blob() : dataOf(await textOf(response), response)
    if (isWanted) return receipt(data)
    throw responseError(plan, response, data, data)
  }

  const place = Place.root(new BindingContext({ ...plan.config, locale }), type)
  // The binder's own problem, or a proxy's page, may have a status that the route declares for something else.
  const isProblem = !ok && /^application\/problem\+json/i.test(response.headers.get('content-type') ?? '')
  const form = plan.method === 'HEAD' ? 'empty' : formOf(place)
  const headers = await readHeaders(response, place)
  if (headers instanceof Misfit && ok) {
    await response.body?.cancel()
    throw headers.toError(plan.label, 'header')
  }
  if (form === 'bytes' && ok) return receipt(await bytesOf(response, type), headers)
  if (form === 'items' && !isProblem && (ok || !okOnly)) {
    return receipt(itemsOf(plan, response, place, itemTypeOf(type)!), headers)
  }
  const text = await textOf(response)
  const data = dataOf(text, response)
  const body =
    form === 'json' ? await readJson(text, place) : { empty: undefined, text, bytes: text, items: text }[form]
  if (isProblem && form !== 'json') throw responseError(plan, response, data, data)
  if (body instanceof Misfit) throw ok ? body.toError(plan.label) : responseError(plan, response, data, data)
  if (headers instanceof Misfit || (okOnly && !ok)) throw responseError(plan, response, body, data)
  return receipt(body, headers)
}

/** Unlike `Response#text`, it keeps a byte-order mark that is part of the text. */
async function textOf(response: Response): Promise<string> {
  return new TextDecoder('utf-8', { ignoreBOM: true }).decode(await response.arrayBuffer())
}

/** The parsed JSON, or else the text. */
function dataOf(text: string, { headers }: Response): unknown {
  const isJson = /^application\/(?:[^;]*\+)?json\s*(?:;|$)/i.test(headers.get('content-type') ?? '')
  const data = isJson ? attempt(() => JSON.parse(text)) : text
  if (text === '') return undefined
  return data instanceof Error ? text : data
}

function readJson(text: string, place: Place): unknown {
  const data = text === '' ? undefined : attempt(() => JSON.parse(text))
  return data instanceof Error ? new Misfit(place, 'is not JSON', data) : readDocument(data, place)
}

async function bytesOf(response: Response, type: TypeInfo): Promise<unknown> {
  const wanted: unknown = type.class
  if (wanted === ArrayBuffer) return response.arrayBuffer()
  if (takesBytes(type)) {
    const bytes = await response.arrayBuffer()
    return wanted === Uint8Array ? new Uint8Array(bytes) : Buffer.from(bytes)
  }
  if (type.shape.kind === 'file') {
    const content = await response.blob()
    return new File([content], fileNameOf(response), { type: content.type })
  }
  const stream = response.body ?? new Blob([]).stream()
  // Node's Readable, which a browser could not import.
  const fromWeb: unknown = Reflect.get(type.class!, 'fromWeb')
  return typeof fromWeb === 'function' ? fromWeb(stream) : stream
}

function fileNameOf({ headers }: Response): string {
  const disposition = headers.get('content-disposition') ?? ''
  const encoded = /;\s*filename\*=utf-8''([^;\s"]+)\s*$/i.exec(disposition)?.[1]
  const [, quoted, token = ''] = /;\s*filename=(?:"((?:\\.|[^"\\])*)"|([^;\s]*))/i.exec(disposition) ?? []
  const name = encoded && attempt(() => decodeURIComponent(encoded))
  return typeof name === 'string' ? name : (quoted?.replace(/\\(.)/g, '$1') ?? token)
}
