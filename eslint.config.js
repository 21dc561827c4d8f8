import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import prettier from 'eslint-config-prettier';
import ts from 'typescript-eslint';
import noFileCycles from './tools/setup/no-file-cycles.mjs';

const TESTS = ['**/*.test.{ts,tsx}', '**/*.fixture.ts', 'tools/system-fixtures/**/*.ts'];
const PLUMBING_PACKAGES = ['@nestjs/*', '@nats-io/*', '@eventstore/*', 'better-sqlite3', 'fastify', 'pino'];

function boundaries(alsoAllowed) {
  const layer = (name, below, more) => ({
    sourceTag: `layer:${name}`,
    onlyDependOnLibsWithTags: [...below, ...alsoAllowed].map((tag) => `layer:${tag}`),
    ...more,
  });
  const libs = ['railway', 'contracts', 'client', 'platform', 'features'];
  return [
    'error',
    {
      // The command line loads each command's libraries on demand, to start quickly.
      checkDynamicDependenciesExceptions: ['@kulkutie/.*'],
      depConstraints: [
        layer('railway', ['railway'], { bannedExternalImports: PLUMBING_PACKAGES }),
        layer('contracts', ['railway', 'contracts'], { bannedExternalImports: PLUMBING_PACKAGES }),
        layer('client', ['railway', 'contracts']),
        layer('platform', ['railway', 'contracts', 'client', 'platform']),
        layer('features', libs),
        layer('app', libs),
        layer('testing', [...libs, 'testing']),
        layer('tool', [...libs, 'testing']),
      ],
    },
  ];
}

export default ts.config(
  { ignores: ['dist', '.nx', '.cache', '.kulkutie', 'coverage'] },
  js.configs.recommended,
  ...ts.configs.strict,
  prettier,
  {
    plugins: { '@nx': nx, kulkutie: { rules: { 'no-file-cycles': noFileCycles } } },
    rules: {
      // Node's globals are checked by tsc in source, and by running in scripts.
      'no-undef': 'off',
      '@nx/enforce-module-boundaries': boundaries([]),
      'kulkutie/no-file-cycles': 'error',
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, varsIgnorePattern: '^_$' }],
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: TESTS,
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: TESTS,
    rules: {
      '@nx/enforce-module-boundaries': boundaries(['testing']),
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
);
