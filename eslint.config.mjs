import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const core = ['policy', 'model', 'core', 'estimates', 'operators', 'strategies'];

/** The folders of lib, and the others that each may import. */
const mayImport = {
  policy: [],
  model: [],
  core: ['policy'],
  estimates: ['policy', 'core'],
  operators: ['policy', 'core', 'estimates'],
  strategies: ['policy', 'model', 'core', 'estimates', 'operators'],
  testing: ['policy', 'core', 'operators'],
  input: [],
  sim: [...core, 'input'],
  fabric: [...core, 'input'],
  report: ['policy', 'model', 'core', 'input', 'sim'],
  cli: [...core, 'input', 'sim', 'fabric', 'report'],
};

/** The folders of lib/fabric, lowest first. Each may import only those before it. */
const fabricLayers = [
  'wire',
  'connection',
  'profile',
  'transport',
  'identity',
  'channel',
  'freshness',
  'planning',
  'state',
  'gateway',
  'inspect',
  'measure',
  'events',
  'telemetry',
  'endorsement',
  'client',
  'proxy',
];

function restrictImports(files, patterns) {
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

function barring(folders, message) {
  return { regex: `^(\\.\\./)+(${[...folders, 'index', 'nodes'].join('|')})(/|$)`, message };
}

function directionsOf(folder) {
  const allowed = mayImport[folder];
  const barred = Object.keys(mayImport).filter((other) => other !== folder && !allowed.includes(other));
  return [
    barring(barred, `lib/${folder} may import: ${allowed.join(', ') || 'no other folder'}.`),
    ...(core.includes(folder) ? [{ regex: '^(?!\\.|rxjs$)', message: 'The main entry loads only rxjs.' }] : []),
    ...(folder === 'estimates' ? [{ regex: '^rxjs$', message: 'Estimates are plain statistics.' }] : []),
  ];
}

const libDirections = [
  ...Object.keys(mayImport).map((folder) => restrictImports([`lib/${folder}/**`], directionsOf(folder))),
  ...fabricLayers.map((layer, index) =>
    restrictImports(
      [`lib/fabric/${layer}/**`],
      [
        ...directionsOf('fabric'),
        barring(fabricLayers.slice(index + 1), `lib/fabric/${layer} may import only the layers below it.`),
      ],
    ),
  ),
];

export default defineConfig(
  { ignores: ['dist', 'api-reference'] },
  js.configs.recommended,
  { files: ['**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['lib/**/*.ts', 'nodes/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  libDirections,
  restrictImports(
    ['nodes/**'],
    [
      {
        regex: '/lib/(?!(index|sim/index|fabric/index|input/numbers|input/timeCell|bundled/lru)$)',
        message: 'Nodes import only the public entries, a bundled cache, and how numbers are spelt.',
      },
    ],
  ),
  {
    files: core.map((folder) => `lib/${folder}/**`),
    rules: {
      'no-restricted-globals': ['error', 'Date', 'performance', 'setTimeout', 'setInterval', 'process', 'Buffer'],
    },
  },
  {
    files: ['lib/fabric/**'],
    ignores: ['lib/fabric/clock.ts'],
    rules: {
      'no-restricted-globals': ['error', 'performance', 'setTimeout', 'setInterval'],
      'no-restricted-syntax': [
        'error',
        {
          selector:
            "NewExpression[callee.name='Date'][arguments.length=0], MemberExpression[object.name='Date'][property.name='now']",
          message: 'Time enters lib/fabric through clock.ts.',
        },
      ],
    },
  },
  { files: ['test/**', 'examples/**'], rules: { '@typescript-eslint/no-unused-expressions': 'off' } },
  { files: ['**/*.cjs'], languageOptions: { globals: { __dirname: 'readonly' } } },
  // A message in a flow has whatever shape the nodes before gave it.
  {
    files: ['test/{browser,compat,flows,install,nodes}/**', 'test/bench/nodes.ts'],
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
);
