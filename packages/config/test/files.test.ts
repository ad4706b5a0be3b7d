import { createRequire } from 'node:module'
import t from 'tap'
import { z } from 'zod'
import { of } from './schemas.js'
import { bind, binds, dotenv, file, json, properties, refuses, yaml } from './support.js'

const Text = of(z.string())
const Anything = z.object({})

t.test('a parser is loaded by the first file that needs it', async (t) => {
  const { cache, resolve } = createRequire(import.meta.url)
  const loaded = () => ['dotenv', 'dot-properties', 'yaml'].filter((name) => resolve(name) in cache)
  // The test runner may have loaded one for itself.
  for (const name of loaded()) delete cache[resolve(name)]
  bind(Text, json('{"v":"a"}'))
  t.strictSame(loaded(), [])
  bind(Text, dotenv('V=a'))
  t.strictSame(loaded(), ['dotenv'])
})

const Shop = z.object({ name: z.string(), port: z.int(), hosts: z.array(z.string()) })
const SAMPLES = {
  '.env.local': '# shop\nAPP_NAME="Café Zoë"\nAPP_PORT=8080\nAPP_HOSTS=a,b\n',
  'a.properties': '# shop\napp.name=Café Zoë\napp.port=8080\napp.hosts=a,\\\n  b\n',
  'a.json': '{\n"app": {"name": "Café Zoë",\n"port": 8080, "hosts": ["a", "b"]}\n}\n',
  'a.YML': 'app:\n  name: Café Zoë\n  port: 8080\n  hosts:\n    - a\n    - b\n',
}
const utf16 = (text) => Buffer.from(text, 'utf16le')
const SAVED = {
  'as it is': (text) => text,
  'with a byte-order mark': (text) => `\uFEFF${text}`,
  'with two marks': (text) => `\uFEFF\uFEFF${text}`,
  'in UTF-16': (text) => utf16(`\uFEFF${text}`),
  'in big-endian UTF-16': (text) => utf16(`\uFEFF${text}`).swap16(),
  'in UTF-16 with no mark': utf16,
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'with no last line break': (text) => text.trimEnd(),
  'between empty lines': (text) => `\n\n${text}\n \n`,
}
const samples = Object.entries(SAMPLES)

binds(
  t,
  'files bind as people save them',
  samples.flatMap(([name, text]) =>
    Object.entries(SAVED).map(([how, save]) => [
      `${name} ${how}`,
      Shop,
      file(name, save(text)),
      { name: 'Café Zoë', port: 8080, hosts: ['a', 'b'] },
    ]),
  ),
  { prefix: 'app' },
)

refuses(t, 'a file that cannot be read is a fault', [
  ...samples.map(([name, text]) => [
    `${name} in Latin-1`,
    Shop,
    file(name, Buffer.from(text, 'latin1')),
    `${name}:2: is not valid UTF-8, and may be Latin-1`,
  ]),
  ['UTF-32', Text, dotenv(Buffer.from([0xff, 0xfe, 0, 0, 65, 0, 0, 0])), '.env: is UTF-32'],
  [
    'UTF-16 appended to UTF-8',
    Text,
    dotenv(Buffer.concat([Buffer.from('A=1\n'), utf16('V=2')])),
    '.env:2: holds a zero byte',
  ],
  ['missing', Text, 'none.yaml', 'none.yaml: does not exist'],
  ['under a file', Text, [json('{}'), 'a.json/b.json'], 'a.json/b.json: cannot be read (ENOTDIR)'],
  ['of another kind', Text, 'a.toml', 'a.toml: is of no known kind'],
  [
    'beside other faults',
    of(z.int()),
    ['none.env', { v: 'x' }],
    ['none.env: does not exist', 'v (sources[1]): must be an integer'],
  ],
])

/** Rows of a file's content and the text that it gives `v`. */
const reading = (kind, rows) => rows.map(([content, v]) => [content, Text, kind(content), { v }])
const refusing = (kind, rows) =>
  rows.map(([content, lines, type = Text]) => [content.slice(0, 60), type, kind(content), lines])

