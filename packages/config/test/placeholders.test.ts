import t from 'tap'
import { int, Money, of, text, texts } from './schemas.js'
import { binds, dotenv, env, refuses, yaml } from './support.js'

const filled = (value, others = {}) => [{ v: value }, others]

binds(t, 'placeholders are filled from all sources', [
  ['a key', of(text), filled('<${db.max-wait}|${db.maxWait}>', { db: { max_wait: 5 } }), { v: '<5|5>' }],
  [
    'a key, set by a variable',
    of(text),
    [...filled('${db.host}', { 'db.host': 'a' }), { DB_HOST: 'b', DB_HOST_X: 'c' }],
    { v: 'b' },
  ],
  ['an element', of(text), filled('${hosts[1]}', { hosts: ['a', 'b'] }), { v: 'b' }],
  ['a variable named as the field', of(int), yaml('v: ${V:80}'), { v: 80 }],
  ['the exact spelling', of(text), [{ v: '${http_proxy}' }, env({ HTTP_PROXY: 'a', http_proxy: 'b' })], { v: 'b' }],
  ['a fallback with colons and braces', of(text), filled('${A:http://h:1/{id}}'), { v: 'http://h:1/{id}' }],
  ['an empty fallback', of(int.optional()), filled('${A:}'), {}],
  ['a negative fallback', of(int), filled('${A: -1}'), { v: -1 }],
  ['nested fallbacks', of(text), filled('${A:${B:${C}}}', { A: null, C: 'c' }), { v: 'c' }],
  ['an unused fallback', of(text), filled('${A:${B}}', { A: 'a' }), { v: 'a' }],
  ['a chain', of(texts), filled('${A}', { A: '${B},${B}', B: 'b' }), { v: ['b', 'b'] }],
  ['an escape', of(text), filled('$${A} $A $$ ${B}', { B: '$${C}' }), { v: '${A} $A $$ ${C}' }],
  ['single quotes in .env', of(text), dotenv("V='a${b}'"), { v: 'a${b}' }],
  [
    'typed values',
    of(text),
    filled('${A} ${B}', { A: new Date(0), B: new URL('a:b') }),
    { v: '1970-01-01T00:00:00.000Z a:b' },
  ],
  ['values that are not bound', of(text), [{ v: '${NONE}', other: '${other}' }, { v: 'x' }], { v: 'x' }],
])

const chain = (length, link) =>
  Object.fromEntries(Array.from({ length }, (_, at) => [`K${at}`, link(`\${K${at + 1}:x}`)]))
refuses(
  t,
  'a placeholder that cannot be filled says why',
  [
    ['unresolved', filled('${A}', { A: '${b.c}' }), 'refers to A → b.c, which no source sets'],
    ['circular', filled('${A}', { A: '${B}', B: '${A:x}' }), 'has placeholders in a circle: A → B → A'],
    ['not closed', filled('${A'), 'has a placeholder that is not closed; write $${ for a plain ${'],
    ['with no name', filled('${a b}'), 'has a placeholder that names no key'],
    ['in the style of a shell', filled('${A:-1}'), "has a shell's :- or :? after A"],
    ['a group', filled('${a:x}', { a: { b: 1 } }), 'refers to a, which is not a single value'],
    ['an empty list', filled('${a}', { a: [] }), 'refers to a, which is not a single value'],
    ['an object with no text', filled('${a}', { a: new Money(1) }), 'refers to a, which is not a single value'],
    ['a value set twice', filled('${A}', dotenv('A=1\nA=2')), 'refers to A, which .env sets twice'],
    ['a flawed value', filled('${A}', dotenv('A=a#b')), 'refers to A, which in .env has a #'],
    [
      'too deep',
      filled(
        '${K0}',
        chain(200, (next) => next),
      ),
      'has placeholders that go more than 128 levels deep',
    ],
    [
      'too long',
      filled(
        '${K0}',
        chain(40, (next) => next + next),
      ),
      'has placeholders that give over 1048576 characters',
    ],
  ].map(([name, sources, message]) => [name, of(text), sources, `v (sources[0]): ${message}`]),
)

binds(t, 'what only looks like a shell or like JSON', [
  ['a JSON list of strings', of(texts), dotenv('V=["a,b", "c"]'), { v: ['a,b', 'c'] }],
  ['an empty one', of(texts), env({ V: '[]' }), { v: [] }],
  ['a name that the file does not set', of(text), dotenv('V=pa$word'), { v: 'pa$word' }],
  ['a name in single quotes', of(text), dotenv("HOST=a\nV='$HOST'"), { v: '$HOST' }],
])

refuses(t, 'what a shell would fill in is never kept as text', [
  [
    'a bare name',
    of(text),
    dotenv('V="db://$HOST/shop"\nHOST=a'),
    'v (V in .env:1): has $HOST, which is not filled in',
  ],
  [':=', of(text), dotenv('V=${ZONE:=north}'), "v (V in .env:1): has a shell's :="],
])
