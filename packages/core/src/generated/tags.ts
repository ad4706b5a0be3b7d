import { Choices } from '../formats/choice.js'
import { Mismatch } from '../formats/mismatch.js'
import { describe } from '../types/describe.js'
import { isRequired, type Literal, type TypeInfo, type UnionShape } from '../types/type-info.js'

/** A union of objects in which one field's value names the branch. */
export interface Tagged {
  /** The field, by the program's name. */
  readonly name: string
  readonly branches: readonly { readonly type: TypeInfo; readonly tags: readonly Literal[] }[]
}

/** For a discriminated union, or a plain one whose objects have such a field. Undefined for all others. */
export function taggedBy({ options, discriminator, mode }: UnionShape): Tagged | undefined {
  const types = options.map(describe).filter(({ name }) => name !== 'null')
  const [first] = types
  if (mode || first?.shape.kind !== 'object') return undefined
  for (const name of discriminator === undefined ? first.shape.fields.keys() : [discriminator]) {
    const branches = types.map((type) => ({ type, tags: tagsIn(type, name) }))
    if (branches.every(({ tags }) => tags.length > 0) && areDistinct(branches.map(({ tags }) => tags))) {
      return { name, branches }
    }
  }
  return undefined
}

function tagsIn({ shape, piped, catches, optional }: TypeInfo, name: string): readonly Literal[] {
  const schema = shape.kind === 'object' && !piped && !catches && !optional ? shape.fields.get(name) : undefined
  const field = schema && describe(schema)
  const isTag = field?.shape.kind === 'choice' && isRequired(field) && !field.piped && !field.format
  return isTag ? field.shape.values : []
}

/** No branch takes another's tag, not even leniently: "HR" would also be read as the tag "hr". */
function areDistinct(tagsByBranch: readonly (readonly Literal[])[]): boolean {
  return tagsByBranch.every((tags, at) => {
    const others = new Choices(tagsByBranch.toSpliced(at, 1).flat(), new Map())
    return tags.every((tag) => others.parse(String(tag), false) instanceof Mismatch)
  })
}
