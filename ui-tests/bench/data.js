// What the benchmarks draw.
import { edge, graphSource, node } from '../support/cells.js';

export const SETUP = `
import comm, gc, time, numpy as np, pandas as pd, pyarrow as pa
rng = np.random.default_rng(1)

def points(n, unused=0):
    columns = {"lng": rng.uniform(-170, 170, n), "lat": rng.uniform(-60, 70, n), "mag": rng.random(n), "size": rng.uniform(1, 3, n)}
    return pd.DataFrame(columns | {f"unused{k}": rng.random(n) for k in range(unused)})

def send(frame):
    table, sink = pa.Table.from_pandas(frame), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    comm.create_comm("floor", buffers=[sink.getvalue()]).close()

def seconds(action):
    start = time.perf_counter()
    action()
    print(time.perf_counter() - start)
`;

export const out = (id, from) => [node(id, 'OutOp', { span: 'half' }), edge(from, `${id}.par.vis`)];

export const dots = (from, color = 'mag') => [
  node('/dots', 'ScatterplotLayerOp', {
    getFillColor: { column: color },
    getRadius: { column: 'size' },
  }),
  edge(from, '/dots.par.data'),
  ...out('/map', '/dots.out.layer'),
];

export const pointMap = (name) =>
  graphSource([node('/in', 'FromPythonOp', { name }), ...dots('/in.out.data')]);

/** Milliseconds from running a new cell to its draw call. `after` cleans up in the page. */
export const timeToDraw =
  (lab, source, after = '') =>
  async () => {
    await lab.evaluate((text) => window.bench.add(text), source);
    const time = await lab.evaluate(() => window.bench.runToDraw());
    await lab.evaluate(`bench.remove().then(async () => { ${after} })`);
    return time;
  };

export const milliseconds = (value) =>
  `${value < 10 ? value.toFixed(value < 1 ? 2 : 1) : Math.round(value).toLocaleString('en')} ms`;
export const megabytes = (bytes) => `${Math.round(bytes / 1e6).toLocaleString('en')} MB`;

/** A row of the results: ours over theirs should be at most `most`. */
export function compared(work, ours, name, theirs, most, unit = milliseconds) {
  const ratio = ours / theirs;
  const target = most === undefined ? '' : `${most < 0.1 ? `1/${1 / most}` : most} ×`;
  return [
    work,
    unit(ours),
    `${name}: ${unit(theirs)}`,
    `${ratio.toFixed(ratio < 0.1 ? 3 : 2)} ×`,
    target,
    most === undefined ? '' : ratio <= most ? 'yes' : '**no**',
  ];
}

export const bounded = (work, value, most, unit) => [
  work,
  unit(value),
  '',
  '',
  unit(most),
  value <= most ? 'yes' : '**no**',
];
