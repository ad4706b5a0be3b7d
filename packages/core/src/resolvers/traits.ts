/** What a kind of parameter can do. It also holds where a resolver of the program's takes that kind over. */
export interface SourceTraits {
  /** A client sends it, so it is not trusted, and the document lists it. */
  readonly isSent?: boolean
  /** What it reads of its source: the value under its name, all of it, or all where it is an object with no name. */
  readonly takes?: 'name' | 'all' | 'name or all'
  /** The sources in which its keys are property paths, such as `items[0].sku`. */
  readonly keysIn?: readonly ('query' | 'form' | 'matrix')[]
  /** `naming` holds for its name and its fields. */
  readonly isRespelt?: boolean
  /** What it needs of the body. */
  readonly body?: 'all' | 'fields' | 'fields if any' | 'bytes'
  /** Its type is that of one row, and the body is read only as the handler asks for rows. */
  readonly isRowByRow?: boolean
  /** A Uint8Array or Buffer takes its content as it came. */
  readonly takesBytes?: boolean
  /** Its value stands in a URL, so a link holds it. */
  readonly isInUrl?: boolean
}

/** They stand apart from the resolvers, since a client needs these and none of the code that reads a request. */
const TRAITS: Readonly<Record<string, SourceTraits>> = {
  path: { isSent: true, takes: 'name or all', isInUrl: true },
  query: { isSent: true, isRespelt: true, takes: 'name or all', keysIn: ['query'], isInUrl: true },
  matrix: { isSent: true, isRespelt: true, takes: 'name or all', keysIn: ['matrix'], isInUrl: true },
  header: { isSent: true, takes: 'name or all' },
  cookie: { isSent: true, takes: 'name or all' },
  form: { isSent: true, isRespelt: true, takes: 'name or all', keysIn: ['form'], body: 'fields' },
  model: {
    isSent: true,
    isRespelt: true,
    takes: 'name or all',
    keysIn: ['query', 'form'],
    body: 'fields if any',
    isInUrl: true,
  },
  part: { isSent: true, isRespelt: true, takes: 'name', body: 'fields', takesBytes: true },
  body: { isSent: true, isRespelt: true, takes: 'all', keysIn: ['form'], body: 'all', takesBytes: true },
  stream: { isSent: true, isRespelt: true, takes: 'all', body: 'all', isRowByRow: true },
  rawBody: { isSent: true, body: 'bytes' },
  session: { takes: 'name or all' },
  attribute: { takes: 'name' },
  formOf: { takes: 'all', isRespelt: true },
}

const BY_KIND = new Map(Object.entries(TRAITS))

/** A kind of the program's own has none. */
export function traitsOf({ kind }: { readonly kind: string }): SourceTraits {
  return BY_KIND.get(kind) ?? {}
}

export function readsBody(parameter: { readonly kind: string }): boolean {
  return traitsOf(parameter).body !== undefined
}
