import { afterAll, describe, expect, test } from '@jest/globals';
import { createServer } from 'node:http';
import { createNodeSqlHost } from '../../sql/testing/node-host';
import { EVERY_TYPE, python } from '../../table/testing/python';
import { textReader } from '../../table/text/format';
import { edge, liveGraph, node } from '../testing/graph';
import { folderHost, temporaryFolder } from './testing/folder';

const files = await temporaryFolder();
const sql = createNodeSqlHost();
afterAll(() => (sql.dispose(), files.remove()));

const everyType = python(
  `${EVERY_TYPE}
import geopandas as gpd, os, pandas as pd, shapely, shutil, warnings, zipfile
import openpyxl, pyarrow.feather as feather, pyarrow.parquet as pq
warnings.simplefilter("ignore")
os.chdir(given)
feather.write_feather(every_type, "every.arrow", compression="uncompressed")
result = every_type.drop_columns(["interval", "view_list"])
pq.write_table(result, "every.parquet", row_group_size=2)

frame = pd.DataFrame({"id": ["007", "010"], "name": ["Zürich <b>", "A & B"], "n": [1.5, None]})
frame.to_csv("t.csv.gz", index=False)
frame.to_csv("t.csv.zip", index=False)
frame.to_csv("t.tsv", sep="\\t", index=False)
frame.to_json("t.json", orient="records")
frame.to_json("t.jsonl", orient="records", lines=True)
frame.to_excel("t.xlsx", index=False, startrow=2, startcol=1)
for codec in ("lz4", "zstd"):
    frame.to_feather(f"{codec}.feather", compression=codec)
for codec in ("snappy", "gzip", "zstd", "brotli", "lz4"):
    frame.to_parquet(f"{codec}.parquet", compression=codec)

book = openpyxl.Workbook()
sheet = book.create_sheet("Days")
for row in (["Report"], ["day", "at", "ok", "code", "bad"], [dt.date(2024, 2, 29), dt.datetime(2024, 1, 1, 12, 30), True, 42, "#DIV/0!"]):
    sheet.append(row)
sheet["D3"].number_format = "00000"
book.save("book.xlsx")

places = gpd.GeoDataFrame({"name": ["Zürich"]}, geometry=[shapely.Point(8.5, 47.4)], crs=4326)
places.to_file("g.geojson")
places.to_file("g.kml", driver="KML")
places.to_crs(3857).to_file("mercator.geojson")
swiss = places.to_crs(32632)
swiss.to_parquet("g.parquet")
swiss.to_parquet("native.parquet", geometry_encoding="geoarrow")
swiss.to_feather("g.feather")
os.mkdir("shape")
swiss.to_file("shape/g.shp")
shutil.make_archive("shape", "zip", "shape")`,
  files.root,
);

const graph = (records, host = files) => liveGraph(records, { hosts: { files: host, sql } });
const read = (url, inputs = {}) =>
  graph([node('/f', 'FileOp', { url, ...inputs })]).value('/f.data');
const texts = (table) => table.columns.map((c) => [c.name, ...[0, 1, 2].map(textReader(c))]);

describe('formats, as pandas, GeoPandas and Arrow write them', () => {
  const TABLES =
    't.csv.gz t.csv.zip t.tsv t.json t.jsonl t.xlsx lz4.feather zstd.feather snappy.parquet gzip.parquet zstd.parquet brotli.parquet lz4.parquet';
  test.each(TABLES.split(' '))('%s', async (name) => {
    expect((await read(name)).rows()).toEqual([
      { id: '007', name: 'Zürich <b>', n: 1.5 },
      { id: '010', name: 'A & B', n: null },
    ]);
  });

  const SHAPES =
    'g.geojson mercator.geojson g.kml g.parquet native.parquet g.feather shape.zip shape/g.shp';
  test.each(SHAPES.split(' '))('%s is in degrees', async (name) => {
    expect((await read(name)).row(0)).toMatchObject({
      name: 'Zürich',
      geometry: { type: 'Point', coordinates: [expect.closeTo(8.5, 6), expect.closeTo(47.4, 6)] },
    });
  });

  test('Parquet keeps exact integers, decimals, nanoseconds and zones', async () => {
    const names = everyType.columnNames.filter((name) => !['struct', 'map'].includes(name));
    expect(texts((await read('every.parquet')).select(names))).toEqual(
      texts(everyType.select(names)),
    );
  });

  test('Parquet keeps the declared order of categories, unused ones too', async () => {
    const column = (await read('every.parquet')).column('ordered');
    expect([column.field.type.isOrdered, column.categories()]).toEqual([
      true,
      ['low', 'mid', 'high'],
    ]);
  });

  test('a sheet is chosen by name, and its dates and padded numbers read as shown', async () => {
    expect((await read('book.xlsx', { part: 'Days' })).rows()).toEqual([
      {
        day: new Date('2024-02-29'),
        at: new Date('2024-01-01T12:30Z'),
        ok: true,
        code: '00042',
        bad: null,
      },
    ]);
    await expect(read('book.xlsx', { part: 'Dais' })).rejects.toThrow('Did you mean "Days"?');
  });

  test('TopoJSON, text, bytes, plain JSON and inline text', async () => {
    const vega = folderHost('node_modules/vega-datasets/data');
    const states = graph([node('/f', 'FileOp', { url: 'us-10m.json', part: 'states' })], vega);
    expect((await states.value('/f.data')).numRows).toBe(53);
    expect(await read('t.tsv', { format: 'text' })).toMatch(/^id\tname/);
    expect([...(await read('t.csv.gz', { format: 'binary' })).subarray(0, 2)]).toEqual([31, 139]);
    expect(await read('', { text: '[{"a": 9007199254740993}]', format: 'json' })).toEqual([
      { a: 9007199254740993n },
    ]);
    expect(
      (await graph([node('/f', 'CSVOp', { text: 'a;b\n1;2' })]).value('/f.data')).rows(),
    ).toEqual([{ a: 1, b: 2 }]);
  });

  test.each(['g.parquet', 't.xlsx', 't.csv.gz', 'lz4.feather'])(
    '%s cut short is an error',
    async (name) => {
      await files.write(`cut/${name}`, (await files.read(name)).subarray(0, 60));
      await expect(read(`cut/${name}`)).rejects.toThrow(/cut short|cannot be read/);
    },
  );
});

