// The right result for each file in `cases`, as pandas, GeoPandas, pyarrow or openpyxl read it.
// Times and long integers are text, and coordinates are rounded to a metre: see `PLAIN_ROWS`.

export const CASES_FOLDER = 'src/operators/files/testing/cases';

/** The body of a Code node that gives a table's rows as comparable JSON. */
export const PLAIN_ROWS = `
const round = (node) => (Array.isArray(node) ? node.map(round) : Number(node.toFixed(5)));
return JSON.stringify(d, (key, value) =>
  typeof value === 'bigint' ? String(value) : key === 'coordinates' ? round(value) : value);`;

const point = (...coordinates) => ({ type: 'Point', coordinates });
const line = (...coordinates) => ({ type: 'LineString', coordinates });
const table = (names, ...rows) =>
  rows.map((row) => Object.fromEntries(names.split(',').map((name, c) => [name, row[c]])));

const PLACES = table(
  'name,id,geometry',
  ['a', '123456789012345678', point(10, 60, 100)],
  ['b', '123456789012345679', point(11, 61, 200)],
  ['c', 3, point(12, 62, 300)],
);
const corners = ({ coordinates: [x, y, z] }) => ({
  lowerCorner: `${y} ${x} ${z}`,
  upperCorner: `${y} ${x} ${z}`,
});

export const CASES = {
  'arrow-wkt.arrows': table('geometry', [point(10, 60)]),
  'crs-polar-3413.zip': table('a,geometry', [1, point(18, 76.5)]),
  'crs-south-2048.zip': table('a,geometry', [1, point(19.0955, -31.305)]),
  'csv-comments.csv': table('year,mean,unc', [2001, 1.5, 0.1], [2002, 1.6, 0.1], [2003, 1.7, 0.1]),
  'csv-cp1251-cli.csv': table(
    'город,население',
    ['Москва', 13],
    ['Санкт-Петербург', 5],
    ['Новосибирск', 2],
    ['Екатеринбург', 1],
  ),
  'csv-crlf-in-cell.csv': table('a,b', ['one\r\ntwo', 1]),
  'csv-empty-column.csv': table(
    'Country,2015,2016,2017',
    ['A', 1.5, 2.5, null],
    ['B', 3.5, 4.5, null],
  ),
  'csv-footnote-no-gap.csv': table('state,n', ['A', 1], ['B', 2]),
  'csv-missing-marks.tsv': table(
    'geo,2021,2022',
    ['AA', 10, null],
    ['BB', null, 12],
    ['CC', 9, 11],
    ['DD', 100, 3],
  ),
  'csv-sparse-header.csv': table(
    'name,column2,column3,column4,column5',
    ['Ann', 'Oslo', 'red', 'cat', 'tea'],
    ['Bob', 'Rome', 'blue', 'dog', 'milk'],
    ['Cy', 'Bern', 'green', 'eel', 'ale'],
  ),
  'datum-dhdn.zip': table('lon,lat,geometry', [9.18, 48.78, point(9.18, 48.78)]),
  'datum-greek.zip': table('lon,lat,geometry', [23.7, 37.98, point(23.7, 37.98)]),
  'epsg-code-only.geojson': table('lon,lat,geometry', [9, 50, point(9, 50)]),
  'geoparquet-2-duckdb.parquet': table('n,geometry', [0, point(10, 60)], [1, point(10, 60)]),
  'geoparquet-2.parquet': table('n,geometry', [0, point(10, 60)], [1, point(11, 61)]),
  'kml-prefixed.kml': table('name,geometry', ['a', point(10, 60)]),
  'kml-spaces.kml': table('name,geometry', ['a', line([10, 60], [11, 61])]),
  'kml-undeclared-xsi.kml': table('name,geometry', ['a', point(10, 60, 0)]),
  'parquet-m-becomes-z.parquet': table('n,geometry', [0, point(10, 60)]),
  'parquet-native-lines.parquet': table(
    'n,geometry',
    [1, line([10, 60], [11, 61])],
    [2, line([5, 50], [6, 51])],
  ),
  'parquet-srid-4326.parquet': table('geometry', [point(10, 60)], [point(11, 61)]),
  'places.gml': PLACES.map((row, n) => ({
    gml_id: `places.${n}`,
    ...corners(row.geometry),
    ...row,
  })),
  'places.gpkg': PLACES,
  'route.gpx': table('name,geometry', ['A', point(10.7, 59.9)], ['B', point(5.3, 60.4)]),
  'shp-cp932.zip': table('n,geometry', ['東京', point(10, 60)]),
  'shp-deleted-record.zip': table(
    'name,geometry',
    ['a', point(10, 60, 100)],
    ['c', point(12, 62, 300)],
  ),
  'shp-long-id-and-z.zip': PLACES,
  'xlsx-money-as-date.xlsx': table(
    'dm,zl,kc,ft,lei,rub,usd,sk,din',
    Array(9).fill(1234.5),
    Array(9).fill(20.25),
  ),
  'xlsx-number-times-1000.xlsx': table('item,weight', ['a', 1.234], ['b', 2.5], ['c', 3.125]),
  'xlsx-numbers-as-text.xlsx': table(
    'Ref price,Zip area km2,Version share,tiny,big',
    [1.5, 2.25, 0.5, 1e-7, 1e21],
    [2.5, 3.5, 0.25, 2e-9, 2e22],
  ),
  'xlsx-other-prefix.xlsx': table('a,b', [1, 'x']),
  'xlsx-text-as-numbers.xlsx': table(
    'size,pct,paren',
    ['1.10', '5%', '(2)'],
    ['1.1', '10%', '(3)'],
    ['2.20', '7%', '(4)'],
  ),
  'xlsx-times.xlsx': table(
    'lap,dur,stamp_as_time,neg',
    ['00:01:23.470', 36 * 3_600_000, '2024-03-01T09:30:00.000Z', '06:00:00'],
    ['00:01:23.120', 6 * 3_600_000, '2024-03-02T10:00:00.000Z', '12:00:00'],
  ),
  'zip-metadata-first.zip': table('Country,2020', ['A', 1]),
  'zip-of-txt.zip': table('stop_id,stop_lat,stop_lon', [1, 59.9, 10.7]),
};
