import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { unwatched } from '../../../table/deferred';
import { pickArea } from '../../map';
import { ENGINES } from '../../python/testing/engines';
import { startKernel } from '../../python/testing/kernel';
import { edge, liveGraph, node } from '../../testing/graph';
import { cellsIn, DensityGrid } from '../density';
import { coreOf } from '../framing';
import { mapOf, PLACES, viewOf } from './testing/maps';

let kernel;
beforeAll(async () => {
  kernel = startKernel();
  await kernel.run(`${PLACES}\n${ENGINES.DuckDB}`);
}, 120_000);
afterAll(() => kernel.stop());

const fewRows = (name) => (name === 'browserRows' ? 600 : undefined);
const use = (table = 'places') => kernel.run(`rows = convert(${table})`);
const AMERICA = viewOf(-104.3, 29.1, -86.2, 41.3);

test("a view's cells are NumPy's histogram, and only they cross", async () => {
  await use();
  const { look } = await mapOf(kernel, 'kernel', 'DensityLayerOp', { cellSizePixels: 6 });
  const expected = await kernel.run(`
north = lambda lat: np.arcsinh(np.tan(np.radians(lat)))
with np.errstate(all="ignore"):
    counts = np.histogram2d(north(places["lat"].to_numpy().astype(float)), at[:, 0], (20, 40), [north([29.1, 41.3]), [-104.3, -86.2]])[0]
result = counts[::-1].ravel().tolist()`);
  kernel.traffic.length = 0;
  const { grid, rowsWhere, numRows } = (await look(AMERICA)).parts.excerpt;
  expect([...grid.counts]).toEqual(expected);
  expect(rowsWhere(() => true)).toBe(expected.reduce((sum, count) => sum + count));
  expect(numRows).toBe(await kernel.run('result = int((abs(at[10:, 1]) <= 90.001).sum()) + 4'));
  await look(AMERICA);
  expect(kernel.traffic.map(({ type }) => type)).toEqual(['query']);
}, 120_000);

test.each(['equal-area', 'polar'])(
  'the %s projection gives the cells of d3',
  async (projection) => {
    await use();
    const { look, scene } = await mapOf(
      kernel,
      'kernel',
      'DensityLayerOp',
      { cellSizePixels: 1 },
      { projection },
    );
    const { warp } = scene.options;
    const { bounds, width, height } = cellsIn(viewOf(...warp.bounds), 1);
    const expected = new DensityGrid(bounds, width, height, 'COUNT', 1);
    const { points } = (await mapOf(kernel, 'browser', 'DensityLayerOp')).layer.parts.attributes
      .getPosition;
    for (let at = 0; at < points.count; at++) {
      const row = points.rows?.[at] ?? at;
      const point = warp.point(points.xs[row], points.ys[row]);
      if (point) expected.counts[expected.cellAt(...point)]++;
    }
    expect((await look(viewOf(...warp.bounds))).parts.excerpt.grid.counts).toEqual(expected.counts);
  },
  120_000,
);

test('a city is framed without its strays, as in the browser', async () => {
  await use(
    `pa.table({"lng": np.r_[rng.normal(-73.97, 0.03, 5000), [0] * 40], "lat": np.r_[rng.normal(40.75, 0.03, 5000), [0] * 40]})`,
  );
  const [here, there] = [
    await mapOf(kernel, 'browser', 'HexagonLayerOp'),
    await mapOf(kernel, 'kernel', 'HexagonLayerOp'),
  ].map(({ layer }) => layer.parts);
  expect(there.bounds).toEqual(here.bounds);
  expect(coreOf([there])).toEqual(coreOf([here]).map((edge) => expect.closeTo(edge, 1)));
  expect(Math.abs(Math.log2(there.props.radius / here.props.radius))).toBeLessThan(0.5);
}, 120_000);

