import { BindingContext, type BindingConfig, type Messages } from '../context/binding-context.js'
import { Place } from '../context/place.js'
import { Converters, type Converter } from '../conversion/converter.js'
import { DEFAULT_LIMITS, limitError } from '../errors/limits.js'
import { adoptJson } from '../input/json.js'
import { DEFAULT_PREFIXES, keySyntaxOf, type KeyTree, type Pairs } from '../input/key-tree.js'
import { KeyedSource } from '../input/selection.js'
import { verbatim } from '../input/sent.js'
import type { Reader } from '../readers/reader.js'
import type { MaybePromise } from '../support/maybe-promise.js'
import type { Regional } from '../types/editor.js'
import { wireNamesOf } from '../types/fields.js'
import { Naming } from '../types/naming.js'
import type { Type, Value } from '../types/type.js'
import { descriptorOf } from '../types/type-info.js'
import { atOnce, bindValue, type Binding } from './bind-value.js'
import { formState, type FormState } from './form-state.js'
import { resultOf, type FormResult } from './result.js'
import { Settings, type BinderSettings } from './settings.js'
import { readerOf, standaloneConfig } from './standalone.js'
import { wholeTree } from './whole-source.js'

/** Values by their names or property paths; an object may also be nested, and hold values that are already typed. */
export type Values = Record<string, unknown> | URLSearchParams | FormData

/** Binding without HTTP. One binder may bind many times. */
export interface DataBinder<T = unknown> extends BinderSettings {
  /** Throws a TypeError if an editor, an entity, a refinement or a validator is async. */
  bind(values: Values): FormResult<T>
  /** As `bind`, and waits for whatever is async. */
  bindAsync(values: Values): Promise<FormResult<T>>
  /** The form for stored values, or a blank one, printed and not validated. */
  formOf(values?: object): FormState
}

/** How a DataBinder is set up. */
export interface DataBinderOptions extends Regional {
  /** The object's name in message codes; 'target' unless set. */
  objectName?: string
  /** Editors by type. */
  converters?: readonly Converter[]
  /** As in the binder's options. */
  messages?: Messages
}

class StandaloneBinder<T> extends Settings implements DataBinder<T> {
  readonly #reader: Reader
  readonly #config: BindingConfig

  constructor(type: Type, { objectName = 'target', messages, converters, ...regional }: DataBinderOptions) {
    const config = standaloneConfig(regional, {
      objectName,
      messages,
      converters: Converters.NONE.within(converters),
      naming: Naming.NONE,
      trusted: false,
      keepsFormState: true,
    })
    const reader = readerOf(type, config)
    super(objectName, descriptorOf(reader.type, undefined, ''))
    this.#reader = reader
    this.#config = config
  }

  bind(values: Values): FormResult<T> {
    return resultOf(atOnce(this.#bind(values, false)))
  }

  async bindAsync(values: Values): Promise<FormResult<T>> {
    return resultOf(await this.#bind(values, true))
  }

  formOf(values: object = {}): FormState {
    const context = new BindingContext(
      { ...this.#config, trusted: true, naming: Naming.PROGRAM },
      undefined,
      Settings.rulesOf(this),
    )
    const place = Place.root(context, this.#reader.type, values).within({ isDryRun: true })
    return formState([], atOnce(this.#reader.read(values, place, 'whole')), undefined, this.#config.naming)
  }

  #bind(values: Values, async: boolean): MaybePromise<Binding> {
    const context = new BindingContext(
      { ...this.#config, async },
      undefined,
      Settings.rulesOf(this),
      isFormData(values),
    )
    return bindValue(this.#reader, this.#treeOf(values), context, 'whole')
  }

  #treeOf(values: Values): KeyTree {
    const { type } = this.#reader
    const pairs = pairsOf(values)
    if (pairs.length > DEFAULT_LIMITS.fields) throw limitError('fields', DEFAULT_LIMITS)
    const syntax = keySyntaxOf(wireNamesOf(type, this.#config.naming), DEFAULT_LIMITS)
    return wholeTree(type, new KeyedSource(pairs, syntax), DEFAULT_PREFIXES)
  }
}

/** Naming the global FormData would load Node's whole fetch implementation. */
function isFormData(values: Values): values is FormData {
  return Object.prototype.toString.call(values) === '[object FormData]'
}

function pairsOf(values: Values): Pairs {
  if (!(values instanceof URLSearchParams) && !isFormData(values)) {
    adoptJson(values, DEFAULT_LIMITS)
    return Object.entries(values).filter(([, value]) => value !== undefined)
  }
  return [...values].map(([key, value]) => {
    if (typeof value === 'string') return [key, verbatim(value)]
    // A file input that was left alone is no value.
    return [key, value.name === '' && value.size === 0 ? '' : value]
  })
}

/**
 * Makes binders for use without HTTP.
 *
 * @example
 * const result = DataBinder.of(User).setAllowedFields('name', 'age').bind({ name: 'Ines', age: '30' })
 */
export const DataBinder = {
  of<S extends Type>(type: S, options: DataBinderOptions = {}): DataBinder<Value<S>> {
    return new StandaloneBinder(type, options)
  },
}
