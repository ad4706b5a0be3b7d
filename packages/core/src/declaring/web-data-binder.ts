import { Settings, type BinderSettings } from '../binding/settings.js'
import type { Parameter } from '../resolvers/resolver.js'
import type { BindRequest } from '../types/editor.js'

/** The binder of one argument of one request, as init-binder hooks get it. */
export interface WebDataBinder extends BinderSettings {
  /** The argument that it binds. */
  readonly parameter: Parameter
  /** What starts a key whose value stands in for an absent field. '!' unless set; '' turns stand-ins off. */
  setFieldDefaultPrefix(prefix: string): this
  /** What starts a key that resets an absent checkbox or list. '_' unless set; '' turns markers off. */
  setFieldMarkerPrefix(prefix: string): this
}

/** Shapes a fresh binder before it binds. It may be async. */
export type InitBinderHook = (binder: WebDataBinder, request: BindRequest) => unknown

/** The record form runs each hook for the argument of that name alone. */
export type InitBinder = InitBinderHook | Readonly<Record<string, InitBinderHook>> | readonly InitBinder[]

export class RequestBinder extends Settings implements WebDataBinder {
  constructor(
    objectName: string,
    readonly parameter: Parameter,
  ) {
    super(objectName, parameter.type)
  }

  setFieldDefaultPrefix(prefix: string): this {
    this.rules.prefixes = { ...this.rules.prefixes, fieldDefault: prefix }
    return this
  }

  setFieldMarkerPrefix(prefix: string): this {
    this.rules.prefixes = { ...this.rules.prefixes, fieldMarker: prefix }
    return this
  }
}

export interface Hook {
  /** The argument that it is for; undefined for all. */
  readonly name: string | undefined
  readonly run: InitBinderHook
}

export function hooksOf(initBinder: InitBinder | undefined): Hook[] {
  if (initBinder === undefined) return []
  if (typeof initBinder === 'function') return [{ name: undefined, run: initBinder }]
  if (Array.isArray(initBinder)) return initBinder.flatMap(hooksOf)
  return Object.entries(initBinder).map(([name, run]) => {
    if (typeof run !== 'function') {
      throw new TypeError('`initBinder` is a function, a record of functions by argument name, or a list of those.')
    }
    return { name, run }
  })
}
