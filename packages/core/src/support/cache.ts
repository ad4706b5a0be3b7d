interface Store<K, V> {
  get(key: K): V | undefined
  set(key: K, value: V): unknown
}

/** The value stored under a key, made on first use. */
export function getOrCreate<K, V>(store: Store<K, V>, key: K, make: (key: K) => NoInfer<V>): V {
  let value = store.get(key)
  if (value === undefined) store.set(key, (value = make(key)))
  return value
}

/** Memoises by two objects. */
export function pairCache<A extends object, B extends object, V>(make: (a: A, b: B) => V): (a: A, b: B) => V {
  const made = new WeakMap<A, WeakMap<B, V>>()
  return (a, b) => {
    const known = made.get(a)?.get(b)
    if (known !== undefined) return known
    const withA = getOrCreate(made, a, () => new WeakMap())
    return getOrCreate(withA, b, () => make(a, b))
  }
}

/** Adds a member to a set, and tells whether it was new. */
export function addIfNew<T>(set: Set<T>, member: T): boolean {
  return set.size < set.add(member).size
}

export function once<T>(make: () => T): () => T {
  let made: { readonly value: T } | undefined
  return () => (made ??= { value: make() }).value
}

const CAPACITY = 200

/** Memoises by a key that a hook may take from a request: when the cache is full, the oldest entry goes. */
export function boundedCache<V>(make: (key: string) => V): (key: string) => V {
  const entries = new Map<string, V>()
  return (key) => {
    const known = entries.get(key)
    if (known !== undefined) return known
    const value = make(key)
    if (entries.size >= CAPACITY) entries.delete(entries.keys().next().value!)
    entries.set(key, value)
    return value
  }
}