test('a crowded Scatterplot is density, and then dots on scales that hold in every view', async () => {
  await use();
  const inputs = {
    getFillColor: { column: 'kind' },
    getLineColor: { column: 'w' },
    getRadius: { column: 'n', scale: 'sqrt' },
  };
  const { look } = await mapOf(kernel, 'kernel', 'ScatterplotLayerOp', inputs, {}, fewRows);
  const far = await look(AMERICA);
  expect([far.type, far.parts.excerpt.remark]).toEqual([
    'DensityLayer',
    expect.stringMatching(/^Too many rows.* 600\.$/),
  ]);
  const [west, east] = [
    await look(viewOf(-101, 39, -99, 41)),
    await look(viewOf(-89, 32, -87, 34)),
  ];
  expect([west.type, east.type]).toEqual(['ScatterplotLayer', 'ScatterplotLayer']);
  expect(west.parts.table.columnNames).toEqual(['lng', 'lat', 'w', 'n', 'kind']);
  expect(west.parts.legends).toHaveLength(3);
  expect(east.parts.legends).toEqual(west.parts.legends);
  const { entries } = west.parts.legends.find(({ title }) => title === 'kind');
  expect(entries.map(({ label }) => label)).toEqual(['east', 'far', 'west']);
  const inSight = west.parts.table
    .rows()
    .filter(({ lng, lat }) => Math.abs(lng + 100) <= 1 && Math.abs(lat - 40) <= 1);
  expect(inSight).toHaveLength(
    await kernel.run(
      'result = int((abs(at[10:] - [-100, 40]) <= 1).all(axis=1).sum() + (abs(at[5:9] - [-100, 40]) <= 1).all(axis=1).sum())',
    ),
  );
}, 120_000);

test('an area names its rows by a column, if the layer says so', async () => {
  await use();
  const { layer } = await mapOf(kernel, 'kernel', 'DensityLayerOp', { selectBy: 'kind' });
  const box = [-110, -80].flatMap((x, at) => (at ? [50, 20] : [20, 50]).map((y) => [x, y]));
  expect(await pickArea(layer, box)).toEqual([
    { type: 'values', column: 'kind', values: ['east', 'west'] },
  ]);
}, 120_000);

test('cells too small to see are shown as density, until the view is near', async () => {
  await use(`pa.table({"lng": rng.uniform(0, 9, 1_100_000), "lat": rng.uniform(0, 9, 1_100_000)})`);
  const { look } = await mapOf(kernel, 'auto', 'GridLayerOp', { cellSize: 200 });
  expect((await look(viewOf(0, 0, 9, 9))).parts.excerpt.remark).toMatch(/too small/);
  expect((await look(viewOf(4, 4, 4.2, 4.1))).type).toBe('GridLayer');
}, 120_000);

test('a filter that changes leaves the cells where they were, and may keep no row', async () => {
  await use();
  const { value, runtime } = liveGraph(
    [
      node('/in', 'FromPythonOp', { name: 'rows', runOn: 'kernel' }),
      node('/some', 'FilterOp', { columnName: 'n', condition: 'greater than', value: 0 }),
      node('/where', 'AccessorOp', { expression: '[d.lng, d["lat"]]' }),
      node('/layer', 'HexagonLayerOp'),
      edge('/in.data', '/some.data'),
      edge('/some.data', '/layer.data'),
      edge('/where.accessor', '/layer.getPosition'),
    ],
    { hosts: { kernel: kernel.host } },
  );
  const cellsAbove = async (least) => {
    runtime.preview('/some', 'value', least);
    const layer = await value('/layer.layer');
    return layer.isEmpty
      ? undefined
      : (await layer.parts.remote.look(layer, AMERICA, unwatched())).parts;
  };
  const [many, few] = [await cellsAbove(0), await cellsAbove(6)];
  expect(few.excerpt.numRows).toBeLessThan(many.excerpt.numRows / 3);
  expect([few.excerpt.box, few.props.radius]).toEqual([many.excerpt.box, many.props.radius]);
  expect(await cellsAbove(99)).toBeUndefined();
}, 120_000);

test('what the kernel cannot count is refused with the cure, and so are places that are not degrees', async () => {
  await use();
  const inputs = { getPosition: { column: 'kind' } };
  await expect(mapOf(kernel, 'kernel', 'DensityLayerOp', inputs, {}, fewRows)).rejects.toThrow(
    /3,000 rows.* if "getPosition" is two columns of numbers/,
  );
  await use('pa.table({"lng": [5e5, 6e5], "lat": [4e6, 4e6]})');
  await expect(
    mapOf(kernel, 'kernel', 'DensityLayerOp', { getPosition: { columns: ['lng', 'lat'] } }),
  ).rejects.toThrow(/No row has a position.*reproject/);
}, 120_000);
