// `npm run bench` measures everything, and updates the rows that docs/performance.md lists.
// `npm run bench -- points slider` only prints those parts, of the last build. `--write` updates their rows too.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { layerOf, root } from './environment.js';
import { main, run } from './run.js';
import { installChromium, installNpmPackages, installPythonPackages } from './setup.js';

const ROUNDS = Number(process.env.GRAPHCELL_ROUNDS ?? 5);

/** A file that a peer fetches from a CDN, out of its npm package. */
function fromNpm(specifier, path) {
  const folder = join(root, 'build', 'peers', specifier.replace('/', '-'));
  if (!existsSync(join(folder, 'package'))) {
    mkdirSync(folder, { recursive: true });
    const archive = execFileSync('npm', ['pack', '--silent', specifier], {
      cwd: folder,
      encoding: 'utf8',
    });
    execFileSync('tar', ['-xzf', archive.trim()], { cwd: folder });
  }
  return [`${specifier}/${path}`, readFileSync(join(folder, 'package', path))];
}

function peerRoutes() {
  const lonboard = readFileSync(join(layerOf('peers'), 'lonboard', 'static', 'index.js'), 'utf8');
  const [, parquet] = /"([\d.]+)",\w+=`[^`]*\/parquet-wasm@/.exec(lonboard);
  const [, geoarrow, worker] = /(@geoarrow\/geoarrow-js@[\d.]+)\/([\w/.-]+)/.exec(lonboard);
  return [
    fromNpm(`parquet-wasm@${parquet}`, 'esm/parquet_wasm_bg.wasm'),
    fromNpm(geoarrow, worker),
    ['basemaps.cartocdn.com', JSON.stringify({ version: 8, sources: {}, layers: [] })],
  ];
}

/** A row is known by its work, and by what it is measured beside. */
function nameOf(line) {
  const [, work, , beside = ''] = line.split('|');
  return [work, beside.split(':')[0]].map((cell) => cell.trim()).join();
}

main(async () => {
  const chosen = process.argv.slice(2).filter((word) => word !== '--write');
  if (chosen.length === 0) {
    await Promise.all([
      installNpmPackages(),
      installPythonPackages('examples', 'test', 'collaboration', 'peers'),
    ]);
    await installChromium();
    await run('npm', ['run', '--silent', 'build']);
  }
  const load = (name) => import(`../ui-tests/${name}.js`);
  const [{ startServer }, { Lab }] = await Promise.all(['support/server', 'bench/lab'].map(load));
  const modules = [
    'loading',
    'interaction',
    'crossfilter',
    'maps',
    'steps',
    'engine',
    'resources',
    'editor',
  ].map((name) => load(`bench/${name}`));
  const parts = Object.assign({}, ...(await Promise.all(modules)));
  const unknown = chosen.find((name) => !parts[name]);
  if (unknown)
    throw new Error(
      `There is no part "${unknown}". Choose from: ${Object.keys(parts).join(', ')}.`,
    );

  const usual = Object.keys(parts).filter((name) => !parts[name].isOnRequest);
  const routes = peerRoutes();
  const server = await startServer({ layers: ['peers'] });
  const lab = Object.assign(new Lab(server.baseURL), { routes });
  const lines = [];
  try {
    for (const name of chosen.length > 0 ? chosen : usual) {
      const rows = (await parts[name](lab, ROUNDS)).map((cells) => `| ${cells.join(' | ')} |`);
      console.log(rows.join('\n'));
      lines.push(...rows);
    }
  } finally {
    await lab.close();
    await server.stop();
  }
  if (chosen.length > 0 && !process.argv.includes('--write')) return;
  const page = join(root, 'docs', 'performance.md');
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace(
      /^\|.*/gm,
      (old) => lines.find((line) => nameOf(line) === nameOf(old)) ?? old,
    ),
  );
  await run('npm', ['exec', '--', 'prettier', '--write', '--log-level', 'warn', page]);
});
