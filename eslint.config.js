import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// A folder may import only from the layers after its own.
const layers = [
  ['cli'],
  ['lab', 'server'],
  ['tools'],
  ['session'],
  ['extension', 'intercept'],
  ['browser'],
  ['tor'],
  ['bundle', 'policy'],
  ['support'],
];

const forbidImports = (files, regex, message) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

const layerRules = layers.flatMap((layer, index) =>
  layer.map((folder) => {
    const notBelow = layers.slice(0, index + 1).flat();
    const names = notBelow.filter((name) => name !== folder).join('|');
    return forbidImports(
      `src/${folder}/**`,
      `^(\\.\\./)+(${names})/`,
      'Imports run one way: see docs/architecture.md.',
    );
  }),
);

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
  { files: ['test/**/*.ts'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
    },
  },
  ...layerRules,
  forbidImports('src/tor/control/**', '^(?!node:|\\./)', 'The control client depends on Node alone.'),
);
