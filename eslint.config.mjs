import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const core = ['policy', 'model', 'operators', 'strategies'];

/** The folders of lib, and the others that each may import. */
const mayImport = {
  policy: [],
  model: [],
  operators: ['policy'],
  strategies: ['operators', 'policy', 'model'],
  input: [],
  sim: [...core, 'input'],
  fabric: [...core, 'input'],
  report: ['policy', 'model', 'input', 'sim'],
  cli: [...core, 'input', 'sim', 'fabric', 'report'],
};

function restrictImports(files, patterns) {
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const libDirections = Object.entries(mayImport).map(([folder, allowed]) => {
  const barred = Object.keys(mayImport).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${[...barred, 'index', 'nodes'].join('|')})(/|$)`,
      message: `lib/${folder} may import: ${allowed.join(', ') || 'no other folder'}.`,
    },
  ];
  if (core.includes(folder)) {
    patterns.push({ regex: '^(?!\\.|rxjs$)', message: 'The main entry loads only rxjs.' });
  }
  return restrictImports([`lib/${folder}/**`], patterns);
});

export default defineConfig(
  { ignores: ['dist'] },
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
    [{ regex: '/lib/(?!(index|sim/index|fabric/index)$)', message: 'Nodes import only the public entries.' }],
  ),
  {
    files: core.map((folder) => `lib/${folder}/**`),
    rules: {
      'no-restricted-globals': ['error', 'Date', 'performance', 'setTimeout', 'setInterval', 'process', 'Buffer'],
    },
  },
  { files: ['test/**', 'examples/**'], rules: { '@typescript-eslint/no-unused-expressions': 'off' } },
  // A message in a flow has whatever shape the nodes before gave it.
  {
    files: ['test/{browser,compat,flows,install,nodes}/**', 'test/bench/nodes.ts'],
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
);
