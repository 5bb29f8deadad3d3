// A density map of rows that stay in the kernel, and the first map in a new page.
import { edge, graphSource, node } from '../support/cells.js';
import { compared, pointMap, SETUP, timeToDraw } from './data.js';
import { median, sideBySide } from './lab.js';
import { LONBOARD_IMPORTS, LONBOARD_POINTS } from './peers.js';

/** `GRAPHCELL_SHARE=0.1` tries it on a tenth of the rows. */
const ROWS = 100e6 * Number(process.env.GRAPHCELL_SHARE ?? 1);

/** Points around 2,000 towns, which Python bins as the map does: in Web Mercator, two pixels to a cell. */
const TOWNS = `${SETUP}
import datashader, duckdb
database = duckdb.connect()
database.execute("""CREATE TABLE points AS SELECT
    -122 + 50 * (town * 0.7548776662 % 1) + (random() + random() - 1) / (1 + town % 5) AS lng,
    28 + 20 * (town * 0.569840291 % 1) + (random() + random() - 1) / (1 + town % 5) AS lat
    FROM (SELECT floor(2000 * random() ** 2) AS town FROM range(${ROWS}))""")
rows = database.table("points")
frame = rows.df()
north = lambda lat: np.degrees(np.arcsinh(np.tan(np.radians(lat))))

def queried(bounds, width, height):
    west, south, east, top = bounds or database.sql("SELECT min(lng), min(lat), max(lng), max(lat) FROM points").fetchall()[0]
    return database.execute("""SELECT floor((lng - $1) * $5)::INT AS x, floor(degrees(ln(tan(radians(45 + lat / 2)))) * $6)::INT AS y, count(*)
        FROM points WHERE lng BETWEEN $1 AND $3 AND lat BETWEEN $2 AND $4 GROUP BY ALL""",
        [west, south, east, top, width / 2 / (east - west), height / 2 / (north(top) - north(south))]).fetchnumpy()

def shaded(bounds, width, height):
    # It is given a pandas frame, and spared the projection.
    ranges = bounds and {"x_range": bounds[::2], "y_range": bounds[1::2]}
    counts = datashader.Canvas(width // 2, height // 2, **ranges or {}).points(frame, "lng", "lat")
    return datashader.transfer_functions.shade(counts).to_bytesio()`;

const DENSITY = graphSource([
  node('/in', 'FromPythonOp', { name: 'rows' }),
  node('/density', 'DensityLayerOp'),
  node('/map', 'DeckRendererOp'),
  node('/out', 'OutOp'),
  edge('/in.out.data', '/density.par.data'),
  edge('/density.out.layer', '/map.par.layers'),
  edge('/map.out.vis', '/out.par.vis'),
]);

/** Runs in the page. A new cell is run, and its map is then zoomed in by one turn of the wheel. */
async function drawAndZoom() {
  const { bench } = window;
  const timed = async (action) => {
    const start = performance.now();
    const drawn = new Promise((resolve) =>
      new PerformanceObserver((list, observer) => {
        const [mark] = list.getEntriesByName('graphcell:draw');
        if (!mark) return;
        observer.disconnect();
        resolve(mark.startTime);
      }).observe({ type: 'mark' }),
    );
    const [end] = await Promise.all([drawn, action()]);
    return end - start;
  };
  const first = await timed(bench.run);
  const map = document.querySelector('.gc-Map');
  const { x, y, width, height } = map.getBoundingClientRect();
  const place = { clientX: x + width / 2, clientY: y + height / 2, bubbles: true };
  await bench.python('pass');
  const zoomed = await timed(() =>
    map
      .querySelector('.gc-MapStage > canvas')
      .dispatchEvent(new WheelEvent('wheel', { ...place, deltaY: -1000, ctrlKey: true })),
  );
  const saved = () => /"bounds":(\[.*?\])/.exec(window.panel.model.sharedModel.cells[1].source);
  while (!saved()) await bench.rest(50);
  return { first, zoomed, bounds: saved()[1], size: [width, height].map(Math.round).join() };
}

export async function density(lab, rounds) {
  await lab.open(TOWNS);
  let last;
  const inPython = (name, isZoomed) => async () => {
    const call = `${name}(${isZoomed ? last.bounds : 'None'}, ${last.size})`;
    return (
      1000 * (await lab.evaluate((code) => window.bench.python(code), `seconds(lambda: ${call})`))
    );
  };
  const times = await sideBySide(Math.min(rounds, 3), {
    async first() {
      await lab.evaluate((text) => window.bench.add(text), DENSITY);
      last = await lab.evaluate(drawAndZoom);
      await lab.evaluate(() => window.bench.remove());
      return last.first;
    },
    zoomed: () => last.zoomed,
    query: inPython('queried', false),
    zoomedQuery: inPython('queried', true),
    shader: inPython('shaded', false),
    zoomedShader: inPython('shaded', true),
  });
  const work = `${ROWS / 1e6}M points to a density map`;
  return [
    compared(work, times.first, 'the same query in Python', times.query, 1.3),
    compared(work, times.first, 'Datashader', times.shader),
    compared(
      `${work}, after a zoom`,
      times.zoomed,
      'the same query in Python',
      times.zoomedQuery,
      1.3,
    ),
    compared(`${work}, after a zoom`, times.zoomed, 'Datashader', times.zoomedShader),
  ];
}

/** Each map is the first of its page and kernel. The browser's cache is warm, as on a second visit. */
export async function cold(lab, rounds) {
  const warm = [];
  const firstOf = (source, imports, then) => async () => {
    await lab.open(`${SETUP}${imports}\ndf = points(1_000_000)`);
    const time = await timeToDraw(lab, source)();
    await then?.();
    return time;
  };
  const times = await sideBySide(Math.min(rounds, 3), {
    ours: firstOf(pointMap('df'), '', async () =>
      warm.push(await timeToDraw(lab, pointMap('df'))()),
    ),
    lonboard: firstOf(LONBOARD_POINTS, LONBOARD_IMPORTS),
  });
  const work = 'The first map of 1M points in a new page and kernel';
  return [
    compared(work, times.ours, "lonboard's first", times.lonboard, 0.33),
    compared(work, times.ours, 'our second', median(warm.slice(1)), 2),
  ];
}
