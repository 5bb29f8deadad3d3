// A slider over a million rows, and a query of a hundred million.
import { edge, graphSource, node } from '../support/cells.js';
import { bounded, compared, dots, out, SETUP } from './data.js';
import { bundled, sideBySide } from './lab.js';

const MOSAIC = `from mosaic_widget import MosaicWidget
source = {"from": "df", "filterBy": "$some"}
MosaicWidget({"params": {"some": {"select": "intersect"}}, "vconcat": [
    {"input": "slider", "as": "$some", "field": "mag", "select": "interval", "min": 0, "max": 1, "step": 0.001},
    {"plot": [{"mark": "raster", "data": source, "x": "lng", "y": "lat", "fill": {"avg": "mag"}}], "width": 500, "height": 400},
    {"plot": [{"mark": "rectY", "data": source, "x": {"bin": "mag"}, "y": {"count": ""}}], "width": 500, "height": 280},
]}, data={"df": df})`;

const filtered = (name, least) => [
  node('/in', 'FromPythonOp', { name }),
  {
    ...node('/least', 'NumberOp', { val: least, min: 0, max: 1, step: 0.001 }),
    controls: [{ input: 'val' }],
  },
  node('/some', 'FilterOp', { columnName: 'mag', condition: 'greater than' }),
  edge('/in.out.data', '/some.par.data'),
  edge('/least.out.val', '/some.par.value'),
];

const histogram = (id, from, xField) => [
  node(id, 'ChartOp', { chartType: 'histogram', xField }),
  edge(from, `${id}.par.data`),
  ...out(`${id}-out`, `${id}.out.chart`),
];

/**
 * Times moves of a control over a map and a histogram of `/some`, in turn with the hand-written
 * loop. `move` runs in the page, and keeps the rows whose `mag` is above about its argument.
 */
async function beside(lab, rounds, records, move, prepare = () => undefined) {
  await lab.open(`${SETUP}\ndf = points(1_000_000)`);
  await lab.evaluate(bundled('floor.js'));
  const source = graphSource([
    ...dots('/some.out.data'),
    ...histogram('/bars', '/some.out.data', 'mag'),
    ...records,
  ]);
  await lab.evaluate(async (source) => {
    const { bench } = window;
    await bench.add(source);
    await bench.runToDraw();
    await Promise.all([bench.drawn(), bench.python('send(df)')]);
    await bench.rest(3000);
    window.messages = 0;
    window.panel.sessionContext.session.kernel.anyMessage.connect(() => window.messages++);
  }, source);
  await lab.evaluate(`window.move = ${move}; (${prepare})()`);
  const step = (isOurs) => (round) =>
    lab.evaluate(
      async (isOurs, least) => {
        const { bench } = window;
        await bench.rest(1500);
        const start = performance.now();
        const drawn = bench.drawn((size) => Math.abs(size - 1e6 * (1 - least)) < 4500);
        const charted = isOurs ? bench.changed('.gc-Chart') : 0;
        (isOurs ? window.move : window.floor.slide)(least);
        return Math.max(await drawn, await charted) - start;
      },
      isOurs,
      0.2 + round * 0.01,
    );
  const times = await sideBySide(rounds * 5, { ours: step(true), loop: step(false) });
  return { ...times, messages: await lab.evaluate('messages') };
}

const rowsFor = (work, { ours, loop, messages }) => [
  compared(work, ours, 'a hand-written loop', loop, 2),
  bounded(`${work}, kernel messages`, messages, 0, String),
];

export async function brush(lab, rounds) {
  const records = [
    node('/in', 'FromPythonOp', { name: 'df' }),
    ...histogram('/pick', '/in.out.data', 'mag'),
    node('/some', 'FilterBySelectionOp'),
    edge('/in.out.data', '/some.par.data'),
    edge('/pick.out.selection', '/some.par.selection'),
  ];
  const pointAt = (value, type = 'pointermove') => {
    const svg = document.querySelectorAll('.gc-Chart svg.gc-mod-brushable')[1];
    const { x, y } = new DOMPoint(svg.scale('x').apply(value), 100).matrixTransform(
      svg.getScreenCTM(),
    );
    svg.dispatchEvent(
      new PointerEvent(type, { clientX: x, clientY: y, pointerId: 1, buttons: 1, bubbles: true }),
    );
  };
  const press = () => window.move(1, 'pointerdown');
  return rowsFor('Brush on 1M rows', await beside(lab, rounds, records, pointAt, press));
}

export async function slider(lab, rounds) {
  const times = await beside(lab, rounds, filtered('df', 0), (least) =>
    window.bench.slide(document.querySelector('.gc-Controls input[type=range]'), least),
  );
  await lab.evaluate(async (source) => {
    const { bench } = window;
    window.floor.clear();
    await bench.remove();
    await bench.add(source);
    await bench.run();
    await bench.rest(8000);
  }, MOSAIC);
  const { mosaic } = await sideBySide(rounds * 3, {
    mosaic: (round) =>
      lab.evaluate(
        async (most) => {
          const { bench } = window;
          await bench.rest(500);
          const plots = () => [...document.querySelectorAll('.jp-OutputArea .plot > svg')];
          const [before, start] = [plots(), performance.now()];
          const changed = bench.changed(
            '.jp-Notebook',
            () => plots().length === 2 && plots().every((plot) => !before.includes(plot)),
          );
          bench.slide(document.querySelector('.jp-OutputArea input[type=range]'), most);
          return (await changed) - start;
        },
        0.8 - round * 0.01,
      ),
  });
  return [
    ...rowsFor('Slider on 1M rows', times),
    compared('Slider on 1M rows', times.ours, 'Mosaic', mosaic),
  ];
}

export async function pushdown(lab, rounds) {
  await lab.open(`${SETUP}
import duckdb
database = duckdb.connect()
database.execute("CREATE TABLE t AS SELECT (hash(range) % 100)::INTEGER AS kind, random() AS mag, random() AS size FROM range(100_000_000)")
trips = database.table("t")`);
  const aggregates = [{ op: 'count' }, { op: 'mean', column: 'size' }];
  await lab.evaluate(
    (source) => window.bench.add(source).then(window.bench.run),
    graphSource([
      ...filtered('trips', 0),
      node('/kinds', 'GroupByOp', { keys: ['kind'], aggregates }),
      edge('/some.out.data', '/kinds.par.data'),
      node('/first', 'CodeOp', { code: 'return d[0].count' }),
      edge('/kinds.out.data', '/first.par.data'),
      ...out('/shown', '/first.out.data'),
    ]),
  );
  const least = (round) => 0.2 + round * 0.01;
  const times = await sideBySide(rounds * 3, {
    ours: (round) =>
      lab.evaluate(async (least) => {
        const { bench } = window;
        await bench.rest(1000);
        const [start, changed] = [performance.now(), bench.changed('.gc-Output[data-kind=value]')];
        bench.slide(document.querySelector('.gc-Controls input[type=range]'), least);
        return (await changed) - start;
      }, least(round)),
    python: async (round) =>
      1000 *
      (await lab.evaluate(
        (code) => window.bench.rest(1000).then(() => window.bench.python(code)),
        `seconds(trips.filter("mag > ${least(round)}").aggregate("kind, count(*), avg(size)").order("kind").to_arrow_table)`,
      )),
  });
  return [
    compared(
      'Filter and group 100M rows in DuckDB',
      times.ours,
      'the query in Python',
      times.python,
      1.2,
    ),
  ];
}
