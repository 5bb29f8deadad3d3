// The same rows must give the same cells, whether they are counted in the kernel or in the browser.
import { GridLayer, HexagonLayer } from '@deck.gl/aggregation-layers';
import { WebMercatorViewport } from '@deck.gl/core';
import { expect } from '@jest/globals';
import { unwatched } from '../../../../table/deferred';
import { pickArea } from '../../../map';
import { edge, liveGraph, node } from '../../../testing/graph';
import { cellsIn, DensityGrid } from '../../density';

/** Clusters in America and about the antimeridian, some written past 180°, and rows with no place or weight. */
export const PLACES = `
import numpy as np, pyarrow as pa
rng = np.random.default_rng(3)
towns = np.array([[-100, 40], [-88, 33], [-150, 62], [-157, 21], [179, -17], [182, -15], [20, 86]])
at = towns[rng.integers(0, len(towns), 3000)] + rng.normal(0, 1.2, (3000, 2))
at[:5] = [[np.nan, 1], [1, np.nan], [np.inf, 0], [5e5, 4e6], [10, 95]]
w = rng.normal(5, 3, 3000)
w[5:9] = [np.nan, np.inf, -np.inf, np.nan]
places = pa.table({
    "lng": at[:, 0], "lat": pa.array(at[:, 1].astype("float32"), mask=np.arange(3000) == 9), "w": w,
    "n": pa.array(rng.integers(-3, 9, 3000), mask=rng.random(3000) < 0.3),
    "kind": np.where(at[:, 0] < -120, "far", np.where(at[:, 0] < -95, "west", "east")),
})`;

export const viewOf = (...bounds) => ({ bounds, width: 240, height: 120 });

/** A layer of the variable `rows` on a map, with all that its nodes warn of. */
export async function mapOf(kernel, runOn, type, inputs = {}, map = {}, setting = undefined) {
  const graph = liveGraph(
    [
      node('/in', 'FromPythonOp', { name: 'rows', runOn }),
      node('/layer', type, inputs),
      node('/map', 'DeckRendererOp', map),
      edge('/in.data', '/layer.data'),
      edge('/layer.layer', '/map.layers'),
    ],
    { hosts: { kernel: kernel.host, setting } },
  );
  const scene = await graph.value('/map.vis');
  const [layer] = scene.layers;
  const warnings = ['/layer', '/map'].flatMap(
    (path) => graph.runtime.node(path).status.value.warnings,
  );
  const look = (view) => layer.parts.remote.look(layer, view, unwatched());
  return { ...graph, scene, layer, look, warnings };
}

const both = async (kernel, ...rest) => [
  await mapOf(kernel, 'browser', ...rest),
  await mapOf(kernel, 'kernel', ...rest),
];

/** The browser holds weights as floats of 32 bits. */
const near = (value) => expect.closeTo(value, 3);
const counts = (texts) => texts.map((text) => text.split('.')[0]);

async function checkDensity(kernel, inputs, map, views) {
  const [here, there] = await both(kernel, 'DensityLayerOp', { ...inputs, cellSizePixels: 3 }, map);
  expect(counts(there.warnings)).toEqual(counts(here.warnings));
  const { getPosition, getWeight } = here.layer.parts.attributes;
  for (const view of views ?? [viewOf(...here.scene.options.warp.bounds)]) {
    const { bounds, width, height } = cellsIn(view, 3);
    const summary = inputs.aggregation ?? 'SUM';
    const expected = new DensityGrid(bounds, width, height, summary, getWeight?.value ?? 1);
    expected.add(getPosition.points, 0, getPosition.points.count);
    const { grid } = (await there.look(view)).parts.excerpt;
    const filled = (one) => [...one.counts.keys()].filter((cell) => one.counts[cell] > 0);
    expect(filled(expected).length).toBeGreaterThan(10);
    expect(filled(grid).map((cell) => [cell, grid.counts[cell], grid.valueOf(cell)])).toEqual(
      filled(expected).map((cell) => [cell, expected.counts[cell], near(expected.valueOf(cell))]),
    );
  }
}

