import { z } from 'zod'
import { controller, from, route } from '../../packages/core/src/index.js'
import { answer, post, int, User } from './common.js'

export default controller({
  routes: [
    post('/xml/user', from.body(User, { accepts: ['xml'] })),
    route.post('/upload', { file: from.form(z.file()), title: from.form(String), count: from.form(int) }, answer),
    post('/upload-many', from.form('files', z.array(z.file()))),
    route.post('/upload-part', { meta: from.part(User), file: from.form(z.file().optional()) }, answer),
  ],
})
