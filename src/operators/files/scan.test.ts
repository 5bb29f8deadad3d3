import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { DeferredTable, unwatched } from '../../table/deferred';
import { startKernel } from '../python/testing/kernel';
import { edge, liveGraph, node } from '../testing/graph';
import { temporaryFolder } from './testing/folder';

const FILES = `
import os, geopandas as gpd, numpy as np, pandas as pd
from graphcell._pushdown import batches, parquet
batches.BATCH_ROWS, batches.REDUCE_BYTES = 9_000, 100
os.chdir(root)
rng = np.random.default_rng(5)
n = 110_000
trips = pd.DataFrame({
    "id": np.arange(n), "fare": np.where(rng.random(n) < 0.1, np.nan, rng.gamma(2, 5, n)),
    "kind": pd.Categorical(rng.choice(["a", "é", None], n)), "year": np.sort(rng.integers(2021, 2024, n))})
trips.to_parquet("trips[1]", partition_cols=["year"], row_group_size=4_000, use_threads=False)
open("trips[1]/_SUCCESS", "w").close()
for folder in "uneven", "delta/_delta_log", "empty", "broken": os.makedirs(folder)
pd.DataFrame({"a": [1]}).to_parquet("uneven/1.parquet")
pd.DataFrame({"b": ["x"], "a": [2.5]}).to_parquet("uneven/2.parquet")
open("uneven/notes.txt", "w").close()
open("broken/cut.parquet", "w").write("PAR1")
places = gpd.GeoDataFrame({"n": [1, 2]}, geometry=gpd.points_from_xy([4, 5], [52, 53]), crs=4326)
places.to_parquet("degrees.parquet")
places.to_crs(3857).to_parquet("metres.parquet")
places.to_crs(3857).to_parquet("native.parquet", geometry_encoding="geoarrow")
# A hole in the middle makes it large, and takes no room on the disk.
data = open("uneven/1.parquet", "rb").read()
footer = int.from_bytes(data[-8:-4], "little") + 8
with open("huge.parquet", "wb") as file:
    file.write(data[:-footer]); file.seek(600 * 2**20); file.write(data[-footer:])
`;

let kernel, files;
beforeAll(async () => {
  [kernel, files] = [startKernel(), await temporaryFolder()];
  await kernel.run(`root = ${JSON.stringify(files.root)}${FILES}`);
});
afterAll(() => Promise.all([kernel.stop(), files.remove()]));

const python = (expression) => kernel.run(`result = ${expression}`);

/** A file through some steps, of which the last is `/end`. */
function reading(inputs, steps = [], hosts = { kernel: kernel.host }) {
  const ids = [...steps.map((_, at) => `/node${at}`), '/end'];
  const records = [['FileOp', inputs], ...steps].map(([type, own], at) => node(ids[at], type, own));
  const edges = steps.map((_, at) => edge(`${ids[at]}.data`, `${ids[at + 1]}.data`));
  return liveGraph([records, edges], { hosts: { files, ...hosts } });
}

async function rowsOf(...given) {
  const table = await reading(...given).value('/end.data');
  return (table instanceof DeferredTable ? await table.collect(unwatched()) : table).rows();
}

const url = 'trips[1]';
const dear = ['FilterOp', { columnName: 'fare', condition: 'greater than', value: 20 }];

describe.each([
  ['DuckDB', ['duckdb', 'polars']],
  ['Polars', ['polars']],
  ['Arrow', []],
])('with %s', (engine, installed) => {
  beforeAll(() => kernel.run(`parquet.find_spec = ${JSON.stringify(installed)}.count`));

  test('a folder stays in the kernel, and steps on it give what pandas does', async () => {
    const table = await reading({ url }).value('/end.data');
    expect(table.recipe.origin.engine).toBe(engine);
    expect(table.schema.columnNames).toEqual(['id', 'fare', 'kind', 'year']);
    expect(await table.count(unwatched())).toBe(110_000);
    expect((await table.page(50_000, 50_001, unwatched())).row(0).id).toBe(50_000);
    const filtered = await reading({ url }, [dear]).value('/end.data');
    expect(await filtered.count(unwatched())).toBe(await python('int((trips.fare > 20).sum())'));

    const ops = ['count', 'sum', 'mean', 'min', 'max'];
    const aggregates = ops.map((op) => ({ column: 'fare', op, as: op }));
    const groups = await rowsOf({ url }, [['GroupByOp', { keys: ['year', 'kind'], aggregates }]]);
    const expected = await python(
      `trips.groupby(["year", "kind"], dropna=False, observed=True).fare.agg(${JSON.stringify(ops)}).values.tolist()`,
    );
    expect(groups.map((row) => ops.map((op) => row[op]))).toEqual(
      expected.map((row) => row.map((value) => expect.closeTo(value, 5))),
    );
    const ids = async (...steps) => (await rowsOf({ url }, steps)).map(({ id }) => id);
    expect(
      await ids(['SortOp', { key: 'fare', order: 'desc' }], ['SliceOp', { start: 2, end: 6 }]),
    ).toEqual(await python('trips.nlargest(6, "fare").id[2:].tolist()'));
    expect(await ids(['DistinctOp', { keys: ['year'] }])).toEqual(
      await python('trips.drop_duplicates("year").id.tolist()'),
    );
  });

  test('files that differ are stacked by name', async () => {
    expect(await rowsOf({ url: 'uneven' })).toEqual([
      { a: 1, b: null },
      { a: 2.5, b: 'x' },
    ]);
    expect((await reading({ url: 'uneven' }).status('/end')).notes.join()).toMatch(
      /not Parquet were left out: 1.*lack columns/,
    );
  });

  test.each(['degrees', 'metres', 'native'])('geometry in %s is kept', async (name) => {
    const second = ['FilterOp', { columnName: 'n', value: 2 }];
    const [{ geometry }] = await rowsOf({ url: `${name}.parquet`, runOn: 'kernel' }, [second]);
    expect(geometry).toEqual({
      type: 'Point',
      coordinates: [expect.closeTo(5, 8), expect.closeTo(53, 8)],
    });
  });
});

test('a file of over 500 MB, and a pattern, are read by the kernel', async () => {
  expect(await rowsOf({ url: 'huge.parquet' })).toEqual([{ a: 1 }]);
  expect(await rowsOf({ url: 'uneven/2*.parquet' })).toEqual([{ a: 2.5, b: 'x' }]);
  await expect(rowsOf({ url: 'huge.parquet' }, [], {})).rejects.toThrow(
    /more than 500 MB is read by Python. There is no Python kernel/,
  );
});

test.each([
  ['delta', 'also hold deleted rows'],
  ['empty', 'There is no Parquet file in "empty"'],
  ['broken', '"cut.parquet" is not Parquet, or is damaged'],
])('the folder %s is refused', (name, message) =>
  expect(rowsOf({ url: name })).rejects.toThrow(message),
);

test('a run reads the folder again only if it has changed', async () => {
  const { value, runtime } = reading({ url: 'uneven' });
  const first = await value('/end.data');
  await runtime.run();
  expect(await value('/end.data')).toBe(first);
  await kernel.run('pd.DataFrame({"a": [3]}).to_parquet("uneven/3.parquet")');
  await runtime.run();
  expect((await value('/end.data')).numRows).toBe(3);
});