binds(
  t,
  'a .env file binds as variables do',
  reading(dotenv, [
    ['export V = a b ', 'a b'],
    ['V: a', 'a'],
    ['V=a=b # comment', 'a=b'],
    ['V= # comment', ''],
    ['V=a #comment', 'a'],
    ['V="a#b" # "comment"', 'a#b'],
    ["V=' a\\n '", ' a\\n '],
    ['V="a\\nb"', 'a\nb'],
    ['V="a\r\nW=b"\r\nX=1', 'a\nW=b'],
    ['V=`"a" \'b\'`', '"a" \'b\''],
    ["V=it's\nW=it's", "it's"],
    ['V=\nW="b"', ''],
    ['V=C:\\new', 'C:\\new'],
    ['V=a\nV=a', 'a'],
    ['OTHER=a#b\nOTHER=c\nV=a', 'a'],
  ]),
)

refuses(
  t,
  'a fault in a .env file is located',
  refusing(dotenv, [
    ['V=a\nW b\nset X=1', ['.env:2: has a line that is neither', '.env:3: has a line that is neither']],
    ['V=a#b', 'v (V in .env:1): has a # that would cut it short'],
    ['V=#fff', 'v (V in .env:1): has a #'],
    ['V= #fff', 'v (V in .env:1): has a #'],
    ['V="a\nW="b"', 'v (V in .env:1): has no closing quote, or text after it'],
    ['V=“a”', 'v (V in .env:1): starts with a curly quote'],
    ['V="a\\"b"', 'v (V in .env:1): has an escaped quote'],
    ['V="C:\\new"', 'v (V in .env:1): has a backslash'],
    ['V=a\n\nV=b', 'v (V in .env:1, V in .env:3): is set more than once'],
  ]),
)

binds(
  t,
  'a .properties file binds by its keys',
  reading(properties, [
    ['! comment\n  v : a#b', 'a#b'],
    ['v a', 'a'],
    ['v=\\"a"', '"a"'],
    ['v\u200b=a', 'a'],
    ['v', ''],
    ['v=caf\\u00e9\\t\\:', 'café\t:'],
    ['v=C:\\\\temp', 'C:\\temp'],
    ['v=\\\r\n  a', 'a'],
    ['\u00a0v=a', 'a'],
  ]),
)

refuses(
  t,
  'a fault in a .properties file is located',
  refusing(properties, [
    ['v=D:\\data', 'v (a.properties:1): has a backslash that would be lost'],
    ['v=C:\\temp', 'v (a.properties:1): has a backslash'],
    ['v=\\u00', 'v (a.properties:1): has a backslash'],
    ['v="a"', 'v (a.properties:1): is in quotes'],
    ['[db]\nv=a', 'a.properties:1: has a [section]'],
    ['v=a\nv=b', 'v (a.properties:1, a.properties:2): is set more than once'],
  ]),
)

binds(t, 'a JSON file binds by its structure', [
  ...reading(json, [
    ['{"v":1.10}', '1.10'],
    ['{"v":true}', 'true'],
    ['{"\\u0076":"a\\",[}"}', 'a",[}'],
  ]),
  ['a big integer', of(z.bigint()), json('{"v":12345678901234567891}'), { v: 12345678901234567891n }],
  [
    'numbers in unknown data',
    of(z.unknown()),
    json('{"v":[1.50,12345678901234567891,1e999]}'),
    { v: [1.5, '12345678901234567891', '1e999'] },
  ],
  ['empty text', of(z.string().default('x')), json('{"v":""}'), { v: '' }],
  ['null', of(z.int().nullable().default(1)), json('{"v":null}'), { v: null }],
])

