// `npm run fuzz -- [--runs N] [--seed N] [parser…]`: each parser must give a result or a clear error.
import { build } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { Worker } from 'node:worker_threads';
import { root } from './environment.js';
import { main } from './run.js';

/** Of the processor, so that a busy machine is no hang. The inputs are at most some 100 kB. */
const MAX_SECONDS = 5;
const MAX_MEGABYTES = 1024;

main(async () => {
  const { values, positionals: names } = parseArgs({
    allowPositionals: true,
    options: { runs: { type: 'string', default: '500' }, seed: { type: 'string', default: '1' } },
  });
  const outdir = join(root, 'build', 'fuzz');
  await build({
    entryPoints: [join(root, 'src/testing/fuzz/worker.ts')],
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    logLevel: 'error',
  });
  const worker = new Worker(join(outdir, 'worker.js'), {
    workerData: { names, seed: Number(values.seed), runs: Number(values.runs) },
    resourceLimits: { maxOldGenerationSizeMb: MAX_MEGABYTES },
  });
  let [current, since, faults] = [undefined, process.cpuUsage(), 0];
  const fail = (fault) => {
    faults++;
    if (!current) return console.error(fault);
    const { name, run, input } = current;
    writeFileSync(join(outdir, `${name}-${run}.input`), input);
    console.error(
      `\n${fault}\nThe input is in build/fuzz. Repeat with: npm run fuzz -- --seed ${run} --runs 1 ${name}`,
    );
  };
  worker.on('error', (error) => fail(error.stack));
  worker.on('message', (message) => {
    if (message.fault) fail(message.fault);
    else if (message.summary) console.log(message.summary);
    else [current, since] = [message, process.cpuUsage()];
  });
  const watch = setInterval(() => {
    const isSlow = current && process.cpuUsage(since).user > MAX_SECONDS * 1e6;
    // The worker's own limit does not count typed arrays.
    if (!isSlow && process.memoryUsage.rss() < 2 * MAX_MEGABYTES * 2 ** 20) return;
    fail(isSlow ? `It was still busy after ${MAX_SECONDS} s.` : 'It took too much memory.');
    clearInterval(watch);
    void worker.terminate();
  }, 200);
  await new Promise((resolve) => worker.on('exit', resolve));
  clearInterval(watch);
  if (faults > 0)
    throw new Error(`Inputs that gave neither a result nor a clear error: ${faults}.`);
});
