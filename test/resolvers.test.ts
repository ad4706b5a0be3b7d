import t from 'tap'
import { z } from 'zod'
import { from, listFormat, parameter } from '../packages/core/src/index.js'
import { int, Unread } from './support/samples.js'
import { inQuery } from './support/shorthand.js'
import { httpTable, mismatch, refused } from './support/table.js'

const Slug = z.string()

const given = (value) => ({ resolvers: [{ supports: ({ kind }) => kind !== 'header', resolve: () => value }] })

httpTable(
  t,
  'resolvers supply values, which are converted as any other',
  [
    [parameter('given', z.array(int)), '', [1, 2], given('1,2')],
    [parameter('given', int), '', 1, given(Promise.resolve('1'))],
    [parameter('given', int.default(2)), '', 2, given(null)],
    [parameter('given', String), '', '5', given(5)],
    [parameter('given', Unread), '', mismatch(), given('text')],
    [inQuery(int), '?v=1', 7, given('7')],
    [
      parameter('given', z.array(Slug)),
      '',
      ['a', 'b'],
      {
        ...given('a|b'),
        initBinder: (binder) => binder.registerCustomEditor(binder.target.schema, listFormat({ separator: '|' })),
      },
    ],
    [
      from.custom((request) => [
        request.method,
        request.path('p'),
        request.query('a'),
        request.query('b'),
        request.header('X-A'),
        request.cookie('c'),
        request.path('constructor'),
      ]),
      { url: '/a%2Cb?a=1&a=2&b=%C3%A9', headers: { 'x-a': 'h', cookie: 'c=%20' } },
      ['GET', 'a,b', ['1', '2'], 'é', 'h', ' ', undefined],
      { path: '/:p' },
    ],
    [from.custom((request) => request.query('a')), '?a=%FF', refused(400, /UTF-8/)],
    ...[
      ['de', 'de-DE'],
      ['de-CH, en;q=0.5', 'de-DE'],
      ['fr, en-GB;q=0.1', 'en-GB'],
      ['*, de;q=0.1', 'en-US'],
      ['ja', 'en-US'],
      [';;;', 'en-US'],
      ['en;q=0, *', 'de-DE'],
      ['en;q=0, en-GB;q=0.2', 'en-GB'],
      ['en-US;q=0', 'en-GB'],
      ['de-CH, de-DE;q=0, en;q=0.5', 'en-US'],
      ['*;q=0, de', 'de-DE'],
      ['en;q=0, de;q=0.0, zh;q=0', 'en-US'],
      ['zh-HK', 'zh-TW'],
      ['zh-Hans-HK', 'zh-CN'],
      ['zh', 'zh-CN'],
    ].map(([header, locale]) => [from.locale(), { headers: { 'accept-language': header } }, locale]),
  ],
  { locales: ['en-US', 'en-GB', 'de-DE', 'zh-TW', 'zh-CN'] },
)
