import { asError } from '../errors/errors.js'
import type { WebRequest } from '../request/web-request.js'
import { discard, NO_REPLY, type Reply } from '../responses/reply.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import type { ArgumentBinding } from './arguments.js'

type Ending = { readonly reply: Reply; readonly failed: boolean } | { readonly error: unknown; readonly failed: true }

/** Gets the response, and then disposes all that was made for it, last first. */
export async function disposing(
  binding: ArgumentBinding,
  request: WebRequest,
  answer: () => MaybePromise<Reply>,
): Promise<Reply> {
  let ending: Ending
  try {
    ending = { reply: await answer(), failed: !binding.hasReachedHandler }
  } catch (error) {
    request.isBound = true
    ending = { error, failed: true }
  }
  // An argument may still be in the making when an earlier one has thrown.
  await binding.settled()
  if ('error' in ending || ending.reply.kind !== 'stream' || !ending.reply.items) {
    return await disposeAll(binding, request, ending)
  }
  // The handler of a `streamOf` is still at work.
  ending.reply.items.onEnd = async (failed) => void (await disposeAll(binding, request, { reply: NO_REPLY, failed }))
  return ending.reply
}

async function disposeAll(binding: ArgumentBinding, request: WebRequest, first: Ending): Promise<Reply> {
  let ending = first
  for (const { value, derivation } of binding.made?.toReversed() ?? []) {
    try {
      const isRefusedByHost = request.isGivenUp && request.exchange.status >= 400
      await derivation.dispose!(value, { failed: ending.failed || isRefusedByHost })
    } catch (error) {
      ending = afterFailedDisposal(ending, error)
    }
  }
  if ('error' in ending) throw ending.error
  return ending.reply
}

/** A failed commit is no success. A failed rollback must not hide its cause, and must not go unseen. */
function afterFailedDisposal(ending: Ending, error: unknown): Ending {
  if (ending.failed) {
    process.emitWarning('dispose() threw after the request had failed.', {
      type: 'ArgbindWarning',
      detail: asError(error).stack,
    })
    return ending
  }
  discard(ending.reply.body)
  return { error, failed: true }
}

/** Gets the response, and has the request's files removed from disk once that has been sent. */
export async function removingUploads(request: WebRequest, answer: () => MaybePromise<Reply>): Promise<Reply> {
  try {
    return await answer()
  } finally {
    const { spool, exchange } = request
    if (spool) exchange.ended().then(() => spool.remove())
  }
}