/** The points in each of deck.gl's own cells, by column and row. */
function binsOf({ type, parts: { attributes, props, excerpt } }) {
  const { value } = attributes.getPosition;
  const points = Array.from({ length: value.length / 3 }, (_, at) => [
    ...value.subarray(at * 3, at * 3 + 2),
    0,
  ]);
  const ends = [Math.min, Math.max].map((end) =>
    [0, 1].map((axis) => end(...points.map((point) => point[axis]))),
  );
  const { prototype } = type === 'HexagonLayer' ? HexagonLayer : GridLayer;
  const layer = {
    props,
    context: { viewport: new WebMercatorViewport() },
    getBounds: () => (excerpt ? [excerpt.box.slice(0, 2), excerpt.box.slice(2)] : ends),
    setState: (state) => (layer.state = state),
  };
  prototype._updateBinOptions.call(layer);
  const { getValue } = prototype.createAggregator.call(layer, 'cpu').props.getBin;
  const bins = {};
  points.forEach((positions, at) =>
    (bins[getValue({ positions }, at, layer.state).map((part) => part + 0)] ??= []).push(at),
  );
  return bins;
}

async function checkBins(kernel, type, size, map = {}) {
  const inputs = {
    ...size,
    getColorWeight: { column: 'w' },
    colorAggregation: 'MEAN',
    getElevationWeight: { column: 'n' },
  };
  const [here, there] = await both(kernel, type, inputs, map);
  const cells = await there.look(viewOf(-180, -60, 180, 80));
  const sum = ({ parts }, name, rows) =>
    rows.reduce((total, row) => total + parts.attributes[name].value[row], 0);
  const summed = (layer, describe) =>
    Object.fromEntries(Object.entries(binsOf(layer)).map(([bin, rows]) => [bin, describe(rows)]));
  const expected = summed(here.layer, (rows) => [
    rows.length,
    near(sum(here.layer, 'getColorWeight', rows) / rows.length),
    sum(here.layer, 'getElevationWeight', rows),
  ]);
  expect(Object.keys(expected).length).toBeGreaterThan(30);
  expect(
    summed(cells, (rows) => [
      cells.parts.excerpt.counts[rows[0]],
      sum(cells, 'getColorWeight', rows),
      sum(cells, 'getElevationWeight', rows),
    ]),
  ).toEqual(expected);
}

async function checkLasso(kernel) {
  const { layer } = await mapOf(kernel, 'kernel', 'DensityLayerOp');
  const outline = [-182, -19, -177, -18, -176.5, -13, -180, -16, -183, -14];
  const corners = outline.flatMap((x, at) => (at % 2 ? [] : [[x, outline[at + 1]]]));
  const selection = await pickArea(layer, corners);
  const [here, there] = await Promise.all(
    ['browser', 'kernel'].map(async (runOn) => {
      const { value, runtime } = liveGraph(
        [
          node('/in', 'FromPythonOp', { name: 'rows', runOn }),
          node('/map', 'DeckRendererOp', { selection }),
          node('/kept', 'FilterBySelectionOp'),
          node('/sums', 'GroupByOp', {
            aggregates: ['count', 'sum'].map((op) => ({ op, column: 'n' })),
          }),
          edge('/in.data', '/kept.data'),
          edge('/map.selection', '/kept.selection'),
          edge('/kept.data', '/sums.data'),
        ],
        { hosts: { kernel: kernel.host } },
      );
      const sums = (await value('/sums.data')).columns.map((column) => Number(column.get(0)));
      return { sums, ranOn: runtime.node('/kept').status.value.ranOn };
    }),
  );
  expect(here.sums[0]).toBeGreaterThan(200);
  expect(there).toEqual({ sums: here.sums, ranOn: 'kernel' });
}

export async function checkMaps(kernel, engine) {
  // Spark would run a task for every 50 rows.
  const parts = engine === 'Spark' ? '.coalesce(2)' : '';
  await kernel.run(`${PLACES}\nrows = convert(places)${parts}`);
  const weighed = (aggregation, column = 'w') => ({ aggregation, getWeight: { column } });
  const [america, pacific] = [
    viewOf(-104.3, 29.1, -86.2, 41.3),
    viewOf(171.3, -22.4, 187.9, -11.7),
  ];
  await checkDensity(kernel, weighed('MEAN'), {}, [america, pacific]);
  await checkDensity(kernel, {}, { projection: 'albers-usa' });
  await checkBins(kernel, 'HexagonLayerOp', { radius: 90_000 });
  await checkLasso(kernel);
  if (engine === 'Spark') return;
  await checkDensity(kernel, weighed('MAX', 'n'), {}, [viewOf(-250.1, -70, 290.3, 87)]);
  await checkDensity(kernel, weighed('MIN'), { projection: 'equal-earth' });
  await checkBins(kernel, 'GridLayerOp', { cellSize: 150_000 });
  await checkBins(kernel, 'HexagonLayerOp', { radius: 90_000 }, { projection: 'albers-usa' });
}
