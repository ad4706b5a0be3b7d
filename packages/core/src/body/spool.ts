import { once } from 'node:events'
import type { WriteStream } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { finished } from 'node:stream/promises'
import { attempt } from '../errors/errors.js'
import { markHandled } from '../support/maybe-promise.js'
import { fs } from '../support/node-modules.js'
import { propertyOf } from '../support/objects.js'

/** Where large files wait while their request is served. */
export interface Uploads {
  /** The system's temporary folder unless set. */
  directory?: string
  /** Files of more than so many bytes go to disk. 1 MiB unless set. */
  above?: number
}

const PRIVATE = { flags: 'wx', flag: 'wx', mode: 0o600 }

function newPathIn(directory: string): string {
  return path.join(directory, `argbind-${crypto.randomUUID()}`)
}

/** Adds one level's option to those around it. Throws if files could not be kept so. */
export function withUploads(outer: Required<Uploads> | undefined, uploads: Uploads): Required<Uploads> {
  const { directory = outer?.directory ?? tmpdir(), above = outer?.above ?? 2 ** 20, ...others } = uploads
  if (typeof uploads !== 'object' || Object.keys(others).length > 0 || !Number.isSafeInteger(above) || above < 0) {
    throw new TypeError(
      "`uploads` takes a directory and a number of bytes, as in { directory: '/var/uploads', above: 65536 }.",
    )
  }
  try {
    const trial = newPathIn(directory)
    fs().writeFileSync(trial, '', PRIVATE)
    fs().rmSync(trial)
  } catch (cause) {
    throw new TypeError(`Uploads cannot be written to "${directory}". Create that directory, or name another.`, {
      cause,
    })
  }
  return { directory: path.resolve(directory), above }
}

/** The files that one request has on disk. */
export class Spool {
  readonly #files: { readonly stream: WriteStream; readonly closed: Promise<void> }[] = []

  constructor(private readonly uploads: Required<Uploads>) {}

  get above(): number {
    return this.uploads.above
  }

  get isEmpty(): boolean {
    return this.#files.length === 0
  }

  open(): WriteStream {
    const stream = fs().createWriteStream(newPathIn(this.uploads.directory), PRIVATE)
    this.#files.push({ stream, closed: markHandled(finished(stream)) })
    return stream
  }

  /** While the disk is behind, a promise of its catching up. It rejects if the disk has failed. */
  catchingUp(): Promise<unknown> | undefined {
    const last = this.#files.at(-1)
    if (!last || (last.stream.closed && !last.stream.errored)) return undefined
    if (last.stream.writableEnded || last.stream.errored) return last.closed
    return last.stream.writableNeedDrain ? once(last.stream, 'drain') : undefined
  }

  /** Resolves once every file is whole. */
  async written(): Promise<void> {
    await Promise.all(this.#files.map(({ closed }) => closed))
  }

  /** Never rejects, since nobody is left to answer. */
  async remove(): Promise<void> {
    for (const { stream, closed } of this.#files.splice(0)) {
      if (!stream.destroy().closed) await closed.catch(() => undefined)
      const failure = attempt(() => unlinkAtOnce(String(stream.path)))
      if (failure && propertyOf(failure, 'code') !== 'ENOENT') process.emitWarning(failure.message, 'ArgbindWarning')
    }
  }
}

/**
 * The name must be gone before a closing server lets the process exit. While the file is open that takes no time, and
 * its blocks are freed when it is closed, off the main thread.
 */
function unlinkAtOnce(file: string): void {
  const descriptor = fs().openSync(file, 'r')
  try {
    fs().unlinkSync(file)
  } finally {
    fs().close(descriptor, () => undefined)
  }
}
