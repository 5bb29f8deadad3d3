import { spawn } from 'node:child_process';
import { getPriority, setPriority } from 'node:os';
import { root } from './environment.js';

/**
 * Runs a program from the checkout's root, and rejects if it fails. With `quiet`, its output is
 * held back until it ends, so that programs running at the same time do not interleave. With `polite`,
 * it gives way to other programs.
 */
export function run(command, args, { env = {}, cwd = root, quiet = false, polite = false } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, {
      cwd,
      env: { ...process.env, ...env },
      stdio: quiet ? ['ignore', 'pipe', 'pipe'] : 'inherit',
      // On Windows npm is a batch file.
      shell: process.platform === 'win32' && command === 'npm',
    });
    if (polite && child.pid) setPriority(child.pid, Math.min(19, getPriority() + 8));
    const output = [];
    for (const stream of [child.stdout, child.stderr])
      stream?.on('data', (chunk) => output.push(chunk));
    child.on('error', (cause) =>
      reject(new Error(`${command} could not be started. Is it installed?`, { cause })),
    );
    child.on('close', (code) => {
      process.stdout.write(Buffer.concat(output));
      if (code === 0) resolve();
      else reject(new Error(`${[command, ...args].join(' ')} failed.`));
    });
  });
}

/** Runs a script's steps. A failure ends it with its message, and no stack. */
export function main(steps) {
  steps().catch((error) => {
    console.error(`\n${error.message}`);
    process.exitCode = 1;
  });
}
