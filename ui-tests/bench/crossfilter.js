// A brush over three linked histograms: beside Mosaic, at a billion rows, and in the browser.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { edge, graphSource, node } from '../support/cells.js';
import { bounded, compared, megabytes, milliseconds, SETUP } from './data.js';
import { median, sideBySide } from './lab.js';

/** `GRAPHCELL_SHARE=0.1` tries these parts on a tenth of the rows. */
const SHARE = Number(process.env.GRAPHCELL_SHARE ?? 1);
const COLUMNS = ['a', 'b', 'c'];
const MAP = { width: 400, height: 300 };

const inWords = (rows) => (rows < 1e9 ? `${rows / 1e6}M` : `${rows / 1e9} billion`);
const MEASURES = '50 * (random() + random()) AS a, 10 * random() AS b, 600 * sqrt(random()) AS c';
const PLACES = '20 * (random() + random()) - 10 AS lng, 35 + 12 * (random() + random()) AS lat';

function linkedViews(name, hasMap) {
  const views = [...COLUMNS, ...(hasMap ? ['map'] : [])];
  const viewOf = (view) =>
    view === 'map'
      ? [
          node('/density', 'DensityLayerOp'),
          node('/map', 'DeckRendererOp', { height: MAP.height }),
          edge('/for-map.out.data', '/density.par.data'),
          edge('/density.out.layer', '/map.par.layers'),
        ]
      : [
          node(`/${view}`, 'ChartOp', { chartType: 'histogram', xField: view, height: 200 }),
          edge(`/for-${view}.out.data`, `/${view}.par.data`),
          edge('/in.out.data', `/${view}.par.allData`),
        ];
  return graphSource([
    node('/in', 'FromPythonOp', { name }),
    ...views.flatMap((view) => [
      node(`/for-${view}`, 'FilterBySelectionOp'),
      edge('/in.out.data', `/for-${view}.par.data`),
      ...COLUMNS.filter((other) => other !== view).map((other) =>
        edge(`/${other}.out.selection`, `/for-${view}.par.selection`),
      ),
      ...viewOf(view),
      node(`/show-${view}`, 'OutOp', { span: 'third' }),
      edge(`/${view}.out.${view === 'map' ? 'vis' : 'chart'}`, `/show-${view}.par.vis`),
    ]),
  ]);
}

function mosaicViews(hasMap) {
  const data = { from: 'rides', filterBy: '$brush' };
  const histograms = COLUMNS.map((name) => ({
    plot: [
      { mark: 'rectY', data, x: { bin: name }, y: { count: '' } },
      { select: 'intervalX', as: '$brush' },
    ],
    xDomain: 'Fixed',
    width: 360,
    height: 200,
  }));
  const raster = { mark: 'raster', data, x: 'lng', y: 'lat', fill: 'density' };
  const spec = {
    params: { brush: { select: 'crossfilter' } },
    vconcat: [
      { hconcat: histograms },
      ...(hasMap ? [{ plot: [raster], xyDomain: 'Fixed', ...MAP }] : []),
    ],
  };
  return `from mosaic_widget import MosaicWidget\nMosaicWidget(${JSON.stringify(spec)}, con=database)`;
}

