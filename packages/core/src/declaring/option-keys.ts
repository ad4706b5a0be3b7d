const SCOPE_KEYS = [
  'before',
  'requires',
  'naming',
  'strict',
  'produces',
  'initBinder',
  'converters',
  'resolvers',
  'limits',
  'uploads',
  'onError',
  'badInputStatus',
  'tags',
  'responses',
]

/** A misspelt option would otherwise do nothing, in silence. */
export function checkOptions(what: string, options: object, ownKeys: readonly string[]): void {
  const known = [...ownKeys, ...SCOPE_KEYS]
  const unknown = Object.keys(options).find((key) => !known.includes(key))
  if (unknown !== undefined) throw new TypeError(`${what} has no option "${unknown}". Use one of: ${known.join(', ')}.`)
}
