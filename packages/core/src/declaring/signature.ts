import { traitsOf, type SourceTraits } from '../resolvers/traits.js'
import type { Returns } from '../responses/returned.js'
import { isObject } from '../support/objects.js'
import { isSchema } from '../zod/schema.js'
import { isDeclaration, type Declaration, type Signature, type SignatureEntry } from './descriptor.js'
import { hooksOf, type InitBinder } from './web-data-binder.js'

/** One thing to bind: an entry of the route's signature, or of one within it. */
export interface Slot {
  /** Its key in a signature, or else the parameter's name or kind. */
  readonly objectName: string
  readonly hasKey: boolean
  readonly declaration: Declaration
  /** What it is made from, or laid over. */
  readonly inputs: readonly SlotInput[]
  /** It is in `requires`, or is credentials: it is finished before the next starts, and its failure is the whole response. */
  readonly isGuard: boolean
  /** Whether it is in `requires`, or is an input of one that is. */
  readonly requirement: 'own' | 'input' | undefined
  /** It has `dispose` and no guard needs it, so it waits for the arguments before it and for the body. */
  readonly isLate: boolean
}

/** A key of a signature, with the position of its slot. */
export interface SlotInput {
  readonly key: string
  readonly at: number
}

/** A function whose arguments are no longer typed; its signature has made sure of them. */
export type AnyHandler = (...args: unknown[]) => unknown

/** A route as it was declared. */
export interface RouteDefinition {
  /** Such as `GET /orders/:id`, for messages. */
  readonly label: string
  readonly entries: readonly SignatureEntry[]
  readonly isPositional: boolean
  readonly handler: AnyHandler
  readonly wildcards: readonly string[]
  readonly returns: Returns | undefined
}

/** A route with all that its scopes require. */
export interface Blueprint extends RouteDefinition {
  /** In the order in which they are bound: `requires`, credentials, the rest, and each after its inputs. */
  readonly slots: readonly Slot[]
  /** The handler's. */
  readonly inputs: readonly SlotInput[]
}

export function wiringError(label: string, argument: string, problem: string): TypeError {
  return new TypeError(`${label}: the argument "${argument}" ${problem}.`)
}

export function entriesIn(label: string, signature: Signature): SignatureEntry[] {
  if (!isObject(signature) || isDeclaration(signature) || isSchema(signature)) {
    throw new TypeError(
      `${label}: the signature must be a record or a list of descriptors, as in { id: from.path(z.int()) }.`,
    )
  }
  return Object.entries(signature).map(([key, declaration]) => {
    if (!isDeclaration(declaration)) throw wiringError(label, key, adviceFor(declaration))
    return { key, declaration, name: Array.isArray(signature) ? undefined : key }
  })
}

/** Lays a signature out flat, behind what its scopes require. */
export function blueprintOf(definition: RouteDefinition, requires: readonly Declaration[]): Blueprint {
  const { label, entries } = definition
  const required = requires.map((declaration, at) => ({ key: String(at), name: undefined, declaration }))
  const all = [...entries, ...required].flatMap(withInner)
  const needed = new Map(required.flatMap(withInner).map(({ declaration }) => [declaration, 'input' as const]))
  const slots: Slot[] = []
  let areGuardsPlaced = false

  const place = (entry: SignatureEntry): SlotInput => {
    const { key, declaration, name = keyOf(declaration, all) } = entry
    const objectName = name ?? declaration.name ?? declaration.kind
    const isSame = (slot: Slot): boolean =>
      slot.declaration === declaration && (declaration.derivation !== undefined || slot.objectName === objectName)
    if (!slots.some(isSame)) {
      const inputs = innerOf(declaration).map(place)
      const isRequired = requires.includes(declaration)
      const requirement = isRequired ? 'own' : needed.get(declaration)
      const isGuard = isRequired || isCredentials(entry)
      const isLate = areGuardsPlaced && declaration.derivation?.dispose !== undefined
      slots.push({ objectName, hasKey: name !== undefined, declaration, inputs, isGuard, requirement, isLate })
    }
    return { key, at: slots.findIndex(isSame) }
  }
  for (const entry of required) [...withInner(entry).filter(isCredentials), entry].forEach(place)
  all.filter(isCredentials).forEach(place)
  areGuardsPlaced = true
  const inputs = entries.map(place)
  checkOneBody(label, slots)
  return { ...definition, slots, inputs }
}

function isCredentials({ declaration }: SignatureEntry): boolean {
  return declaration.derivation?.security !== undefined
}

function innerOf({ derivation, stored }: Declaration): readonly SignatureEntry[] {
  return derivation?.inputs ?? (stored ? [{ key: 'stored', declaration: stored, name: undefined }] : [])
}

/** An entry, after all that it builds on. */
function withInner(entry: SignatureEntry): SignatureEntry[] {
  return [...innerOf(entry.declaration).flatMap(withInner), entry]
}

/** In a list, or inside `onto`, a descriptor has no key of its own, and shares the one that it has elsewhere in the route. */
function keyOf(wanted: Declaration, all: readonly SignatureEntry[]): string | undefined {
  return all.find(({ declaration, name }) => declaration === wanted && name !== undefined)?.name
}

function checkOneBody(label: string, slots: readonly Slot[]): void {
  const needs = ({ declaration }: Slot): SourceTraits['body'] => traitsOf(declaration).body
  const body = slots.find((slot) => needs(slot) === 'all')
  // A stream keeps no bytes for `from.rawBody()`.
  const clashing = ['all', 'fields', body && traitsOf(body.declaration).isRowByRow && 'bytes'].filter(Boolean)
  const rival = body && slots.find((slot) => slot !== body && clashing.includes(needs(slot)))
  if (!rival) return
  throw wiringError(
    label,
    rival.objectName,
    `reads the body, and so does "${body.objectName}". A request has one body: keep one from.body, under one key wherever it is used, or use from.form for each field`,
  )
}

export function checkHookNames({ label, slots }: Blueprint, initBinder: InitBinder | undefined): void {
  const names = slots.filter(({ declaration }) => declaration.schema).map(({ objectName }) => objectName)
  const stray = hooksOf(initBinder).find(({ name }) => name !== undefined && !names.includes(name))
  if (!stray) return
  throw new TypeError(
    `${label}: \`initBinder\` has a hook for "${stray.name}", which is no typed argument of the route. Use one of: ${names.join(', ')}.`,
  )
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
