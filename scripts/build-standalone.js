// Builds the runtime of exported pages and headless runs, beside the extension's own files.
import { build } from 'esbuild';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { buildBasemap } from './basemap/index.js';
import { root } from './environment.js';

const folder = join(root, 'graphcell', 'labextension', 'static');
const entry = (name) => join(root, 'src', 'standalone', `${name}.ts`);
const common = { absWorkingDir: root, bundle: true, minify: true, target: 'es2022' };

/** Gives the name of a file in `folder` with this content. DuckDB alone is 34 MB, so it ships once. */
function shipped(path) {
  const bytes = readFileSync(path);
  const twin = readdirSync(folder).find(
    (name) => extname(name) === extname(path) && readFileSync(join(folder, name)).equals(bytes),
  );
  if (twin) return twin;
  const name = createHash('sha256').update(bytes).digest('hex').slice(0, 16) + extname(path);
  writeFileSync(join(folder, name), bytes);
  return name;
}

/** `file?url` gives the file's address by the page's import map, which also finds the chunks. */
const addresses = {
  name: 'addresses',
  setup(builder) {
    builder.onResolve({ filter: /\?url$/ }, async ({ path, resolveDir, kind }) => {
      const found = await builder.resolve(path.replace(/\?url$/, ''), { resolveDir, kind });
      return { path: shipped(found.path), namespace: 'asset' };
    });
    builder.onLoad({ filter: /./, namespace: 'asset' }, ({ path }) => ({
      contents: `export default import.meta.resolve(${JSON.stringify(`graphcell/${path}`)});`,
    }));
  },
};

/** How the runtime is bundled. A test bundles the operators' checks with it, in the same way. */
export const runtimeOptions = {
  ...common,
  entryPoints: [entry('page'), entry('headless')],
  format: 'esm',
  splitting: true,
  metafile: true,
  jsx: 'automatic',
  logLevel: 'error',
};

export async function buildStandalone() {
  await buildBasemap(folder);
  const { metafile } = await build({
    ...runtimeOptions,
    outdir: folder,
    publicPath: 'graphcell/',
    entryNames: 'standalone-[hash]',
    chunkNames: 'standalone-[hash]',
    plugins: [addresses],
  });
  const chunks = {};
  const entries = {};
  for (const [path, { imports, inputs, entryPoint, cssBundle }] of Object.entries(
    metafile.outputs,
  )) {
    if (!path.endsWith('.js')) continue;
    const imported = (wanted) =>
      imports.flatMap(({ path, kind, external }) =>
        kind === wanted && !external ? basename(path) : [],
      );
    const assets = Object.keys(inputs).flatMap((input) => /^asset:(.*)/.exec(input)?.[1] ?? []);
    chunks[basename(path)] = {
      module: entryPoint?.replace(/.*node_modules\//, ''),
      needs: [...imported('import-statement'), ...assets],
      mayLoad: [...new Set(imported('dynamic-import'))],
    };
    const name = /^src\/standalone\/(page|headless)\.ts$/.exec(entryPoint ?? '')?.[1];
    if (name) entries[name] = { script: basename(path), style: basename(cssBundle) };
  }
  const { outputFiles } = await build({ ...common, entryPoints: [entry('boot')], write: false });
  const manifest = { ...entries, boot: outputFiles[0].text, chunks };
  writeFileSync(join(folder, 'standalone.json'), JSON.stringify(manifest));
}
