import type { WriteStream } from 'node:fs'
import type { Malformed } from '../input/sent.js'
import { fs } from '../support/node-modules.js'
import type { MediaType } from './media-type.js'
import type { Spool } from './spool.js'
import { ByteSink } from './stream.js'

/** One field or file of a multipart body. */
export interface Part {
  readonly name: string
  /** Undefined for a field; empty for a file that has no name, such as a file input that was left alone. */
  readonly filename: string | undefined
  readonly media: MediaType
  readonly content: Buffer | OnDisk
  /** Set where the part's names are not valid in their charset. */
  readonly garbled?: Malformed | undefined
}

export class OnDisk {
  /** Set by `open`. It reads the file only when it is read itself. */
  blob: Blob | undefined

  constructor(
    readonly path: string,
    readonly length: number,
  ) {}

  async open(): Promise<void> {
    this.blob = await fs().openAsBlob(this.path)
  }
}

/** For the rare part that is on disk and is not bound as a file. */
export function bytesOf({ content }: Part): Buffer {
  return content instanceof OnDisk ? fs().readFileSync(content.path) : content
}

/** Gathers the content of a part: in memory, and with a spool on disk once it has grown large. */
export class PartSink {
  #memory: ByteSink | undefined = new ByteSink()
  #file: WriteStream | undefined
  length = 0

  constructor(
    private readonly spool: Spool | undefined,
    /** So many bytes stay in memory, whatever the spool says. */
    private readonly least = 0,
  ) {}

  write(bytes: Buffer): void {
    this.length += bytes.length
    if (this.#memory && this.spool && this.length > Math.max(this.spool.above, this.least)) {
      this.#file = this.spool.open()
      for (const chunk of this.#memory.chunks) this.#file.write(chunk)
      this.#memory = undefined
    }
    ;(this.#memory ?? this.#file!).write(bytes)
  }

  end(): Buffer | OnDisk {
    return this.#file ? new OnDisk(String(this.#file.end().path), this.length) : this.#memory!.end()
  }
}
