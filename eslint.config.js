import js from '@eslint/js'
import typescript from 'typescript-eslint'

/**
 * Core's layers from the bottom up. Each may import those before it, and no other. A feature such as `unions` has a
 * folder for each layer that it takes part in, so `unions/readers` is in the layer `readers`.
 */
const CORE_LAYERS = [
  'support',
  'errors',
  'zod',
  'types',
  'input',
  'formats',
  'conversion',
  'context',
  'checkboxes',
  'editing',
  'printing',
  'media',
  'checking',
  'readers',
  'onto',
  'generated',
  'messages',
  'binding',
  'body',
  'request',
  'resolvers',
  'responses',
  'declaring',
  'serving',
  'compiling',
  'routing',
  'internal',
]

const NO_EXPRESS = { regex: '^express($|[/-])', message: 'Only packages/express may import Express.' }
const NO_FASTIFY = { regex: '^(fastify($|[/-])|@fastify/)', message: 'Only packages/fastify may import Fastify.' }
const internals = (...names) => ({
  regex: `^(argbind|@argbind/(?!core(/(${names.join('|')}))?$))|/src/`,
  message: `This package may import @argbind/core and its internal entry points ${names.join(', ')}, and no other of ours.`,
})
const HOST_INTERNALS = internals('host', 'paths', 'support')
const STAY_IN_CORE = { regex: '^(argbind|@argbind/)|/src/', message: 'Core imports no other package.' }
const PUBLIC_API_ONLY = {
  regex: '(^|/)(packages|dist)/',
  message: "Import the public API: 'argbind' and its subpaths.",
}

const imports = (files, ...patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } })

export default typescript.config(
  { ignores: ['**/dist', '.tap'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { rules: { 'no-undef': 'off', '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  {
    files: ['**/src/**/*.ts'],
    rules: {
      'no-nested-ternary': 'error',
      curly: ['error', 'multi-line'],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  imports(['packages/core/src/*.ts'], NO_EXPRESS, NO_FASTIFY, STAY_IN_CORE),
  CORE_LAYERS.map((layer, at) =>
    imports([`packages/core/src/**/${layer}/**`], NO_EXPRESS, NO_FASTIFY, STAY_IN_CORE, {
      regex: `^\\..*/(${[...CORE_LAYERS.slice(at + 1).map((name) => `${name}/`), 'index.js'].join('|')})`,
      message: `${layer}/ may import only the folders below it: ${CORE_LAYERS.slice(0, at).join(', ') || 'none'}.`,
    }),
  ),
  imports(['packages/express/src/**'], NO_FASTIFY, HOST_INTERNALS),
  imports(['packages/fastify/src/**'], NO_EXPRESS, HOST_INTERNALS),
  imports(['packages/fetch/src/**'], NO_EXPRESS, NO_FASTIFY, HOST_INTERNALS),
  imports(['packages/openapi/src/**'], NO_EXPRESS, NO_FASTIFY, internals('describer', 'paths', 'types', 'support')),
  imports(['packages/config/src/**'], NO_EXPRESS, NO_FASTIFY, internals('config', 'types', 'support')),
  imports(['packages/client/src/**'], NO_EXPRESS, NO_FASTIFY, internals('client', 'types', 'support')),
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  imports(['examples/**', 'benchmarks/**', 'checks/**'], PUBLIC_API_ONLY),
  {
    files: ['packages/*/src/**'],
    ignores: ['packages/core/src/zod/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        { selector: 'MemberExpression[property.name="_zod"]', message: "Only core's zod/ reads zod's internals." },
      ],
    },
  },
)
