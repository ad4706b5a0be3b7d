import { isDeepStrictEqual } from 'node:util'
import type { DescribedRoute } from '@argbind/core/describer'
import type { Operation, ParameterObject } from './model.js'

type Credentials = DescribedRoute['security']

/** Says which credentials an operation takes, in place of the parameters that carry them. Adds their schemes to `schemes`. */
export function withSecurity(operation: Operation, declared: Credentials, schemes: Map<string, unknown>): Operation {
  const { parameters = [], security } = operation
  const header = parameters.find(isAuthorization)
  const credentials = declared.length > 0 || security || !header ? declared : [impliedBy(header)]
  for (const { name, scheme } of credentials) {
    if (!schemes.has(name)) schemes.set(name, scheme)
  }
  const clash = declared.find(({ name, scheme }) => !isDeepStrictEqual(schemes.get(name), scheme))
  if (clash) throw new TypeError(`Two different security schemes are named "${clash.name}". Rename one.`)

  const isCarrier = (parameter: ParameterObject): boolean =>
    isAuthorization(parameter) ||
    credentials.some(
      ({ scheme }) => scheme.in === parameter.in && String(scheme.name).toLowerCase() === parameter.name.toLowerCase(),
    )
  return {
    ...operation,
    parameters: parameters.filter((each) => !isCarrier(each)),
    security: credentials.length > 0 ? requirementsOf(credentials) : security,
  }
}

/** OpenAPI has tools ignore a parameter for this header. */
function isAuthorization(parameter: ParameterObject): boolean {
  return parameter.in === 'header' && /^authorization$/i.test(parameter.name)
}

function impliedBy({ description, required }: ParameterObject): Credentials[number] {
  const scheme = { type: 'apiKey', in: 'header', name: 'Authorization', description }
  return { name: 'Authorization', scheme, optional: !required }
}

/** Each is one set of credentials that will do. */
function requirementsOf(credentials: Credentials): NonNullable<Operation['security']> {
  return credentials.reduce<NonNullable<Operation['security']>>(
    (sets, { name, optional }) => [...sets.map((set) => ({ ...set, [name]: [] })), ...(optional ? sets : [])],
    [{}],
  )
}
