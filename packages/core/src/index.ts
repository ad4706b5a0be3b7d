export { ConversionService } from './binding/conversion-service.js'
export { DataBinder, type DataBinderOptions } from './binding/data-binder.js'
export type { Messages } from './context/binding-context.js'
export { PropertyAccessor, type PropertyAccessorOptions } from './binding/property-accessor.js'
export type { FormState } from './binding/form-state.js'
export type { BindingResult, FormResult } from './binding/result.js'
export type { BinderSettings } from './binding/settings.js'
export type { Errors, Validator } from './binding/validators.js'
export { converter, type Converter } from './conversion/converter.js'
export { BindingError, ConversionError, HttpError, type FieldError } from './errors/errors.js'
export type { Limits } from './errors/limits.js'
export { base64Format } from './formats/base64.js'
export { dateFormat, epochFormat } from './formats/date-format.js'
export { numberFormat } from './formats/number-format.js'
export { csvFormat, enumFormat, jsonFormat, listFormat, trimmed } from './formats/structural.js'
export { byteSizeFormat, durationFormat } from './formats/units.js'
export type { BodyWriter } from './media/medium.js'
export type { BodyReader } from './resolvers/body.js'
export type { ArgumentResolver, Parameter } from './resolvers/resolver.js'
export { answer, redirect, respond, type Answer } from './responses/answer.js'
export { download } from './responses/download.js'
export { controller, type BinderOptions, type Controller, type NativeOptions } from './routing/controller.js'
export { operation } from './routing/operation.js'
export { implement, route } from './routing/route.js'
export { argumentOf, derive, formOf, onto } from './declaring/derive.js'
export {
  parameter,
  withResult,
  type Args,
  type Descriptor,
  type Handler,
  type Signature,
} from './declaring/descriptor.js'
export type { RouteOptions } from './compiling/endpoint.js'
export { from } from './declaring/from.js'
export type { LinkTo, Operation, Route } from './declaring/route.js'
export { messagesOf } from './declaring/messages-of.js'
export type { Returns } from './responses/returned.js'
export type { Scope } from './declaring/scope.js'
export type { InitBinder, InitBinderHook, WebDataBinder } from './declaring/web-data-binder.js'
export type { Rows } from './streams/resolvers/stream.js'
export { entity, format, named } from './types/annotations.js'
export type {
  BindRequest,
  Editor,
  EditorContext,
  Format,
  NativeRequest,
  Parse,
  Reading,
  Regional,
} from './types/editor.js'
export { serverEvent, streamOf, withHeaders, type ServerEvent } from './types/responses.js'
export { instance, type Class, type Input, type Type, type TypeDescriptor, type Value } from './types/type.js'
