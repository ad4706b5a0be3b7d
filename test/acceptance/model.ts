import { z } from 'zod'
import { controller, from } from '../../packages/core/src/index.js'
import { answer, getAndPost, int, Person, User, Account } from './common.js'

const model = (path, type, initBinder) =>
  getAndPost(`/model${path}`, { v: from.model(type) }, ({ v }) => answer(v), initBinder && { initBinder })
const models = [
  ...model('/user', User),
  ...model('/from-path/:id', User),
  ...model('/order', z.object({ id: int, user: Person }).partial()),
  ...model('/users', z.object({ users: z.array(Person) }).partial()),
  ...model('/prefs', z.object({ prefs: z.record(z.string(), int.optional()) }).partial()),
  ...model('/allowed', Account, (binder) => binder.setAllowedFields('name', 'user.*')),
  ...model('/disallowed', Account, (binder) => binder.setDisallowedFields('id', '*.id')),
  ...model('/required', Account, (binder) => binder.setRequiredFields('name')),
  ...getAndPost('/model/prefixed', { user: from.model(Person), friend: from.model(Person) }, answer, {
    initBinder: {
      user: (binder) => binder.setFieldDefaultPrefix('user.'),
      friend: (binder) => binder.setFieldDefaultPrefix('friend.'),
    },
  }),
]

export default controller({ routes: models })
