// Installs what a fresh clone lacks. It imports only Node's own modules, since it runs before npm's.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findChromium, layerOf, program, root, venv } from './environment.js';
import { run } from './run.js';

/** The dependency groups of pyproject.toml. Each builds on those before it. */
export const GROUPS = ['examples', 'test', 'collaboration', 'peers'];
export const requirementsOf = (group) => join(root, 'scripts', 'requirements', `${group}.txt`);

/** Installs into `folder`, unless that was last done from the same lock file. */
async function whenChanged(lockFile, folder, install) {
  const stamp = join(folder, `.installed-${basename(lockFile)}`);
  const hash = createHash('sha256').update(readFileSync(lockFile)).digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === hash) return;
  await install();
  writeFileSync(stamp, hash);
}

export function installNpmPackages() {
  return whenChanged(join(root, 'package-lock.json'), join(root, 'node_modules'), () =>
    run('npm', ['ci']),
  );
}

function findPython() {
  const isRecent = (name) =>
    spawnSync(name, ['-c', 'import sys; sys.exit(sys.version_info < (3, 11))']).status === 0;
  const python = [process.env.PYTHON, 'python3', 'python', 'py'].find(
    (name) => name && isRecent(name),
  );
  if (python) return python;
  throw new Error('Python 3.11 or later is needed. Install it, or set PYTHON to its path.');
}

export const createEnvironment = (folder) => run(findPython(), ['-m', 'venv', folder]);

/** Installs with uv, which is many times faster, or with pip where uv cannot reach pip's index. */
export async function pipInstall(environment, args) {
  const python = program('python', environment);
  try {
    if (!existsSync(program('uv')))
      await run(program('python'), ['-m', 'pip', 'install', '--quiet', 'uv']);
    await run(program('uv'), ['pip', 'install', '--quiet', '--python', python, ...args], {
      env: { UV_SYSTEM_CERTS: '1' },
    });
  } catch {
    await run(python, ['-m', 'pip', 'install', '--quiet', ...args]);
  }
}

/** Makes `.venv`, in which `import graphcell` finds this checkout. */
async function createDevelopmentEnvironment() {
  await createEnvironment(venv);
  // JupyterLab's own scripts are CommonJS, and would take the type of our package.json.
  writeFileSync(join(venv, 'package.json'), '{ "type": "commonjs" }');
  const link = `import site, sys; open(site.getsitepackages()[-1] + '/graphcell.pth', 'w').write(sys.argv[1])`;
  await run(program('python'), ['-c', link, root]);
}

/** Any but the first two groups would change how those behave, so each goes into a layer of its own. */
export async function installPythonPackages(...groups) {
  if (!existsSync(program('python'))) await createDevelopmentEnvironment();
  for (const group of groups) {
    await whenChanged(requirementsOf(group), venv, () => {
      console.log(`Installing the Python packages of "${group}" into .venv`);
      const place = GROUPS.slice(0, 2).includes(group) ? [] : ['--target', layerOf(group)];
      rmSync(layerOf(group), { recursive: true, force: true });
      return pipInstall(venv, [...place, '--no-deps', '--requirement', requirementsOf(group)]);
    });
  }
}

/** False on a machine where this script cannot install system packages. */
async function aptInstall(...packages) {
  if (process.getuid?.() !== 0 || !existsSync('/etc/debian_version')) return false;
  const env = { DEBIAN_FRONTEND: 'noninteractive' };
  await run('apt-get', ['update', '-qq'], { env });
  await run('apt-get', ['install', '-y', '-qq', ...packages], { env });
  return true;
}

export async function installChromium() {
  if (findChromium() || (await aptInstall('chromium', 'fonts-noto-core', 'fonts-noto-cjk'))) return;
  await run('npm', ['exec', '--', 'playwright', 'install', 'chromium']);
}

export async function installJava() {
  if (spawnSync('java', ['-version']).status === 0 || (await aptInstall('default-jre-headless')))
    return;
  console.warn('The test of Spark will fail: it needs Java 17 or later.');
}
