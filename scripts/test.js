// `npm test`: sets a clone up and runs every check, the browser tests against an installed wheel.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { program } from './environment.js';
import { main, run } from './run.js';
import {
  createEnvironment,
  installChromium,
  installJava,
  installNpmPackages,
  installPythonPackages,
  pipInstall,
  requirementsOf,
} from './setup.js';

const npm = (script, ...args) => ['npm', ['run', '--silent', script, '--', ...args]];
const python = (...args) => [program('python'), ['-m', ...args]];
const quietly = (command) => run(...command, { quiet: true });
/** The browser tests take longest, and often wait. Other checks fill those gaps. */
const meanwhile = (command) => run(...command, { quiet: true, polite: true });

/** Builds the wheel, and installs it in a new environment outside the checkout. */
async function installWheel(folder) {
  const [dist, environment] = [join(folder, 'dist'), join(folder, 'environment')];
  await quietly(python('hatchling', 'build', '--target', 'wheel', '--directory', dist));
  await createEnvironment(environment);
  const pinned = ['examples', 'test'].flatMap((group) => ['--requirement', requirementsOf(group)]);
  await pipInstall(environment, [join(dist, readdirSync(dist)[0]), ...pinned]);
  return environment;
}

/** Runs named checks in turn, and gives the names of those that failed. */
async function check(checks) {
  const failed = [];
  for (const [name, step] of Object.entries(checks)) {
    const start = Date.now();
    const error = await step().then(
      () => undefined,
      (reason) => reason,
    );
    console.log(
      `${error ? 'FAILED' : 'ok'}: ${name} (${Math.round((Date.now() - start) / 1000)} s)`,
    );
    if (error) failed.push(`${name}: ${error.message}`);
  }
  return failed;
}

main(async () => {
  await Promise.all([
    installNpmPackages(),
    installPythonPackages('examples', 'test', 'collaboration', 'oldest'),
  ]);
  await installChromium();
  await installJava();
  const folder = mkdtempSync(join(tmpdir(), 'graphcell-wheel-'));
  try {
    let environment;
    const inBrowser = () =>
      run(...npm('test:browser'), { env: { GRAPHCELL_ENVIRONMENT: environment } });
    const lanes = await Promise.all([
      check({
        'npm package': () => quietly(npm('build:lib')).then(() => quietly(npm('test:package'))),
        'example extension': () => quietly(npm('build:example')),
        wheel: async () => void (environment = await installWheel(folder)),
        Galata: () =>
          environment ? inBrowser() : Promise.reject(new Error('It needs the wheel.')),
      }),
      // Two lanes, so that both cores have work if the browser tests end first.
      check({ Jest: () => meanwhile(npm('test:unit', '--runInBand')) }),
      check({
        fuzzing: () => meanwhile(npm('fuzz')),
        pytest: () => meanwhile(python('pytest', '--quiet')),
        'oldest libraries': () => meanwhile(npm('test:oldest')),
        'ESLint and Prettier': () => meanwhile(npm('lint')),
        Ruff: () =>
          meanwhile(python('ruff', 'check')).then(() =>
            meanwhile(python('ruff', 'format', '--check')),
          ),
        tsc: () => meanwhile(npm('typecheck')),
        mypy: () => meanwhile(python('mypy')),
        release: () => meanwhile(npm('test:release')),
        'operator reference': () => meanwhile(npm('reference', '--check')),
      }),
    ]);
    const failed = lanes.flat();
    if (failed.length > 0) throw new Error(failed.join('\n'));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
});
