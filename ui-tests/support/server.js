import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { activated, fromCheckout, root, withLayers } from '../../scripts/environment.js';
import { environment, python } from './python.js';

export const port = Number(process.env.GRAPHCELL_PORT ?? 8899);
export const variables = environment ? activated(environment) : fromCheckout();

const config = join(root, 'ui-tests', 'jupyter_server_config.py');

export const serverOn = (port) => ({
  command: `"${python}" -m jupyterlab --config "${config}" --port ${port}`,
  // Away from the checkout, so that `import graphcell` cannot find it by accident.
  cwd: tmpdir(),
  env: variables,
});

/** A second server, for a test that needs one set up otherwise. */
export async function startServer({ prefix = '/', layers = [] }) {
  const baseURL = `http://127.0.0.1:${port + 100}${prefix}`;
  const server = spawn(python, ['-m', 'jupyterlab', '--config', config, '--port', port + 100], {
    cwd: tmpdir(),
    env: { ...process.env, ...withLayers(variables, ...layers), GRAPHCELL_BASE_URL: prefix },
    stdio: 'ignore',
  });
  const ended = once(server, 'exit');
  while (!(await fetch(`${baseURL}api/status`).catch(() => undefined))?.ok) {
    if (server.exitCode !== null) throw new Error('The second server did not start.');
    await new Promise((resolve) => setTimeout(resolve, 250));
  }
  const folder = { method: 'PUT', body: JSON.stringify({ type: 'directory' }) };
  await fetch(`${baseURL}api/contents/work`, folder);
  const stop = async () => {
    server.kill();
    // A server with shared documents may hang after it has ended its kernels.
    const timer = setTimeout(() => server.kill('SIGKILL'), 10_000);
    await ended;
    clearTimeout(timer);
  };
  return { baseURL, stop };
}
