import { z } from 'zod'
import { controller, from, route, withResult } from '../../packages/core/src/index.js'
import { answer, get, post, int, dateAs } from './common.js'

const Signup = z.object({
  name: z.string().min(2).max(10),
  age: int.min(18),
  email: z.email().optional(),
  born: dateAs('yyyy-MM-dd')
    .refine((date) => date < new Date())
    .optional(),
  addresses: z.array(z.object({ city: z.string().min(2) })).optional(),
})
const Booking = z.object({ from: int.min(1), to: int.optional() })
function checkBooking(booking, errors) {
  if (booking.to === undefined) errors.rejectValue('to', 'needed')
  else if (booking.to < booking.from) errors.rejectValue('to', 'beforeFrom')
  else if (booking.to - booking.from > 14) errors.reject('tooLong')
}
export default controller({
  path: '/valid',
  routes: [
    post('/signup', from.model(Signup)),
    post('/signup-json', from.body(Signup)),
    route.post('/signup-result', { signup: withResult(from.model(Signup)) }, ({ signup }) =>
      answer({
        failed: [...new Set(signup.errors.map((error) => error.field))].sort(),
        shown: ['name', 'age', 'born'].map((field) => signup.fieldText(field)),
      }),
    ),
    route.post('/custom', { booking: from.model(Booking) }, ({ booking }) => answer(booking), {
      initBinder: { booking: (binder) => binder.addValidator(Booking, checkBooking) },
    }),
    get('/param/:code', from.path('code', z.string().min(3).max(5))),
  ],
})
