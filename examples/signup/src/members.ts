import { randomUUID } from 'node:crypto'
import type { Profile } from './forms.js'

export interface Member {
  /** Random, since the example has no login: whoever has a profile's address may edit it. */
  readonly id: string
  readonly email: string
  profile: Profile
}

/** Stands in for a database. */
export class Members {
  readonly #byId = new Map<string, Member>()

  add(email: string, profile: Profile): Member {
    const member = { id: randomUUID(), email, profile }
    this.#byId.set(member.id, member)
    return member
  }

  find(id: string): Member | undefined {
    return this.#byId.get(id)
  }

  hasEmail(email: string): boolean {
    return [...this.#byId.values()].some((member) => member.email.toLowerCase() === email.toLowerCase())
  }
}
