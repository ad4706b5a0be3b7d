import type { BindingConfig } from '../../context/binding-context.js'
import { limitError } from '../../errors/limits.js'
import { Malformed } from '../../input/sent.js'
import { getOrCreate } from '../../support/cache.js'
import { isBlank } from '../../support/text.js'
import { unguarded, type Column } from '../editing/columns.js'

/** Where the fields of one object stand in a row. */
export interface Layout {
  readonly cells: { readonly key: string; readonly at: number; readonly column: Column | undefined }[]
  readonly objects: Map<string, Layout>
  readonly isOptional: boolean
}

/** Finds the columns that a header's cells name. */
export class HeaderMatcher {
  readonly #exact: ReadonlyMap<string, Column>
  readonly #loose = new Map<string, Column[]>()

  constructor(
    readonly columns: readonly Column[],
    private readonly config: BindingConfig,
  ) {
    this.#exact = new Map(columns.map((column) => [column.name, column]))
    for (const column of config.strict ? [] : columns) {
      getOrCreate(this.#loose, loosely(column.name), () => []).push(column)
    }
  }

  /** Two of them where `userid` could be `userId` or `user_id`. */
  namedBy(cell: string): readonly Column[] {
    const name = unguarded(cell)
    const exact = this.#exact.get(name)
    return exact ? [exact] : (this.#loose.get(loosely(name)) ?? [])
  }

  /** Of the object that takes a whole row. */
  layoutOf(header: readonly string[], line: number): Layout | Malformed {
    if (header.length > this.config.limits.fields) throw limitError('fields', this.config.limits)
    const refusal = (problem: string): Malformed => new Malformed(`${problem} (line ${line})`)
    const root = emptyLayout(false)
    const found = new Set<Column>()
    const keys = new Set(this.columns.map(({ path }) => path[0]))
    for (const [at, cell] of header.entries()) {
      const [column, rival] = this.namedBy(cell)
      if (rival) return refusal(`has a column that could be "${column!.name}" or "${rival.name}"; spell it exactly`)
      if (column && found.has(column)) return refusal(`has the column "${column.name}" twice`)
      if (column) {
        found.add(column)
        const holder = column.optionalHolders.reduce(
          ({ objects }, isOptional, depth) => getOrCreate(objects, column.path[depth]!, () => emptyLayout(isOptional)),
          root,
        )
        holder.cells.push({ key: column.path.at(-1)!, at, column })
      } else if (keys.has(cell)) {
        const part = this.columns.find(({ path }) => path[0] === cell)!
        return refusal(`has the column "${cell}", which must be one column for each field, such as "${part.name}"`)
      } else if (!isBlank(cell)) root.cells.push({ key: unguarded(cell), at, column })
    }
    const missing = this.columns.filter((column) => column.isRequired && !found.has(column))
    return missing.length === 0
      ? root
      : refusal(`lacks the ${missing.length > 1 ? 'columns' : 'column'} ${listed(missing)}`)
  }

  get noHeader(): Malformed {
    return new Malformed(`has no header: a line that names the columns ${listed(this.columns)}`)
  }
}

function emptyLayout(isOptional: boolean): Layout {
  return { cells: [], objects: new Map(), isOptional }
}

function loosely(name: string): string {
  return name
    .normalize()
    .toLowerCase()
    .replace(/[\s_.-]/g, '')
}

function listed(columns: readonly Column[]): string {
  return columns.map(({ name }) => `"${name}"`).join(', ')
}
