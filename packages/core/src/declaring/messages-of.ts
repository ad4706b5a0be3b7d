import { messageFor } from '../messages/messages.js'
import { WebRequest } from '../request/web-request.js'
import type { BindRequest } from '../types/editor.js'

/**
 * What `from.messages()` gives, for code that has the request but no signature: `onError`, `before`, a hook or `find`.
 *
 * @example
 * onError: (error, request) => respond(errorPage(messagesOf(request)('sorry')), { status: 500 })
 */
export function messagesOf(
  request: BindRequest | undefined,
): (key: string, values?: Record<string, unknown>) => string {
  if (!(request instanceof WebRequest)) {
    throw new TypeError(
      "messagesOf needs the request that a route gives to onError, a hook or find. The framework's own will not do, and a DataBinder has none.",
    )
  }
  return messagesFor(request)
}

/** Without the check, which would bring all that reads a request into a browser's bundle. */
export function messagesFor(request: WebRequest): ReturnType<typeof messagesOf> {
  return (key, values = {}) => messageFor(key, values, request.reading.messages, request.locale)
}
