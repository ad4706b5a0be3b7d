import { Settings } from '../binding/settings.js'
import type { BinderRules } from '../context/binder-rules.js'
import { namesAField } from '../conversion/field-patterns.js'
import type { InitBinderHook, WebDataBinder } from '../declaring/web-data-binder.js'
import type { RouteParameter } from '../resolvers/resolver.js'
import { isThenable } from '../support/maybe-promise.js'
import { Naming } from '../types/naming.js'

/** A hook may take its patterns from the request, so only so many are looked at. */
const MAX_PATTERNS = 100

/**
 * A route's hook for one argument knows that argument's fields, so a pattern that matches none of them is a slip, and
 * may leave a field unguarded. Each is warned of once.
 */
export function watchingPatterns(
  hook: InitBinderHook,
  { info, type, naming }: RouteParameter,
  label: string,
): InitBinderHook {
  const seen = new Set<string>()
  const check = (glob: string, binder: WebDataBinder): void => {
    if (seen.has(glob) || seen.size >= MAX_PATTERNS) return
    seen.add(glob)
    // Only a disallowed pattern may be spelt as on the wire.
    const isDisallowed = binder instanceof Settings && Settings.rulesOf(binder)?.disallowed?.includes(glob)
    if (namesAField(glob, info, type.field, isDisallowed ? naming : Naming.PROGRAM)) return
    const warning = `${label}: the hook for "${binder.objectName}" has the field pattern "${glob.slice(1)}", which matches no field.`
    process.emitWarning(warning, 'ArgbindWarning')
  }
  return (binder, request) => {
    const globs = (): string[] => (binder instanceof Settings ? globsIn(Settings.rulesOf(binder)) : [])
    const earlier = globs()
    const checkAll = (): void => globs().forEach((glob) => earlier.includes(glob) || check(glob, binder))
    const result = hook(binder, request)
    return isThenable(result) ? result.then(checkAll) : checkAll()
  }
}

function globsIn(rules: BinderRules | undefined): string[] {
  if (!rules) return []
  const required = rules.required?.map((steps) => `.${steps.join('.')}`) ?? []
  const globs = [...(rules.allowed ?? []), ...(rules.disallowed ?? []), ...required]
  for (let editor = rules.editors; editor; editor = editor.previous) if (editor.field) globs.push(editor.field)
  return globs
}