describe('sources', () => {
  test('a fixed file is read on the next run, and an unchanged one is not read again', async () => {
    await files.write('data/mine.csv', 'a,b\n1,"2\n');
    const { runtime, value } = graph([node('/f', 'FileOp', { url: '@/mine.csv' })]);
    await expect(value('/f.data')).rejects.toThrow('Line 2');
    await files.write('data/mine.csv', 'a,b\n1,"2"\n');
    await runtime.run();
    const table = await value('/f.data');
    expect(table.rows()).toEqual([{ a: 1, b: 2 }]);
    await runtime.run();
    expect(await value('/f.data')).toBe(table);
    await expect(read('data/mnie.csv')).rejects.toThrow('Did you mean "mine.csv"?');
    await expect(read('data/*.csv')).rejects.toThrow('has a wildcard');
  });

  test('a URL is retried, and then reported with its status', async () => {
    const asked = {};
    const server = createServer(({ url }, response) => {
      asked[url] = (asked[url] ?? 0) + 1;
      const flaky = asked[url] < 3 ? 503 : 200;
      response.writeHead({ '/flaky.csv': flaky, '/down.csv': 503 }[url] ?? 404).end('a\n1');
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const base = `http://127.0.0.1:${server.address().port}`;
    const results = await Promise.allSettled(
      ['flaky', 'down', 'gone'].map((name) => read(`${base}/${name}.csv`)),
    );
    server.close();
    expect(results[0].value.rows()).toEqual([{ a: 1 }]);
    expect(results[1].reason.message).toContain('503 Service Unavailable. It was tried 4 times');
    expect(results[2].reason.message).toContain('404');
    expect(asked).toEqual({ '/flaky.csv': 3, '/down.csv': 4, '/gone.csv': 1 });
  });
});

describe('SQL reads files offline', () => {
  test.each([
    `SELECT t.id FROM 't.json' JOIN 'zstd.parquet' z USING (id), "t.tsv" b WHERE b.id = z.id`,
    `SELECT id FROM read_parquet('zstd.parquet') WHERE id IS DISTINCT FROM 'no.csv'`,
    `SELECT id FROM read_csv('t.tsv', all_varchar = true)`,
    `SELECT trim('x' FROM id) AS id FROM {{name.out.data}}`,
  ])('%s', async (query) => {
    const { value } = graph([
      node('/name', 'JSONOp', { text: '"t.xlsx"' }),
      node('/q', 'DuckDbOp', { query: `${query} ORDER BY 1` }),
    ]);
    expect((await value('/q.data')).column('id').values()).toEqual(['007', '010']);
  });
});

describe('saving', () => {
  const save = (source, inputs) =>
    graph([
      node('/f', 'FileOp', source),
      node('/s', 'SaveFileOp', inputs),
      edge('/f.data', '/s.data'),
    ]).status('/s');

  test('Python reads back what was saved', async () => {
    const cells = [
      { '=h': '=1+1', n: -1 },
      { '=h': 'a,"b"\nc', n: null },
      { '=h': '@x', n: 2 },
    ];
    for (const [source, path] of [
      [{ url: 'every.arrow' }, 'out/every.parquet'],
      [{ url: 'g.geojson' }, 'out/g.parquet'],
      [{ url: 'g.parquet' }, 'out/g.geojson'],
      [{ text: JSON.stringify(cells) }, 'out/t.csv'],
    ]) {
      expect(await save(source, { path })).toMatchObject({ state: 'ok' });
    }
    const back = python(
      `import csv, geopandas as gpd, os, pyarrow.parquet as pq
os.chdir(given + "/out")
result = dict(every=pq.read_table("every.parquet"), csv=list(csv.reader(open("t.csv", encoding="utf-8-sig", newline=""))),
    shapes=[[g.name[0], round(g.geometry[0].x, 6)] for g in (gpd.read_parquet("g.parquet"), gpd.read_file("g.geojson"))])`,
      files.root,
    );
    expect(texts(back.every.select(everyType.columnNames))).toEqual(texts(everyType));
    expect(back.csv).toEqual([
      ["'=h", 'n'],
      ["'=1+1", '-1'],
      ['a,"b"\nc', ''],
      ["'@x", '2'],
    ]);
    expect(back.shapes).toEqual([
      ['Zürich', 8.5],
      ['Zürich', 8.5],
    ]);
  });

  test("someone else's file is replaced only on request", async () => {
    await files.write('keep.csv', 'precious');
    expect((await save({ url: 't.tsv' }, { path: 'keep.csv' })).error).toContain('exists already');
    expect(Buffer.from(await files.read('keep.csv')).toString()).toBe('precious');
    await save({ url: 't.tsv' }, { path: 'keep.csv', overwrite: true });
    expect((await read('keep.csv')).numRows).toBe(2);
  });
});
