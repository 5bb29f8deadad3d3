import { write, utils } from '@e965/xlsx';
import { afterAll, describe, expect, test } from '@jest/globals';
import { gzipSync, strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { parquetMetadata } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createNodeSqlHost } from '../../sql/testing/node-host';
import { python } from '../../table/testing/python';
import { startKernel } from '../python/testing/kernel';
import { liveGraph, node } from '../testing/graph';
import { edges, runNode } from '../testing/run-node';
import { CASES, CASES_FOLDER, PLAIN_ROWS } from './testing/cases.js';
import { expectSameTable } from './testing/compare';
import { folderHost } from './testing/folder';

const kernel = startKernel();
const sql = createNodeSqlHost();
afterAll(() => (sql.dispose(), kernel.stop()));

const cases = folderHost(CASES_FOLDER);
const bytesOf = (name) => new Uint8Array(readFileSync(`${CASES_FOLDER}/${name}`));
const plainRows = (table) => JSON.parse(new Function('d', PLAIN_ROWS)(table.rows()));
const readCase = (url, inputs = {}, hosts = { kernel: kernel.host }) =>
  runNode('FileOp', { url, ...inputs }, { hosts: { files: cases, ...hosts } });
const holding = (url, content) => ({
  version: async (path) => (path === url ? '1' : undefined),
  read: async () => new Uint8Array(Buffer.from(content)),
  list: async () => [],
});
const read = (url, content, inputs = {}, hosts = { kernel: kernel.host }) =>
  readCase(url, inputs, { files: holding(url, content), ...hosts });
const rowsOf = async (...given) => plainRows((await read(...given)).data);

describe('files that were once misread', () => {
  test.each(readdirSync(CASES_FOLDER).filter((name) => name[0] !== '.'))('%s', async (name) => {
    expect(plainRows((await readCase(name)).data)).toEqual(CASES[name]);
  });

  test.each([
    ['crs-polar-3413.zip', /cannot convert reliably.*pip install pyproj/],
    ['crs-south-2048.zip', /cannot convert reliably/],
    ['places.gpkg', /This is GeoPackage.*pip install pyogrio/],
    ['places.gml', /This is GML.*pip install pyogrio/],
  ])('with no kernel, %s is refused', (name, message) =>
    expect(readCase(name, {}, {})).rejects.toThrow(message),
  );

  test('with no kernel, an old datum has a warning in place of the note', async () => {
    expect(await readCase('datum-greek.zip', {}, {})).toMatchObject({
      notes: [],
      warnings: [expect.stringContaining('off by several hundred metres')],
    });
    const { data, warnings } = await readCase('epsg-code-only.geojson', {}, {});
    expect([plainRows(data), warnings]).toEqual([CASES['epsg-code-only.geojson'], []]);
  });

  test('a kernel that lacks the library is told from one that gains it', async () => {
    const { runtime, status } = liveGraph([node('/f', 'FileOp', { url: 'datum-dhdn.zip' })], {
      hosts: { files: cases, kernel: kernel.host },
    });
    await kernel.run(
      'import sys; held = sys.modules.pop("pyproj", None); sys.modules["pyproj"] = None',
    );
    expect((await status('/f')).warnings).toEqual([expect.stringContaining('pip install pyproj')]);
    await kernel.run('del sys.modules["pyproj"]; held and sys.modules.update(pyproj=held)');
    await runtime.run();
    expect((await status('/f')).warnings).toEqual([]);
  });

  test.each([
    ['parquet-m-becomes-z.parquet', 'measures'],
    ['csv-sparse-header.csv', 'set "headerRow" to 2'],
    ['xlsx-number-times-1000.xlsx', '"2,5" in row 2'],
  ])('%s warns', async (name, text) =>
    expect((await readCase(name)).warnings).toEqual([expect.stringContaining(text)]),
  );

  test('an empty column can be unpivoted, stacked and averaged', async () => {
    const { data } = await readCase('csv-empty-column.csv');
    const long = await runNode('UnpivotOp', { data, columns: ['2016', '2017'] });
    expect(long.data.column('value').values()).toEqual([2.5, 4.5, null, null]);
    const later = (await read('a.csv', 'Country,2017\nC,5.5')).data;
    const both = await runNode('ConcatOp', { values: edges(data, later) });
    expect(both.data.column('2017').values()).toEqual([null, null, 5.5]);
    const mean = await runNode('GroupByOp', {
      data,
      aggregates: [{ column: '2017', op: 'mean', as: 'm' }],
    });
    const query = 'SELECT avg("2017") AS m FROM data';
    const inSql = await runNode('DuckDbOp', { data: edges(data), query }, { hosts: { sql } });
    expect([mean.data.rows(), inSql.data.rows()]).toEqual([[{ m: null }], [{ m: null }]]);
  });
});

