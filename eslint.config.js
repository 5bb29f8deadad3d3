import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';

// From the bottom up. A layer imports only those before it.
const LAYERS = [
  'document',
  'table',
  'scales',
  'sql',
  'engine',
  'operators',
  'printers',
  'noodles',
  'output',
  'editor',
  'standalone',
  'jupyter',
];
const FIRST_WITH_REACT = LAYERS.indexOf('output');

function layerRules(layer, level) {
  const above = LAYERS.slice(level + 1);
  const patterns = [];
  if (above.length > 0) {
    patterns.push(
      {
        regex: `^(\\.\\./)+(${above.join('|')})(/|$)`,
        message: `Imports point downwards: src/${layer} cannot use a layer above it.`,
      },
      {
        group: ['@jupyterlab/*', '@jupyter/*', '@lumino/*'],
        message: 'Only src/jupyter knows JupyterLab.',
      },
    );
  }
  if (level < FIRST_WITH_REACT) {
    patterns.push({
      group: ['react', 'react-dom', 'react-dom/*', '@xyflow/*'],
      message: `src/${layer} runs without React.`,
    });
  }
  return {
    files: [`src/${layer}/**`],
    ignores: ['**/*.test.*', '**/testing/**'],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default [
  { ignores: ['**/build/', '**/dist/', 'lib/', '.venv/', '**/labextension/', 'ui-tests/results/'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/{editor,output}/**'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  ...LAYERS.map(layerRules),
];
