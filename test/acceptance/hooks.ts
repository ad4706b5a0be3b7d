import { z } from 'zod'
import {
  ConversionError,
  controller,
  converter,
  dateFormat,
  from,
  route,
  trimmed,
} from '../../packages/core/src/index.js'
import { answer, get, post, int, User } from './common.js'

class Signed {
  constructor(by, text) {
    this.by = by
    this.text = text
  }
}
class Label extends Signed {}
class Mark extends Signed {}
const signedBy =
  (by, Kind = Label) =>
  (text) => {
    if (text === 'bad') throw new ConversionError('is not a label')
    return new Kind(by, text)
  }
const label = z.instanceof(Label)
const hookRuns = new WeakMap()
const note = (who) => (binder, request) =>
  hookRuns.set(request, [...(hookRuns.get(request) ?? []), `${who}:${binder.objectName}`])
const datePatterns = { us: 'MM/dd/yyyy', eu: 'dd/MM/yyyy' }

const advised = controller({
  initBinder: [note('advice'), (binder) => binder.registerCustomEditor(Label, signedBy('advice'))],
  routes: [
    get('/advice', from.query(Label)),
    controller({
      initBinder: [note('controller'), (binder) => binder.registerCustomEditor(Label, signedBy('controller'))],
      routes: [
        get('/controller', from.query(Label)),
        get('/list', from.query(z.array(label))),
        route.get(
          '/order',
          { a: from.query(String), b: from.query(int.optional()), request: from.request() },
          ({ request }) => answer(hookRuns.get(request)),
        ),
      ],
    }),
    controller({
      initBinder: (binder) =>
        binder
          .registerCustomEditor(Label, 'a', signedBy('field'))
          .registerCustomEditor(Label, 'list', signedBy('list-field'))
          .registerCustomEditor(Label, signedBy('controller')),
      routes: [get('/field', from.model(z.object({ a: label, b: label, list: z.array(label) }).partial()))],
    }),
  ],
})
export default controller({
  path: '/hooks',
  converters: [converter(Label, (text) => new Label('converter', text))],
  initBinder: note('initializer'),
  routes: [
    advised,
    get('/converter', from.query(Label)),
    route.get('/sibling', { v: from.query(String), label: from.query(Label) }, answer),
    controller({
      initBinder: (binder) => binder.registerCustomEditor(Mark, signedBy('controller', Mark)),
      routes: [get('/marks', from.query(z.array(z.instanceof(Mark))))],
    }),
    controller({
      initBinder: (binder, request) =>
        binder.registerCustomEditor(Date, dateFormat(datePatterns[request.header('x-date-style')] ?? 'yyyy-MM-dd')),
      routes: [get('/header-date', from.query(Date))],
    }),
    controller({
      initBinder: (binder) => binder.registerCustomEditor(String, trimmed()),
      routes: [
        get('/trim', from.query(z.string().optional())),
        get('/trim-model', from.model(User)),
        post('/trim-json', from.body(User)),
      ],
    }),
  ],
})