const PUBLIC = '../shared/public/geoparquet';
(existsSync(PUBLIC) ? test : test.skip)("GeoParquet's own test files", async () => {
  const expected = python(
    `import pathlib, pyarrow.parquet as pq
def read(path):
    table = pq.read_table(path).drop_columns("geometry")
    shapes = pa.array(pq.read_table(path)["geometry"].to_pylist(), pa.binary())
    table = table.append_column(pa.field("geometry", pa.binary(), metadata={"ARROW:extension:name": "geoarrow.wkb"}), shapes)
    return table.select(pq.read_schema(path).names)
result = {path.name: read(path) for path in pathlib.Path(given).glob("*.parquet")}`,
    PUBLIC,
  );
  expect(Object.keys(expected)).toHaveLength(7);
  for (const [name, table] of Object.entries(expected))
    expectSameTable((await readCase(name, {}, { files: folderHost(PUBLIC) })).data, table);
});

describe('a file is known by its content', () => {
  test.each([
    ['places.gpkg', 'places.csv'],
    ['places.gml', 'export.xml'],
    ['route.gpx', 'route.csv'],
    ['kml-prefixed.kml', 'download'],
    ['epsg-code-only.geojson', 'a.csv'],
    ['geoparquet-2.parquet', 'a.json'],
    ['xlsx-times.xlsx', 'a.xls'],
    ['csv-missing-marks.tsv', 'a.xls'],
  ])('%s named %s', async (name, other) =>
    expect(await rowsOf(other, bytesOf(name))).toEqual(CASES[name]),
  );

  test.each([
    ['<?xml version="1.0"?>\n<rss><item>a,b</item></rss>', 'This is XML (<rss>), not a table'],
    ['<!-- x -->\n<!DOCTYPE html><p>a,b', 'This is a web page'],
    ['%PDF-1.7\n1,2', 'This is PDF'],
    [[0x28, 0xb5, 0x2f, 0xfd, 65], 'This is Zstandard'],
    [[7, 1, 2, 3, 4, 200, 44, 10, 5, 0], 'This is not text'],
    [[1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0], 'This is not text'],
    ['BZh91AY&SY,a', 'The bzip2 file is damaged'],
    ['SQLite format 3\0,a', 'GDAL cannot read this as geopackage'],
  ])('%j is never CSV', async (content, message) => {
    await expect(read('a.csv', content)).rejects.toThrow(message);
    await expect(read('a', content, { format: 'csv' })).rejects.toThrow(message);
  });

  test('what only looks like another format is still CSV, and other XML is still text', async () => {
    expect(await rowsOf('a.csv', '<date>,[m]\nx,1')).toEqual([{ '<date>': 'x', '[m]': 1 }]);
    expect(await rowsOf('a.csv', '[m],ORC\n1,2')).toEqual([{ '[m]': 1, ORC: 2 }]);
    expect(await rowsOf('a.csv', 'PARENT,b\n1,2')).toEqual([{ PARENT: 1, b: 2 }]);
    expect(await rowsOf('a.tsv', 'ORC\tb\n1\t2')).toEqual([{ ORC: 1, b: 2 }]);
    expect((await read('a.xml', '<a>1</a>')).data).toBe('<a>1</a>');
  });

  test('XML is read in any encoding', async () => {
    const text = strFromU8(bytesOf('places.gml')).replace(/utf-8/i, 'UTF-16');
    expect(await rowsOf('a', Buffer.from(`\ufeff${text}`, 'utf16le'))).toEqual(CASES['places.gml']);
  });

  test('with no kernel, xz is named', () =>
    expect(read('a.xz', [0xfd, ...Buffer.from('7zXZ\0')], {}, {})).rejects.toThrow('This is xz'));

  test("a library's own failure names the file and the step", () =>
    expect(
      read('t.topojson', '{"type":"Topology","objects":{"a":{"type":"Polygon"}}}'),
    ).rejects.toThrow(/^"t.topojson" could not be read as topojson/));
});

