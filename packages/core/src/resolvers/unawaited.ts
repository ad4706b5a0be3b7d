/** Keeps a resolver's value from being waited for. Fastify's reply, for one, has a `then`. */
export class Unawaited {
  constructor(readonly content: unknown) {}
}