/** Runs in the page, and gives it `brushes`, by which either library's histograms are driven alike. */
function prepare() {
  const { bench } = window;
  window.messages = 0;
  window.panel.sessionContext.session.kernel.anyMessage.connect(() => window.messages++);
  const brushOf = (selector, events, targetOf, mapDrawn) => {
    const plots = () => [...document.querySelectorAll(selector)];
    const fire = (at, share, type, buttons) => {
      const svg = plots()[at];
      const [left, right] = svg.scale('x').range;
      const place = new DOMPoint(left + share * (right - left), 100);
      const { x, y } = place.matrixTransform(svg.getScreenCTM());
      const init = {
        clientX: x,
        clientY: y,
        pointerId: 1,
        pointerType: 'mouse',
        buttons,
        bubbles: true,
        view: window,
      };
      (type === events.reach ? svg : targetOf(svg)).dispatchEvent(new PointerEvent(type, init));
    };
    /** The milliseconds until every other view has been drawn anew. */
    const timed = async (at, action) => {
      const [before, start] = [plots(), performance.now()];
      const isNew = () =>
        plots().length === before.length &&
        plots().every((plot, other) => other === at || plot !== before[other]);
      const ends = [bench.changed('.jp-Notebook', isNew), mapDrawn()];
      action();
      return Math.max(...(await Promise.all(ends))) - start;
    };
    return {
      plots,
      // The press follows the pointer's arrival at once, so neither library gets a head start.
      first: (at) =>
        timed(at, () => {
          fire(at, 0.2, events.reach, 0);
          fire(at, 0.2, events.down, 1);
          fire(at, 0.4, events.move, 1);
        }),
      move: (at, share) => timed(at, () => fire(at, share, events.move, 1)),
      async clear(at) {
        fire(at, 0.4, events.up, 0);
        await bench.rest(500);
        await timed(at, () => [events.down, events.up].forEach((type) => fire(at, 0.1, type, 0)));
        await bench.rest(1500);
      },
    };
  };
  const mapDrawn = () =>
    new Promise((resolve) => {
      if (!document.querySelector('.gc-Map')) return resolve(0);
      new PerformanceObserver((list, observer) => {
        const [mark] = list.getEntriesByName('graphcell:draw');
        if (!mark) return;
        observer.disconnect();
        resolve(mark.startTime);
      }).observe({ type: 'mark' });
    });
  window.brushes = {
    ours: brushOf(
      '.gc-Chart svg.gc-mod-brushable',
      { reach: 'pointerover', down: 'pointerdown', move: 'pointermove', up: 'pointerup' },
      (svg) => svg,
      mapDrawn,
    ),
    mosaic: brushOf(
      '.jp-OutputArea .plot > svg',
      { reach: 'pointerenter', down: 'mousedown', move: 'mousemove', up: 'mouseup' },
      (svg) => svg.querySelector('.overlay'),
      () => 0,
    ),
  };
}

async function show(lab, side, source, plots = COLUMNS.length) {
  await lab.evaluate(
    async (side, source, plots) => {
      const { bench, brushes } = window;
      await bench.add(source);
      await bench.run();
      while (brushes[side].plots().length < plots) await bench.rest(200);
      // Whatever is still asked of the kernel ends before this does.
      await bench.python('0');
      await bench.rest(2000);
    },
    side,
    source,
    plots,
  );
}

const act = (lab, side, action, ...given) =>
  lab.evaluate(
    (side, action, given) => window.brushes[side][action](...given),
    side,
    action,
    given,
  );

/** Each place is new, so no cache of results can answer. The pause is shorter than the wait for a saved picture. */
const mover = (lab, side, at) => async (round) => {
  await lab.evaluate(() => window.bench.rest(150));
  return act(lab, side, 'move', at, 0.45 + ((round * 0.045) % 0.5));
};

