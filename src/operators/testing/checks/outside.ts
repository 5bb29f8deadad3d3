import { expect, jest } from '@jest/globals';
import { GlobalScope } from '../../../engine';
import { createNodeSqlHost } from '../../../sql/testing/node-host';
import { Table } from '../../../table';
import { python } from '../../../table/testing/python';
import { temporaryFolder } from '../../files/testing/folder';
import { edge, node } from '../graph';
import { edges } from '../run-node';
import { startKernel } from '../../python/testing/kernel';
import { serve, withSettings } from '../serve';
import { near, point } from '../shapes';
import { gives } from './check';

// Operators that reach outside the graph.

const ROWS = [{ a: 1 }, { a: 2 }];
const table = Table.fromRows(ROWS);

let written;
/** Files that GeoPandas wrote. */
const geoFiles = () =>
  (written ??= python(`
import geopandas, pathlib, tempfile
frame = geopandas.GeoDataFrame({"name": ["Café", "Hut"]}, geometry=geopandas.points_from_xy([1, 3], [2, 4]), crs=4326)
with tempfile.TemporaryDirectory() as folder:
    frame.rename_geometry("geom").to_parquet(f"{folder}/a.parquet")
    frame.to_crs(3857).to_file(f"{folder}/a.shp")
    result = {path.name: path.read_bytes() for path in pathlib.Path(folder).iterdir()}`));
const geoFolder = {
  version: async (path) => geoFiles()[path] && '1',
  read: async (path) => geoFiles()[path],
  list: async () => [],
};

const published = async (_run, graph) => {
  const hosts = { globals: new GlobalScope() };
  await graph([node('/tell', 'PublishOp', { name: 'n', value: 7 })], hosts).status('/tell');
  expect(
    await graph([node('/hear', 'SubscribeOp', { name: 'n' })], hosts).value('/hear.value'),
  ).toBe(7);
};

/** A node that shows its input makes what feeds it run, although nothing observes either. */
const shows = (type, input) => async (_run, graph) => {
  const { runtime } = graph([
    node('/sum', 'MathOp', { a: 3, b: 4 }),
    node('/show', type),
    edge('/sum.result', `/show.${input}`),
  ]);
  await runtime.settled();
  expect(runtime.node('/show').inputs[input].value).toBe(7);
};

export const outsideChecks = {
  CSVOp: gives({ text: 'a\n1\n2' }, { data: ROWS }),
  FileOp: gives({ url: 'data:,[{"a":1},{"a":2}]' }, { data: ROWS }),
  GeoParquetOp: async (run) => {
    const { featureCollection, data } = await run(
      { url: 'a.parquet', limit: 1 },
      { files: geoFolder },
    );
    expect(featureCollection.rows()).toEqual([{ name: 'Café', geometry: point(1, 2) }]);
    expect(JSON.parse(data.row(0).geojson)).toEqual(point(1, 2));
  },
  ShapefileOp: async (run) => {
    const { featureCollection } = await run({ url: 'a.shp' }, { files: geoFolder });
    expect(featureCollection.row(0)).toEqual({ name: 'Café', geometry: point(...near([1, 2])) });
  },
  SaveFileOp: async (run) => {
    const files = await temporaryFolder();
    try {
      await run({ data: table, path: 'a.csv' }, { files });
      expect(new TextDecoder().decode(await files.read('a.csv'))).toMatch(/^a\s+1\s+2\s*$/);
    } finally {
      await files.remove();
    }
  },
  DuckDbOp: async (run) => {
    const sql = createNodeSqlHost();
    const inputs = { data: edges(table), query: 'SELECT sum(a) AS total FROM data' };
    expect((await run(inputs, { sql }).finally(() => sql.dispose())).data.rows()).toEqual([
      { total: 3 },
    ]);
  },

  FromPythonOp: async (run) => {
    const read = async (name) => ({
      digest: '1',
      notes: [],
      parcel: name === 'df' && { kind: 'table', bytes: table.toIPC() },
    });
    expect(
      (await run({ name: 'df' }, { kernel: { read, unfollow() {}, release() {} } })).data.rows(),
    ).toEqual(ROWS);
  },
  ToPythonOp: async (run) => {
    const variables = {};
    const write = async (name, _as, pack) =>
      (variables[name] = Table.fromIPC((await pack()).bytes).rows());
    await run({ data: table, name: 'df' }, { kernel: { write, unfollow() {} } });
    expect(variables).toEqual({ df: ROWS });
  },
  PythonFunctionOp: async (run) => {
    const kernel = startKernel();
    try {
      await kernel.run('def count(rows): return len(rows)');
      const { data } = await run({ name: 'count', data: table }, { kernel: kernel.host });
      expect(data).toBe(ROWS.length);
    } finally {
      await kernel.stop();
    }
  },
  PublishOp: published,
  SubscribeOp: published,

  GeocoderOp: async (run) => {
    const { origin } = await serve(() => [200, [{ lon: '1.5', lat: '2' }]]);
    const hosts = withSettings({ geocoderEndpoint: origin, geocoderInterval: 0 });
    expect((await run({ query: 'Hut' }, hosts)).location).toEqual({ lng: 1.5, lat: 2 });
  },
  OverpassOp: async (run) => {
    const elements = [{ type: 'node', id: 7, lon: 1, lat: 2, tags: { name: 'Hut' } }];
    const { origin } = await serve(() => [200, { elements }]);
    const { data } = await run(
      { query: 'node(7);out;' },
      withSettings({ overpassEndpoint: origin }),
    );
    expect(data.rows()).toEqual([
      { osm_id: 7, osm_type: 'node', name: 'Hut', geometry: point(1, 2) },
    ]);
  },
  DirectionsOp: async (run) => {
    const [origin, destination] = [
      [1, 2],
      [3, 4],
    ];
    const legs = [{ annotation: { duration: [4000] } }];
    const routes = [
      { distance: 9, duration: 4500, geometry: { coordinates: [origin, destination] }, legs },
    ];
    const server = await serve(() => [200, { code: 'Ok', routes }]);
    const { route } = await run(
      { origin, destination },
      withSettings({ directionsEndpoint: server.origin }),
    );
    expect(route).toMatchObject({ timestamps: [0, 4500], durationFormatted: '1 h 15 min' });
  },

  ConsoleOp: async (run) => {
    const log = jest.spyOn(console, 'log').mockImplementation(() => undefined);
    expect((await run({ data: 'seven' }).finally(() => log.mockRestore())).logs).toEqual(['seven']);
  },
  NoteOp: async (run) => {
    expect((await run({})).notes).toEqual(['Write a heading or a note.']);
    expect((await run({ heading: 'Delays' })).notes).toEqual([]);
  },
  OutOp: shows('OutOp', 'vis'),
  ViewerOp: shows('ViewerOp', 'data'),
};
