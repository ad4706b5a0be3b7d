import { FieldGate } from '../conversion/field-patterns.js'
import type { Limits } from '../errors/limits.js'
import type { Mismatch } from '../formats/mismatch.js'
import type { JsonDocument } from '../input/json.js'
import { printPath, type Segment } from '../input/property-path.js'
import type { CheckOptions, RawIssue } from '../types/checker.js'
import type { BindRequest, EditorContext } from '../types/editor.js'
import { descriptorOf, type TypeInfo } from '../types/type-info.js'
import type { BinderRules } from './binder-rules.js'
import { Calls } from './calls.js'
import { FAILED, type Fault } from './fault.js'
import type { Recording } from './recording.js'
import { wordIssue } from './wording.js'

/** What is fixed about one thing that gets bound: an argument of a route, or the target of a DataBinder. */
export interface Site {
  /** What its fields start with; '' for an argument that takes a whole source. */
  readonly name: string
  readonly objectName: string
  readonly source: string | undefined
  readonly limits: Readonly<Limits>
  readonly locale: string
  readonly timeZone: string
  /** The values come from the program, so an entity may be given as itself. */
  readonly trusted: boolean
  readonly async: boolean
}

/** A request as the readers see it. */
export interface Visitor extends BindRequest {
  /** The entities that it has asked for, by kind and id. */
  readonly entities: Map<object, Map<unknown, unknown>>
}

/** How far a reading had come, for taking back what a failed attempt added. */
export interface Mark {
  readonly faults: number
  readonly seen: number
  readonly filled: number
  readonly blanks: number
}

const NO_FAULTS: readonly Fault[] = []
const NO_PATH: readonly Segment[] = []

/** The state of one reading of one argument. What most readings never need is made on first use. */
export class Walk implements CheckOptions {
  /** Inputs met that belong to a declared field, and those of them that were not empty. */
  seen = 0
  filled = 0
  /** Those that were empty. A marker is neither. */
  blanks = 0
  hasVerdicts = false
  /** Empty positions that were added to lists. */
  grown = 0
  gate: FieldGate | undefined
  /** Set while reading inside a JSON document, with the length of the path at its root. */
  json: { readonly document: JsonDocument; readonly depth: number } | undefined
  isForm = false
  /** JSON that is probably right as it is stays unread. The check that follows tells whether it was. */
  isHopeful = false
  recording: Recording | undefined
  calls: Calls | undefined
  /** For lists whose gaps have closed, the index that each element was sent with. */
  sentIndexes: Map<unknown, readonly number[]> | undefined
  /** What each union made of each structured input, which keeps nested unions from taking exponential time. */
  verdicts: Map<object, Map<unknown, unknown>> | undefined
  #faults: Fault[] | undefined
  #path: Segment[] | undefined
  #entities: Visitor['entities'] | undefined

  constructor(
    readonly site: Site,
    readonly request: Visitor | undefined,
    readonly rules: BinderRules | undefined,
  ) {
    if (rules && (rules.allowed || rules.disallowed)) this.gate = FieldGate.of(rules.allowed, rules.disallowed ?? [])
  }

  get faults(): readonly Fault[] {
    return this.#faults ?? NO_FAULTS
  }

  get path(): readonly Segment[] {
    return this.#path ?? NO_PATH
  }

  get field(): string {
    return printPath(this.site.name, this.path)
  }

  get locale(): string {
    return this.rules?.locale ?? this.request?.locale ?? this.site.locale
  }

  get timeZone(): string {
    return this.rules?.timeZone ?? this.site.timeZone
  }

  get limits(): Readonly<Limits> {
    return this.site.limits
  }

  get async(): boolean {
    return this.site.async
  }

  get entities(): Visitor['entities'] {
    return this.request?.entities ?? (this.#entities ??= new Map())
  }

  /** There are more faults than an answer lists, so reading on would be wasted. */
  get isFull(): boolean {
    // A form is shown whole whatever its errors, unless it is far larger than any page.
    if (this.recording) return this.recording.entries.size > 5 * this.site.limits.fields
    return this.#faults !== undefined && this.#faults.length > this.site.limits.errors
  }

  get waitingCount(): number {
    return this.calls?.waitingCount ?? 0
  }

  /** Whether every field has to be looked at, even one that needs no conversion. */
  get isWatched(): boolean {
    const { rules } = this
    return (
      this.recording !== undefined ||
      this.gate !== undefined ||
      (rules !== undefined && (rules.required !== undefined || rules.ignoreUnknown === false))
    )
  }

  /** Whether nothing that was set on the binder has a say in a value of this type. */
  leavesAlone(type: TypeInfo): boolean {
    return !this.isWatched && !this.rules?.edits(type)
  }

  push(segment: Segment): void {
    ;(this.#path ??= []).push(segment)
  }

  pop(): void {
    this.#path!.pop()
  }

  /** Notes an input for a declared field. */
  meet(isFilled: boolean): void {
    if (this.gate?.isPassageOnly) return
    this.seen++
    if (isFilled) this.filled++
    else this.blanks++
  }

  report(fault: Fault): typeof FAILED {
    ;(this.#faults ??= []).push(fault)
    return FAILED
  }

  /** Reports a fault in what was sent for the current field. */
  refuse(fault: Omit<Fault, 'field'>): typeof FAILED {
    this.meet(true)
    return this.report({ field: this.field, ...fault })
  }

  mismatch(type: TypeInfo, { message, example }: Mismatch, rejectedValue: unknown): typeof FAILED {
    this.meet(true)
    return this.report({ field: this.field, code: 'typeMismatch', type, english: message, example, rejectedValue })
  }

  mark(): Mark {
    return { faults: this.faults.length, seen: this.seen, filled: this.filled, blanks: this.blanks }
  }

  /** Takes back the faults since a mark, and returns them. */
  rewind(mark: Mark): Fault[] {
    return this.#faults?.splice(mark.faults) ?? []
  }

  call(site: object, input: unknown, act: () => unknown): unknown {
    return (this.calls ??= new Calls()).make(site, input, act)
  }

  /** Forgets all but the calls, for another reading of the same input. */
  restart(): void {
    this.seen = this.filled = this.grown = 0
    this.isHopeful = this.hasVerdicts = false
    this.#faults = this.sentIndexes = this.verdicts = undefined
    this.calls?.rewind()
  }

  editorContext(type: TypeInfo): EditorContext {
    const { locale, timeZone, request } = this
    return { target: descriptorOf(type, this.site.source, this.field), locale, timeZone, request }
  }

  word(issue: RawIssue): string | undefined {
    return wordIssue(issue, this.locale)
  }
}
