// tap cannot read Deno's stack traces. This is as much of it as test/temporal.test.ts uses.
import { deepStrictEqual, throws } from 'node:assert'
import { test } from 'node:test'

const t = { test: (name, body) => test(name, () => body(t)), strictSame: deepStrictEqual, throws }

export default t