describe('shapes', () => {
  const written = python(`
import geopandas as gpd, pandas as pd, pathlib, shapely, tempfile
frame = gpd.GeoDataFrame({"at": pd.to_datetime(["2024-01-01T00:00+02:00"])}, geometry=[shapely.Point(1, 2)], crs=4326)
with tempfile.TemporaryDirectory() as folder:
    for suffix in ("gml", "fgb", "gpkg"):
        frame.to_file(f"{folder}/a.{suffix}")
    result = {path.name: path.read_bytes() for path in pathlib.Path(folder).iterdir()}`);

  test.each(['a.gml', 'a.fgb', 'a.gpkg'])("%s keeps a time's offset", async (name) =>
    expect(await rowsOf(name, written[name])).toMatchObject([{ at: '2023-12-31T22:00:00.000Z' }]),
  );

  test('a KML track is read under any prefix, and a place with no shape is counted', async () => {
    const track = ['1 2', '2 3', '3 3'].map((at) => `<b:coord>${at}</b:coord>`).join('');
    const { data, warnings } = await read(
      'a.kml',
      `<a:kml xmlns:a="http://www.opengis.net/kml/2.2" xmlns:b="http://www.google.com/kml/ext/2.2"><a:Placemark><b:Track>${track}</b:Track></a:Placemark><a:Placemark/></a:kml>`,
    );
    expect(data.geometry.get(0).coordinates.flat()).toEqual([1, 2, 2, 3, 3, 3]);
    expect(warnings).toEqual([expect.stringContaining('no shape')]);
  });
});

