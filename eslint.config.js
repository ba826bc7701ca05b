import { builtinModules } from 'node:module';
import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noImportCircles } from './scripts/import-circles.js';

const SOURCE = fileURLToPath(new URL('src', import.meta.url));
const NODE = ['node:*', ...builtinModules];
const PACKAGES = ['sharp', 'piscina', 'electron', 'react', 'react-dom', 'node'];

/** What each layer may import. Imports point one way: see docs/architecture.md. */
const ALLOWED = {
  core: [],
  formats: ['core', 'node', 'sharp'],
  engine: ['core', 'formats', 'node', 'piscina'],
  workbench: ['core', 'formats', 'engine', 'protocol', 'node', 'piscina'],
  protocol: ['core'],
  server: ['core', 'engine', 'workbench', 'protocol', 'node'],
  main: ['core', 'engine', 'workbench', 'protocol', 'node', 'electron'],
  cli: ['core', 'engine', 'api', 'server', 'node'],
  api: ['core', 'formats', 'engine', 'node'],
  renderer: ['protocol', 'react', 'react-dom'],
};

function layerRule([layer, allowed]) {
  const barred = (name) => name !== layer && !allowed.includes(name);
  const message = `src/${layer} may not import this: see docs/architecture.md.`;
  const packages = PACKAGES.filter(barred).flatMap((name) => (name === 'node' ? NODE : [name]));
  const patterns = [
    { regex: `^(\\.\\./)+(${Object.keys(ALLOWED).filter(barred).join('|')})/`, message },
    { regex: `^(${packages.join('|').replace('*', '.*')})(/|$)`, message },
  ];
  return {
    files: [`src/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  { ignores: ['dist', 'release', 'test-results', 'src/core/kernels/generated'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/**/*.{ts,tsx}', '{bench,training}/**/*.ts'],
    ignores: ['src/core/kernels/assembly/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['src/renderer/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },
  Object.entries(ALLOWED).map(layerRule),
  {
    files: ['src/**/*.{ts,tsx}'],
    plugins: { kindred: { rules: { 'no-import-circles': noImportCircles(SOURCE) } } },
    rules: { 'kindred/no-import-circles': 'error' },
  },
);
