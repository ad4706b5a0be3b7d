import type { Binding, Rejection } from '../../binding/bind-value.js'
import type { FormState } from '../../binding/form-state.js'
import { resultOf, type BindingResult } from '../../binding/result.js'
import type { Place } from '../../context/place.js'
import { BindingError, type FieldError } from '../../errors/errors.js'
import { ChunkDecoder } from '../../input/charset.js'
import { Malformed } from '../../input/sent.js'
import { onLine, summaryOf, toFieldError } from '../../messages/messages.js'
import { splitterFor, withLine } from '../../rows/readers/table.js'
import type { MaybePromise } from '../../support/maybe-promise.js'
import type { Rows, RowSource } from '../resolvers/stream.js'

/** Makes what the handler gets for one row. */
type Present<T> = (binding: Binding, index: number, line: number) => T

/** The value of a `from.stream`. Each row is bound afresh, and nothing of it is kept. */
export class RowStream implements Rows<unknown> {
  readonly #source: RowSource
  readonly #row: Place
  readonly #bind: (raw: unknown) => MaybePromise<Binding>
  #isTaken = false

  constructor(source: RowSource, row: Place, bind: (raw: unknown) => MaybePromise<Binding>) {
    this.#source = source
    this.#row = row
    this.#bind = bind
  }

  [Symbol.asyncIterator](): AsyncIterator<unknown> {
    return this.#each((binding, index, line) => {
      if (binding.ok) return binding.value
      throw this.#errorOf(binding, (error) => this.#inRow(error, index, line))
    })
  }

  results(): AsyncIterable<BindingResult<unknown>> {
    return this.#each((binding, index, line) => {
      if (binding.ok) return successOf(binding)
      const result = resultOf(binding)
      const inRow = (errors: readonly FieldError[]): FieldError[] =>
        errors.map((each) => this.#inRow(each, index, line))
      return { ...result, errors: inRow(result.errors), fieldErrors: (field) => inRow(result.fieldErrors(field)) }
    })
  }

  async *#each<T>(present: Present<T>): AsyncGenerator<T> {
    if (this.#isTaken) throw new TypeError('The rows of a from.stream can be read only once.')
    this.#isTaken = true
    const { medium, charset, chunks } = this.#source
    const [splitter, decoder] = [splitterFor(medium, this.#row), new ChunkDecoder(charset)]
    let index = 0
    for await (const chunk of withEnd(chunks)) {
      const text = decoder.decode(chunk)
      for (const row of text instanceof Malformed ? [withLine(text, splitter.line)] : splitter.split(text, !chunk)) {
        const bound = this.#bind(row instanceof Malformed ? row : row.raw)
        const binding = bound instanceof Promise ? await bound : bound
        if (!(row instanceof Malformed)) yield present(binding, index++, row.line)
        // `.catch()` on the row's type cannot make up for the rest of the body.
        else {
          throw binding.ok
            ? new BindingError(400, `body: ${row.message}`, [])
            : this.#errorOf(binding, (error) => error)
        }
      }
    }
  }

  #inRow(error: FieldError, index: number, line: number): FieldError {
    const field = `[${index}]${/^(?:$|\[)/.test(error.field) ? '' : '.'}${error.field}`
    return { ...error, field, message: onLine(error.message, line, this.#row.context.locale) }
  }

  #errorOf({ faults, draft }: Rejection, locate: (error: FieldError) => FieldError): BindingError {
    const { context } = draft.place
    const most = context.config.limits.errors
    const errors = faults.slice(0, most).map((fault) => locate(toFieldError(fault, context)))
    return new BindingError(400, summaryOf(errors, faults.length, most), errors)
  }
}

/** Few handlers ask a good row what was sent, and `resultOf` would take three times as long as binding it. */
function successOf(binding: Binding & { ok: true }): BindingResult<unknown> {
  let state: FormState | undefined
  const shown = (): FormState => (state ??= resultOf(binding))
  return {
    ok: true,
    value: binding.value,
    errors: [],
    fieldErrors: () => [],
    fieldText: (field) => shown().fieldText(field),
    fieldTexts: (field) => shown().fieldTexts(field),
    isChecked: (field, option) => shown().isChecked(field, option),
    indexes: (field) => shown().indexes(field),
  }
}

async function* withEnd(chunks: RowSource['chunks']): AsyncGenerator<Buffer | undefined> {
  yield* chunks
  yield undefined
}