describe('workbooks', () => {
  const book = utils.book_new();
  const cells = [
    ['n', 'code', 'day', 'ok'],
    [1.234, '1.10', { t: 'n', v: 45352, z: 'yyyy/mm/dd' }, true],
    [0, 'Москва', null, false],
  ];
  utils.book_append_sheet(book, utils.aoa_to_sheet([['a'], [1]]), 'First');
  utils.book_append_sheet(book, utils.aoa_to_sheet(cells), 'Second');

  test.each(['xls', 'xlsb', 'ods', 'fods', 'xlml', 'xlsx'])(
    '%s keeps its types',
    async (bookType) => {
      const content = write(book, { bookType, type: 'buffer' });
      expect(await rowsOf('book', content, { part: 'Second' }, {})).toEqual([
        { n: 1.234, code: '1.10', day: '2024-03-01T00:00:00.000Z', ok: true },
        { n: 0, code: 'Москва', day: null, ok: false },
      ]);
    },
  );

  test('ods keeps the fraction and the sign of a time', async () => {
    const cell = (time) =>
      `<table:table-cell office:value-type="time" office:time-value="${time}"/>`;
    const sheet = `<office:document office:mimetype="application/vnd.oasis.opendocument.spreadsheet"><table:table table:name="a">
      <table:table-row>${cell('PT00H01M23.47S')}${cell('-PT36H00M00S')}</table:table-row></table:table></office:document>`;
    expect(await rowsOf('a.fods', sheet, { hasHeader: false })).toEqual([
      { column1: '00:01:23.470', column2: -36 * 3_600_000 },
    ]);
  });

  test('any quotes, spacing and prefixes are the same XML', async () => {
    const respelt = Object.entries(unzipSync(bytesOf('xlsx-times.xlsx'))).map(([name, bytes]) => [
      name,
      strToU8(strFromU8(bytes).replace(/ ([\w:]+)="([^"']*)"/g, "\n$1 = '$2'")),
    ]);
    expect(await rowsOf('a.xlsx', zipSync(Object.fromEntries(respelt)))).toEqual(
      CASES['xlsx-times.xlsx'],
    );
  });

  test('text is converted on request, and a column of several types is text, with a warning', async () => {
    const { data } = await readCase('xlsx-text-as-numbers.xlsx', { decimal: 'point' });
    expect(data.column('size').values()).toEqual([1.1, 1.1, 2.2]);
    const mixed = utils.book_new(
      utils.aoa_to_sheet([
        ['a', 'b'],
        [1.5, 2],
        ['007', ':'],
      ]),
    );
    const result = await read('a.xlsx', write(mixed, { type: 'buffer' }));
    expect([result.data.rows(), result.warnings]).toEqual([
      [
        { a: '1.5', b: 2 },
        { a: '007', b: null },
      ],
      ['"a" is text: it has numbers, but also "007" in row 2.'],
    ]);
  });
});

describe('a dbf with no .cpg', () => {
  const withLanguage = (name, language) => {
    const [, bytes] = Object.entries(unzipSync(bytesOf(name))).find(([one]) =>
      one.endsWith('.dbf'),
    );
    return bytes.with(29, language);
  };

  test('is in the code page of its language byte, unless it is UTF-8', async () => {
    const japanese = withLanguage('shp-cp932.zip', 19);
    expect(await read('a.dbf', japanese)).toMatchObject({ warnings: [] });
    expect(await rowsOf('a.dbf', japanese)).toEqual([{ n: '東京' }]);
    const modern = Buffer.from(japanese);
    modern.write('東京', modern.indexOf(0x93, 64));
    expect(await rowsOf('a.dbf', modern)).toEqual([{ n: '東京' }]);
  });

  test('is refused when it is cut short', () =>
    expect(
      read('a.dbf', withLanguage('shp-deleted-record.zip', 0).subarray(0, -50)),
    ).rejects.toThrow('cut short'));
});

describe('parts', () => {
  const zip = zipSync({
    'README.txt': strToU8('About'),
    'in/a.csv.gz': gzipSync(strToU8('a\n1')),
    'in/book.xlsx': bytesOf('xlsx-other-prefix.xlsx'),
    'shapes.zip': bytesOf('shp-cp932.zip'),
  });

  test.each([
    ['', [{ a: 1 }]],
    ['in/book.xlsx/Sheet', CASES['xlsx-other-prefix.xlsx']],
    ['shapes.zip', CASES['shp-cp932.zip']],
  ])('"%s" of a zip', async (part, rows) =>
    expect(await rowsOf('a.zip', zip, { part })).toEqual(rows),
  );

  test('they are offered even when the one asked for is not there', async () => {
    const { runtime, status } = liveGraph(
      [node('/f', 'FileOp', { url: 'a.zip', part: 'in/book.xlsx/No' })],
      {
        hosts: { files: holding('a.zip', zip) },
      },
    );
    expect((await status('/f')).error).toContain('There is no sheet "No"');
    expect(runtime.node('/f').operator.parts).toEqual([
      'in/a.csv.gz',
      'in/book.xlsx',
      'shapes.zip',
      'README.txt',
      'in/book.xlsx/Sheet',
    ]);
    await expect(readCase('places.gpkg', { part: 'plaecs' })).rejects.toThrow(
      'Did you mean "places"?',
    );
  });
});

describe('Parquet as other writers leave it', () => {
  const written = python(`
import datetime as dt, geopandas as gpd, pyarrow.parquet as pq
def parquet(column, nullable=True, **options):
    sink = io.BytesIO()
    pq.write_table(pa.table([column], schema=pa.schema([pa.field("a", column.type, nullable)])), sink, store_schema=False, compression="none", use_dictionary=False, **options)
    return sink.getvalue()
item = pa.field("element", pa.struct([pa.field("n", pa.int32(), False)]), False)
two = io.BytesIO()
gpd.GeoDataFrame({"geometry": gpd.points_from_xy([1], [2]), "end": gpd.points_from_xy([3], [4])}, geometry="end").to_parquet(two)
wkt = pa.field("g", pa.string(), metadata={"ARROW:extension:name": "geoarrow.wkt"})
result = {
    "two": two.getvalue(),
    "wkt": pa.table([["POINT M (1 2 9)", "POINT ZM (1 2 3 9)"]], schema=pa.schema([wkt])),
    "list": parquet(pa.array([[{"n": 1}, {"n": 2}], []], pa.list_(item)), False),
    "int96": parquet(pa.array([dt.datetime(1970, 1, 1)]), use_deprecated_int96_timestamps=True),
}`);

  test('of two geometry columns, the primary one is the geometry', async () => {
    const { data } = await read('a.parquet', written.two);
    expect(data.geometry.get(0).coordinates).toEqual([3, 4]);
  });

  test('a measure is no height, in well-known text either', async () => {
    const { data, warnings } = await read('a.arrows', written.wkt.toIPC());
    expect([data.geometry.values(), warnings]).toEqual([
      [
        { type: 'Point', coordinates: [1, 2] },
        { type: 'Point', coordinates: [1, 2, 3] },
      ],
      [expect.stringContaining('measures')],
    ]);
  });

  test('a repeated field with no annotation, in a file that counts no rows', async () => {
    const metadata = parquetMetadata(written.list.buffer);
    const [root, , , , leaf] = metadata.schema;
    metadata.schema = [root, { name: 'a', repetition_type: 'REPEATED', num_children: 1 }, leaf];
    metadata.row_groups[0].columns[0].meta_data.path_in_schema = ['a', 'n'];
    const writer = new ByteWriter();
    writer.appendBytes(written.list.subarray(0, -8 - metadata.metadata_length));
    writeMetadata(writer, { ...metadata, num_rows: 0n });
    writer.appendBytes(strToU8('PAR1'));
    expect(await rowsOf('a.parquet', writer.getBuffer())).toEqual([
      { a: [{ n: 1 }, { n: 2 }] },
      { a: [] },
    ]);
  });

  test('the year 290000, which overflows as Spark writes it', async () => {
    const [micros, day] = [9_089_380_393_200_000_000n, 86_400_000_000n];
    const julian = BigInt.asIntN(64, micros + 2_440_588n * day);
    const file = Buffer.from(written.int96);
    const at = file.indexOf(Buffer.from('00000000000000008c3d2500', 'hex'));
    file.writeBigInt64LE((julian % day) * 1000n, at);
    file.writeInt32LE(Number(julian / day), at + 8);
    expect((await read('a.parquet', file)).data.column('a').data.values[0]).toBe(micros);
  });
});
