import { printPath, type Segment } from '../input/property-path.js'
import { FAILED } from '../readers/fault.js'
import type { Walk } from '../readers/walk.js'
import type { Issue } from '../types/checker.js'
import { branchFor, childOf, valueAt } from '../types/navigate.js'
import type { TypeInfo } from '../types/type-info.js'

const NEVER = Symbol('never')

/** Turns zod's issues into faults, except those about fields that already have one. */
export function reportIssues(
  issues: readonly Issue[],
  root: TypeInfo,
  draft: unknown,
  walk: Walk,
  prefix: readonly PropertyKey[] = [],
): void {
  // With no fault so far, whatever failed to convert was caught, and its issues count.
  const failed = walk.faults.length > 0 ? FAILED : NEVER
  for (const issue of issues) {
    if (walk.isFull) return
    const path = [...prefix, ...issue.path]
    const place = locate(root, draft, path, walk, failed)
    if (!place || issue.input === failed) continue
    const branch = issue.code === 'invalid_union' ? closestBranch(issue.errors) : undefined
    if (branch) reportIssues(branch, root, draft, walk, path)
    else if (issue.code === 'unrecognized_keys') {
      for (const key of issue.keys.slice(0, walk.limits.errors + 1)) {
        walk.report({
          field: locate(root, draft, [...path, key], walk, failed)?.field ?? place.field,
          code: 'unknownField',
        })
      }
    } else {
      const details = issue.code === 'invalid_key' ? (issue.issues[0] ?? issue) : issue
      const code = codeOf(issue)
      walk.report({
        field: place.field,
        type: place.type,
        code,
        message: details.message,
        details,
        rejectedValue: issue.input,
      })
    }
  }
}

function codeOf({ code, input }: Issue): string {
  if (code !== 'invalid_type') return code
  return input === undefined ? 'required' : 'typeMismatch'
}

/** The branch that the value is of, and that it misses by least. */
function closestBranch(branches: readonly (readonly Issue[])[]): readonly Issue[] | undefined {
  const isOtherType = ({ code, path }: Issue): boolean =>
    (code === 'invalid_type' && path.length === 0) || (code === 'invalid_value' && path.length <= 1)
  return branches.filter((issues) => !issues.some(isOtherType)).sort((a, b) => a.length - b.length)[0]
}

/** Names a path as the client sent it. Undefined if it leads through a value that failed to convert. */
function locate(
  root: TypeInfo,
  draft: unknown,
  path: readonly PropertyKey[],
  walk: Walk,
  failed: symbol,
): { field: string; type: TypeInfo | undefined } | undefined {
  const segments: Segment[] = []
  let type: TypeInfo | undefined = root
  let value = draft
  for (const key of path) {
    if (value === failed) return undefined
    const parent: TypeInfo | undefined = type && branchFor(type, value)
    if (parent?.shape.kind === 'record') segments.push({ key: String(key) })
    else segments.push(typeof key === 'number' ? (walk.sentIndexes?.get(value)?.[key] ?? key) : String(key))
    type = parent && childOf(parent, key)
    value = valueAt(value, key)
  }
  return value === failed ? undefined : { field: printPath(walk.site.name, segments), type }
}
