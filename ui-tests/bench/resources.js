// Memory, and what graphcell costs a notebook that has no graph.
import { gzipSync } from 'node:zlib';
import { bounded, compared, megabytes, pointMap, SETUP, timeToDraw } from './data.js';
import { median, sideBySide } from './lab.js';

const ARROW_BYTES_PER_ROW = 32;

/** A page that has drawn a map before, so that its libraries do not count as data. */
async function warmedUp(lab, rows) {
  const firstRows = 1e5;
  await lab.open(`${SETUP}\ndf, first = points(${rows}), points(${firstRows})`);
  await lab.evaluate(`bench.expected = ${firstRows}`);
  await timeToDraw(lab, pointMap('first'))();
  await lab.evaluate(`bench.expected = ${rows}`);
  return lab.memory();
}

async function show(lab) {
  await lab.evaluate((source) => window.bench.add(source), pointMap('df'));
  return lab.evaluate(() => window.bench.runToDraw());
}

export async function growth(lab, rounds) {
  const measured = [];
  for (const rows of [1e6, 1e7]) {
    const start = await warmedUp(lab, rows);
    await show(lab);
    const memory = (await lab.memory()) - start;
    await lab.evaluate(() => window.bench.remove());
    measured.push({
      memory,
      ...(await sideBySide(Math.min(rounds, 3), { time: timeToDraw(lab, pointMap('df')) })),
    });
  }
  const [small, large] = measured;
  return [
    compared('10M points', large.time, '1M', small.time, 12),
    compared('10M points, browser memory', large.memory, '1M', small.memory, 12, megabytes),
    compared(
      '10M points, browser memory',
      large.memory,
      'their Arrow bytes',
      1e7 * ARROW_BYTES_PER_ROW,
      3,
      megabytes,
    ),
  ];
}

export async function reruns(lab) {
  const start = await warmedUp(lab, 1e6);
  await show(lab);
  const levels = [];
  for (let run = 1; run <= 30; run++) {
    await lab.evaluate(() =>
      window.bench.python('df = points(1_000_000)').then(window.bench.runToDraw),
    );
    if (run % 15 === 0) levels.push(await lab.memory());
  }
  await lab.evaluate(() => window.bench.remove());
  return [
    compared(
      'Memory after 30 runs on 1M new rows',
      levels[1],
      'after 15',
      levels[0],
      1.1,
      megabytes,
    ),
    compared(
      'Memory after deleting that cell',
      await lab.memory(),
      'before',
      start,
      1.1,
      megabytes,
    ),
  ];
}

async function timeAllCells() {
  await window.bench.rest(500);
  const start = performance.now();
  await window.jupyterapp.commands.execute('notebook:run-all-cells');
  return performance.now() - start;
}

export async function idle(lab, rounds) {
  const runCells = async () => {
    await lab.open();
    await lab.evaluate(
      () =>
        void window.panel.model.sharedModel.insertCells(
          1,
          Array(100).fill({ cell_type: 'code', source: 'x = 1' }),
        ),
    );
    const times = [];
    for (let round = 0; round <= rounds; round++) times.push(await lab.evaluate(timeAllCells));
    return times.slice(1);
  };
  // The tests' example extension imports the API, which loads the engine.
  lab.routes.push(['extensions/graphcell-example', null]);
  const times = { ours: [], without: [] };
  // Each goes first as often as the other, and ours goes last, for its files to be counted.
  for (const side of Array(4).fill(['ours', 'without', 'without', 'ours']).flat()) {
    if (side === 'without') lab.routes.push(['extensions/graphcell/', null]);
    times[side].push(...(await runCells()));
    if (side === 'without') lab.routes.pop();
  }
  lab.routes.pop();
  const urls = await lab.evaluate(() =>
    performance.getEntriesByType('resource').map(({ name }) => name),
  );
  let bytes = 0;
  for (const url of urls.filter((one) => one.includes('extensions/graphcell/')))
    bytes += gzipSync(Buffer.from(await (await fetch(url)).arrayBuffer())).length;
  if (bytes === 0) throw new Error('The extension did not load.');
  return [
    bounded(
      'Our code loaded with no graph open, gzipped',
      bytes,
      100_000,
      (size) => `${Math.round(size / 1000)} kB`,
    ),
    compared(
      'Running 100 ordinary cells',
      median(times.ours),
      'without graphcell',
      median(times.without),
      1.05,
    ),
  ];
}
