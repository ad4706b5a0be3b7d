/** A JSON Schema (2020-12), as OpenAPI 3.1 uses it. */
export type JsonSchema = Readonly<Record<string, unknown>>

/** The document's `info`. */
export interface Info {
  /** The name of the API. */
  title: string
  /** The version of the API, not of OpenAPI. */
  version: string
  /** One line on the API. */
  summary?: string
  /** More on it, in CommonMark. */
  description?: string
  /** The URL of its terms. */
  termsOfService?: string
  /** Whom to ask. */
  contact?: { name?: string; url?: string; email?: string }
  /** The licence of the API. */
  license?: { name: string; identifier?: string; url?: string }
}

/** Where a client puts what a resolver reads. What is left out comes from the argument's name and type. */
export interface ParameterDescription {
  /** The part of the request. */
  in: 'path' | 'query' | 'header' | 'cookie'
  /** The argument's name unless set. */
  name?: string
  /** What it is for, in CommonMark. */
  description?: string
  /** Whether the argument's type is required, unless set. */
  required?: boolean
  /** Whether clients should stop sending it. */
  deprecated?: boolean
  /** A value to try it with. */
  example?: unknown
  /** That of the argument's type unless set. */
  schema?: JsonSchema
}

/** How a list or an object is spelt as text. */
export interface Style {
  style?: string
  explode?: boolean
}

export interface ParameterObject extends ParameterDescription, Style {
  name: string
  content?: Content
}

/** By media type. */
export type Content = Record<string, { schema?: JsonSchema; encoding?: Record<string, Encoding> }>

export interface Encoding extends Style {
  contentType?: string
}

export interface RequestBody {
  required: boolean
  content: Content
}

export interface ResponseObject {
  description: string
  headers?: Record<string, { description?: string; required: boolean; schema: JsonSchema }>
  content?: Content
}

export interface Operation {
  operationId?: string
  summary?: string
  description?: string
  deprecated?: boolean
  tags?: readonly string[]
  parameters?: ParameterObject[]
  requestBody?: RequestBody
  responses?: Record<string, ResponseObject | undefined>
  security?: Record<string, string[]>[]
}

/** The parts of a document that routes are added to. */
export interface Document {
  openapi?: string
  info?: Info
  paths?: Record<string, Record<string, Operation>>
  components?: { schemas?: Record<string, JsonSchema>; securitySchemes?: Record<string, unknown> }
}
