import { isBlank } from '@argbind/core/support'
import { hasNamedParts, type TypeInfo } from '@argbind/core/types'
import { indexCutOf, isEnd } from './keys.js'
import { EMPTY_GROUP, EMPTY_LIST, latestOf, type Setting } from './setting.js'

export type Form = 'value' | 'list' | 'group'

/** The settings that count for one field, and what they make together. */
export interface Merged {
  readonly form: Form | 'mixed'
  readonly settings: readonly Setting[]
}

/** Groups merge field by field, while a value or a list replaces all before it. Undefined if nothing is set. */
export function merge(branches: readonly TypeInfo[], all: readonly Setting[], isOpen: boolean): Merged | undefined {
  const isGroup = branches.length > 0 && branches.every(hasNamedParts)
  // A YAML heading whose lines are all commented out must not wipe out the group.
  const settings = isGroup ? all.filter((setting) => !isEnd(setting.key) || !isEmpty(setting)) : all
  if (settings.length === 0) return undefined

  const hasList = branches.some(({ shape }) => shape.kind === 'list')
  const formOf = ({ key, value }: Setting): Form => {
    if (isEnd(key)) return FORMS.get(value) ?? 'value'
    const [first] = key.names
    if (typeof first === 'number') return 'list'
    const mayBeIndex = hasList || (isOpen && key.joint !== 'nesting' && first!.startsWith('['))
    return mayBeIndex && indexCutOf(key) ? 'list' : 'group'
  }

  const latest = latestOf(settings)
  const form = formOf(latest[0]!)
  const other = latest.find((setting) => formOf(setting) !== form)
  if (other) return { form: 'mixed', settings: [latest[0]!, other] }
  if (form !== 'group') return { form, settings: latest }

  const whole = settings.findLast((setting) => formOf(setting) !== 'group')
  if (!whole) return { form, settings }
  // One text that an editor reads cannot be merged with, and to drop it would lose its other fields.
  if (isGroup && whole.value !== null) return { form: 'mixed', settings: [whole, latest[0]!] }
  return { form, settings: settings.filter(({ rank }) => rank > whole.rank) }
}

const FORMS = new Map<unknown, Form>([
  [EMPTY_LIST, 'list'],
  [EMPTY_GROUP, 'group'],
])

/** Nothing was written after the key, not even quotes. */
export function isEmpty({ value, typed, flaw }: Setting): boolean {
  return typeof value === 'string' && isBlank(value) && typed === undefined && flaw === undefined
}
