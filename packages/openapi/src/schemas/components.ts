import type { JsonSchema } from '../model.js'

/** A schema under `components`. It stands in each `$ref` to it, and prints as a pointer once its name is settled. */
export class Component {
  schema: JsonSchema = {}
  /** 2 for the second schema that wants a name, and so on. */
  rank = 1

  constructor(readonly wantedName: string) {}

  get name(): string {
    return this.wantedName.replace(/[^\w.-]/g, '_') + (this.rank > 1 ? this.rank : '')
  }

  toJSON(): string {
    return `#/components/schemas/${this.name}`
  }
}

/** The named schemas of a document. */
export class Components {
  readonly #all: Component[] = []

  constructor(existing: Readonly<Record<string, JsonSchema>> = {}) {
    for (const [name, schema] of Object.entries(existing)) this.add(name, schema)
  }

  add(wantedName: string, schema: JsonSchema = {}): Component {
    const component = Object.assign(new Component(wantedName), { schema })
    this.#all.push(component)
    return component
  }

  /**
   * One zod schema can look different from route to route, since converters have scopes. Equal schemas share a name,
   * and others get a number. That changes the schemas which refer to them, so it is repeated until nothing clashes.
   */
  settle(): Record<string, JsonSchema> {
    for (let clashing = this.#clashing(); clashing.length > 0; clashing = this.#clashing()) {
      for (const component of clashing) component.rank++
    }
    return Object.fromEntries(this.#all.map(({ name, schema }) => [name, schema]))
  }

  #clashing(): Component[] {
    const firstTexts = new Map<string, string>()
    return this.#all.filter(({ name, schema }) => {
      const text = JSON.stringify(schema)
      if (!firstTexts.has(name)) firstTexts.set(name, text)
      return firstTexts.get(name) !== text
    })
  }
}
