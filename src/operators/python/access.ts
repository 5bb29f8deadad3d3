import type { RunContext } from '../../engine';
import { NoKernel, type KernelHost } from './host';
import type { Limits } from './remote';

const DEFAULT_LIMIT_MEGABYTES = 1024;
const DEFAULT_BROWSER_ROWS = 3_000_000;

export const limitsOf = (context: RunContext): Limits => ({
  bytes: context.setting('transferLimit', DEFAULT_LIMIT_MEGABYTES) * 2 ** 20,
  rows: context.setting('browserRows', DEFAULT_BROWSER_ROWS),
});

export function kernelOf({ hosts: { kernel } }: RunContext): KernelHost {
  if (kernel) return kernel;
  throw new NoKernel('There is no Python kernel where this graph runs. Run it in a notebook.');
}

export function checkUpload({ length }: Uint8Array, context: RunContext): void {
  const [size, limit] = [length, limitsOf(context).bytes].map((bytes) =>
    Number((bytes / 2 ** 20).toPrecision(3)),
  );
  if (size <= limit) return;
  throw new Error(
    `This is ${size} MB, and at most ${limit} MB is sent to Python. Keep fewer rows or columns. The limit is in Settings, under Graph Cell: Python.`,
  );
}
