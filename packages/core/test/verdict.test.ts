import t from 'tap'
import { z } from 'zod'
import { from } from '../src/index.js'
import { bad, table } from './support/table.js'

const int = z.int()

const Range = z.object({ min: int.catch(0), max: int.catch(0) }).refine(({ min, max }) => max > min, { path: ['max'] })
table(t, 'what .catch() supplies is held to the rules around it', [
  [from.query(int.catch(0).pipe(int.min(1))), '?v=x', bad({ v: 'too_small' })],
  [from.query(int.catch(1).pipe(int.min(1))), '?v=x', 1],
  [from.query(Range), '?min=5&max=x', bad({ max: 'custom' })],
  [from.query(Range), '?min=x&max=5', { min: 0, max: 5 }],
])