/** A brush on each of some histograms in turn. The last is held, and moved. */
async function besideMosaic(lab, rounds, hasMap, brushed) {
  const rows = 1e8 * SHARE;
  await lab.open(`import duckdb
database = duckdb.connect()
database.execute("CREATE TABLE rides AS SELECT ${MEASURES}${hasMap ? `, ${PLACES}` : ''} FROM range(${rows})")
rides = database.table("rides")`);
  await lab.evaluate(prepare);
  await show(lab, 'mosaic', mosaicViews(hasMap), COLUMNS.length + hasMap);
  await show(lab, 'ours', linkedViews('rides', hasMap));
  const firsts = { ours: [], mosaic: [] };
  for (const at of brushed)
    for (const side of Object.keys(firsts)) {
      firsts[side].push(await act(lab, side, 'first', at));
      if (at !== brushed.at(-1)) await act(lab, side, 'clear', at);
    }
  if (process.env.GRAPHCELL_VERBOSE) console.log(firsts);
  let messages = 0;
  const moves = await sideBySide(rounds * 2, {
    async ours(round) {
      await lab.evaluate(() => window.bench.rest(100));
      const before = await lab.evaluate('messages');
      const time = await mover(lab, 'ours', brushed.at(-1))(round);
      messages += (await lab.evaluate('messages')) - before;
      return time;
    },
    mosaic: mover(lab, 'mosaic', brushed.at(-1)),
  });
  const work = `Brush on ${inWords(rows)} rows${hasMap ? ' with a map' : ''}`;
  const name = hasMap ? 'Mosaic with its raster' : 'Mosaic';
  return [
    compared(work, moves.ours, name, moves.mosaic, hasMap ? 1 : 0.33),
    bounded(`${work}, kernel messages`, messages, 0, String),
    compared(`${work}, first move`, median(firsts.ours), name, median(firsts.mosaic), 1),
  ];
}

export const crossfilter = (lab, rounds) => besideMosaic(lab, rounds, false, [0, 1, 2]);

export const crossfilterMap = (lab, rounds) => besideMosaic(lab, rounds, true, [0]);

/** The larger table is the smaller one's file a hundred times over, which DuckDB reads as so many files. */
export async function billion(lab, rounds) {
  const [folder, rows] = [mkdtempSync(join(tmpdir(), 'graphcell-bench-')), 1e7 * SHARE];
  const measure = async (copies) => {
    await lab.open(`import duckdb, os, resource
os.chdir(${JSON.stringify(folder)})
database = duckdb.connect()
if not os.path.exists("0.parquet"):
    database.execute("COPY (SELECT ${MEASURES} FROM range(${rows})) TO '0.parquet'")
for copy in range(1, ${copies}):
    os.link("0.parquet", f"{copy}.parquet")
rides = database.read_parquet("*.parquet")`);
    await lab.evaluate(prepare);
    await lab.evaluate(() => void (window.bench.patience = 900_000));
    await show(lab, 'ours', linkedViews('rides', false));
    const first = await act(lab, 'ours', 'first', 0);
    const { move } = await sideBySide(rounds * 4, { move: mover(lab, 'ours', 0) });
    const memory = await lab.evaluate(() =>
      window.bench.python('print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024)'),
    );
    return { first, move, memory };
  };
  try {
    const [small, large] = [await measure(1), await measure(100)];
    const work = `Brush on ${inWords(100 * rows)} rows of Parquet`;
    return [
      compared(work, large.move, inWords(rows), small.move, 1.2),
      compared(`${work}, first move`, large.first, inWords(rows), small.first),
      bounded(`${work}, kernel memory`, large.memory, 4e9, megabytes),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
billion.isOnRequest = true;

/** All the page's script from one move to the next, the editor's included. */
export async function histograms(lab, rounds) {
  await lab.open(`${SETUP}
n = 1_000_000
df = pd.DataFrame({"a": 50 * (rng.random(n) + rng.random(n)), "b": 10 * rng.random(n), "c": 600 * rng.random(n) ** 0.5})`);
  await lab.evaluate(prepare);
  await show(lab, 'ours', linkedViews('df', false));
  await act(lab, 'ours', 'first', 0);
  await lab.evaluate(async () => {
    while (document.querySelector('[data-preparing]')) await window.bench.rest(100);
  });
  await lab.send('Performance.enable');
  const scriptTime = async () =>
    (await lab.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'ScriptDuration')
      .value * 1000;
  const { script } = await sideBySide(rounds * 5, {
    async script(round) {
      const start = await scriptTime();
      // The browser's count leaves out what DevTools itself starts, which is the move up to its drawing.
      const move = await mover(lab, 'ours', 0)(round);
      await lab.evaluate(() => window.bench.rest(50));
      return move + (await scriptTime()) - start;
    },
  });
  return [bounded('Brush on 1M rows, three histograms, script', script, 16, milliseconds)];
}