refuses(
  t,
  'a fault in a JSON file is located',
  refusing(json, [
    ['{"v":9007199254740993}', 'v (a.json:1): must be', of(z.int())],
    ['{"v":"a",\n}', 'a.json: is not valid JSON: a comma must not come last (line 1, column 9)'],
    ['', 'a.json: is not valid JSON: it is blank'],
    ['[]', 'a.json: must hold an object'],
    ['{"w":[1],\n"w":[1,2]}', 'w in a.json:2: is there twice', Anything],
    ['['.repeat(200), 'a.json: is past a limit'],
  ]),
)

binds(t, 'a YAML file binds by its structure', [
  ...reading(yaml, [
    ...['007', 'no', 'True', '1.10', '1e3', '0x1F', '2024-01-02', '12:30', '.inf', 'a#b'].map((text) => [
      `v: ${text}`,
      text,
    ]),
    ['v: "null"', 'null'],
    ['v: !!str ~', '~'],
    ['v: # comment', ''],
    ['v:\n#w: 1', ''],
    ['v:\n  #- a\nw: 1', ''],
    ['v: |\n  a\n  b\n', 'a\nb\n'],
    ['%YAML 1.1\n---\nv: no', 'no'],
    ['---\nv: a\n---\n', 'a'],
    ['w: &w a\nv: *w', 'a'],
    ['w: &w {v: a}\n<<: *w', 'a'],
    ['w: &w {v: a}\nv: b\n<<: *w', 'b'],
    ['w: &w {v: a}\nx: &x {v: b}\n<<: [*w, *x]', 'a'],
    ['w: !secret x\nv: a', 'a'],
  ]),
  ['only comments', Anything, yaml('# nothing\n'), {}],
  ['an empty map', Anything, yaml('{}'), {}],
  ['no for a boolean', of(z.boolean()), yaml('v: no'), { v: false }],
  ['010 for a number', of(z.int()), yaml('v: 010'), { v: 10 }],
  [
    'keys as written',
    of(z.record(z.string(), z.int())),
    yaml('v: {1.1: 1, 1.10: 2, null: 3}'),
    { v: { '1.1': 1, '1.10': 2, null: 3 } },
  ],
])

const laughs = Array.from({ length: 9 }, (_, at) => `k${at + 1}: &k${at + 1} [${Array(9).fill(`*k${at}`)}]`)
refuses(
  t,
  'a fault in a YAML file is located',
  refusing(yaml, [
    ['v:\n\tw: 1', 'a.yaml:2: is not valid YAML: a tab is used to indent'],
    ['v:\u00a0a\nw: b', 'a.yaml:1: is not valid YAML: a no-break space'],
    ['w:\n\u00a0\u00a0v: a', 'a.yaml:2: is not valid YAML: a no-break space'],
    ['v: a: b', 'a.yaml:1: is not valid YAML: the indentation is uneven, or a value'],
    ['v: ]', 'a.yaml:1: is not valid YAML: something is out of place'],
    ['v: a\nv: b', 'v in a.yaml:2: is there twice'],
    ['v: a\n---\nv: b', 'a.yaml:2: holds several documents'],
    ['v=a', 'a.yaml: must hold keys and values'],
    ['v: #fff', 'v (a.yaml:1): is empty, since # or & starts no value'],
    ['v: &pass', 'v (a.yaml:1): is empty'],
    ['v: *pass', 'v (a.yaml:1): starts with * but names no anchor'],
    ['v: !secret a', 'v (a.yaml:1): has a tag that is not supported'],
    ['!custom\nv: a', 'a.yaml:2: has a tag'],
    ['{v}', 'v (a.yaml): is a key without a colon'],
    ['v: {{ name }}', 'a.yaml:1: has a key that is not text'],
    ['<<: a', 'a.yaml:1: has a << that is not followed by a map'],
    ['v: &v [*v]', 'a.yaml: is nested more than 128 levels deep, or contains itself'],
    ['v: &v {<<: *v}', 'a.yaml: is nested more than 128'],
    [['k0: &k0 a', ...laughs].join('\n'), 'a.yaml: holds more than 100000 values'],
  ]),
)
