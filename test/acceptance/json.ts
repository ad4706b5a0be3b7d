import { z } from 'zod'
import { controller, from } from '../../packages/core/src/index.js'
import { post, int, Status, dateAs, User } from './common.js'

const Event = z.object({ at: z.date(), day: dateAs('dd/MM/yyyy'), status: Status, ref: z.int64() }).partial()

export default controller({
  routes: [
    post('/json/user', from.body(User)),
    post('/json/ints', from.body(z.array(int.nullable()))),
    post('/json/event', from.body(Event)),
    post('/json/optional', from.body(User.nullish())),
    post('/text', from.body(String)),
  ],
})
