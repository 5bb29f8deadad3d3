import { afterAll, expect, test } from '@jest/globals';
import { build } from 'esbuild';
import { readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { runtimeOptions } from '../../scripts/build-standalone.js';

// The checks need Node for their servers, Python and folders. So they join the runtime's own
// entries in one build, and reach the operators through its minified chunks and browser libraries.
const outdir = resolve('build/checked-bundle');
const { metafile } = await build({
  ...runtimeOptions,
  entryPoints: [...runtimeOptions.entryPoints, 'src/operators/testing/checks/index.ts'],
  outdir,
  entryNames: '[name]',
  external: ['node:*', '@jest/globals'],
  plugins: [
    {
      name: 'no addresses',
      setup(builder) {
        builder.onResolve({ filter: /\?url$/ }, ({ path }) => ({ path, namespace: 'asset' }));
        builder.onLoad({ filter: /./, namespace: 'asset' }, () => ({
          contents: '',
          loader: 'text',
        }));
      },
    },
  ],
});
afterAll(() => rmSync(outdir, { recursive: true }));
const { check, CHECKS } = await import(`${outdir}/index.js`);

test.each(Object.keys(CHECKS))('%s passes its check as it is bundled', (type) => check(type));

test('a CommonJS library that loads on first use is taken by its default, which is all that its chunk has', () => {
  const loads = Object.entries(metafile.inputs)
    .filter(([path]) => path.startsWith('src/'))
    .flatMap(([path, { imports }]) =>
      imports
        .filter(
          (one) => one.kind === 'dynamic-import' && metafile.inputs[one.path]?.format === 'cjs',
        )
        .map(({ original }) => [path, original]),
    );
  const byName = loads.filter(
    ([path, name]) =>
      !new RegExp(`{ default: \\w+ } = await import\\('${name}'\\)`).test(
        readFileSync(path, 'utf8'),
      ),
  );
  expect(loads.length).toBeGreaterThan(0);
  expect(byName).toEqual([]);
});
