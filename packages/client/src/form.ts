/** One field of a form. A `type` makes it a part of its own kind, such as JSON. */
export interface FormEntry {
  readonly name: string
  readonly content: string | Blob
  readonly type?: string
}

/** A request's body with its media type. */
export interface Content {
  readonly body: NonNullable<RequestInit['body']>
  readonly type: string
}

/** Urlencoded, unless it has a file or a part. */
export function formContent(entries: readonly FormEntry[]): Content {
  const texts = entries.flatMap(({ name, content, type }) =>
    typeof content === 'string' && !type ? `${encodeURIComponent(name)}=${encodeURIComponent(content)}` : [],
  )
  return texts.length === entries.length
    ? { body: texts.join('&'), type: 'application/x-www-form-urlencoded' }
    : multipart(entries)
}

/** FormData would turn each line break of a text into CRLF, and cannot give a part a type without making it a file. */
function multipart(entries: readonly FormEntry[]): Content {
  const boundary = `argbind-${crypto.getRandomValues(new Uint32Array(4)).join('-')}`
  const parts = entries.flatMap((entry) => [`--${boundary}\r\n${headOf(entry)}\r\n\r\n`, entry.content, '\r\n'])
  return { body: new Blob([...parts, `--${boundary}--\r\n`]), type: `multipart/form-data; boundary=${boundary}` }
}

function headOf({ name, content, type }: FormEntry): string {
  const disposition = `Content-Disposition: form-data; name=${quoted(name)}`
  if (typeof content === 'string') return type ? `${disposition}\r\nContent-Type: ${type}` : disposition
  const fileName = (content instanceof File && content.name) || 'blob'
  // The quoted form cannot tell a quote from the text %22.
  const exact = /["%\\\r\n]/.test(fileName) ? `; filename*=UTF-8''${encodeURIComponent(fileName)}` : ''
  return `${disposition}; filename=${quoted(fileName)}${exact}\r\nContent-Type: ${content.type || 'application/octet-stream'}`
}

function quoted(name: string): string {
  return `"${name.replace(/["\r\n]/g, encodeURIComponent)}"`
}
