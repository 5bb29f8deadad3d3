// Table steps on millions of rows in the browser, and how long they hold the page.
import { edge, graphSource, node } from '../support/cells.js';
import { bounded, milliseconds, out, SETUP } from './data.js';
import { median } from './lab.js';

const FRAMES = `
n = 3_000_000
df = points(n)
df["id"] = rng.permutation(n)
df["name"] = "customer " + pd.Series(rng.integers(0, n // 3, n)).astype(str)
other = pd.DataFrame({"id": rng.permutation(n), "price": rng.random(n)})`;

const STEPS = {
  'Sort 3M rows by a number': ['SortOp', { key: 'mag' }],
  'Sort 3M rows by text': ['SortOp', { key: 'name' }],
  'Group 3M rows into 1M': [
    'GroupByOp',
    { keys: ['name'], aggregates: ['mean', 'median'].map((op) => ({ op, column: 'mag' })) },
  ],
  'Join 3M rows to 3M': ['JoinOp', { leftKeys: ['id'] }],
};

const source = (name) => node(`/${name}`, 'FromPythonOp', { name, runOn: 'browser' });

/** Its first rows are shown, so that the step's columns are fetched and read. */
const graphOf = ([type, inputs]) =>
  graphSource([
    source('df'),
    node('/step', type, inputs),
    edge('/df.out.data', `/step.par.${type === 'JoinOp' ? 'left' : 'data'}`),
    ...(type === 'JoinOp' ? [source('other'), edge('/other.out.data', '/step.par.right')] : []),
    node('/first', 'SliceOp'),
    edge('/step.out.data', '/first.par.data'),
    ...out('/table', '/first.out.data'),
  ]);

export async function steps(lab, rounds) {
  await lab.open(SETUP + FRAMES);
  const rows = [];
  for (const [work, step] of Object.entries(STEPS)) {
    const runs = [];
    for (let round = 0; round < Math.min(rounds, 3); round++) {
      await lab.evaluate((text) => window.bench.add(text), graphOf(step));
      runs.push(await lab.evaluate(() => window.bench.runToEnd()));
      await lab.evaluate(() => window.bench.remove());
    }
    if (process.env.GRAPHCELL_VERBOSE) console.log(work, runs);
    const longest = median(runs.map(({ longestTask }) => longestTask));
    rows.push(bounded(`${work}, longest task`, longest, 100, milliseconds));
  }
  return rows;
}
