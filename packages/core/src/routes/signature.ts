import { isObject } from '../support/objects.js'
import { isSchema } from '../zod/schema.js'
import { isDeclaration, type Declaration, type Signature } from './descriptor.js'
import type { Returns } from './returned.js'
import { hooksOf, type InitBinder } from './web-data-binder.js'

/** One entry of a signature. */
export interface Slot {
  readonly key: string
  /** The signature's key, or in a list the parameter's name. */
  readonly objectName: string
  readonly declaration: Declaration
}

/** A handler whose arguments are no longer typed; the signature has made sure of them. */
export type AnyHandler = (...args: unknown[]) => unknown

/** A route, as far as it is known before its scope is. */
export interface Blueprint {
  /** Such as `GET /orders/:id`, for messages. */
  readonly label: string
  readonly slots: readonly Slot[]
  readonly isPositional: boolean
  readonly handler: AnyHandler
  readonly wildcards: readonly string[]
  readonly returns: Returns | undefined
}

export function wiringError(label: string, argument: string, problem: string): TypeError {
  return new TypeError(`${label}: the argument "${argument}" ${problem}.`)
}

/** Checks all that a signature can get wrong by itself. */
export function slotsOf(label: string, signature: Signature, initBinder: InitBinder | undefined): Slot[] {
  if (!isObject(signature) || isDeclaration(signature) || isSchema(signature)) {
    throw new TypeError(
      `${label}: the signature must be a record or a list of descriptors, as in { id: from.path(z.int()) }.`,
    )
  }
  const slots = Object.entries(signature).map(([key, declaration]): Slot => {
    if (!isDeclaration(declaration)) throw wiringError(label, key, adviceFor(declaration))
    return { key, declaration, objectName: Array.isArray(signature) ? (declaration.name ?? declaration.kind) : key }
  })

  const body = slots.find(({ declaration }) => declaration.kind === 'body')
  const rival = body && slots.find((slot) => slot !== body && ['body', 'form', 'part'].includes(slot.declaration.kind))
  if (rival) {
    throw wiringError(
      label,
      rival.objectName,
      `reads the body, and so does "${body.objectName}". A request has one body: keep one from.body, or use from.form for each field`,
    )
  }

  const names = slots.filter(({ declaration }) => declaration.schema).map(({ objectName }) => objectName)
  const stray = hooksOf(initBinder).find(({ name }) => name !== undefined && !names.includes(name))
  if (stray) {
    throw new TypeError(
      `${label}: \`initBinder\` has a hook for "${stray.name}", which is no typed argument of the route. Use one of: ${names.join(', ')}.`,
    )
  }
  return slots
}

function adviceFor(value: unknown): string {
  if (isObject(value) && '_def' in value && !isSchema(value)) {
    return 'is a bare zod 3 schema. Install zod@4, and say where the value comes from, as in from.query(schema)'
  }
  if (isSchema(value)) {
    return 'is a bare schema. Say where the value comes from, as in from.query(schema) or from.body(schema)'
  }
  return 'is no descriptor. Make one by calling `from`, as in from.query(String) or from.request()'
}
