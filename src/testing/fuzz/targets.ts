// Each target makes a damaged input from a valid one, and reads it.
import { unzipSync, zipSync } from 'fflate';
import assert from 'node:assert';
import { readdirSync, readFileSync } from 'node:fs';
import { Graph, MemoryStore } from '../../document';
import { Runtime } from '../../engine';
import { importProject } from '../../noodles';
import { createRegistry } from '../../operators';
import { readFile } from '../../operators/files/formats';
import { CASES_FOLDER } from '../../operators/files/testing/cases.js';
import { findFileReferences } from '../../sql/file-references';
import { columnsIn } from '../../sql/mentions';
import { splitStatements, tokenize } from '../../sql/tokens';
import { isGeometry, readWkb, Table, writeWkb } from '../../table';
import { compile, computeColumn } from '../../table/formula/library';
import { finish } from '../../table/pace';

const registry = createRegistry();
const filesIn = (folder, pattern) =>
  readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => readFileSync(`${folder}/${name}`));

const CELLS = ['examples', 'ui-tests/released']
  .flatMap((folder) => filesIn(folder, /\.ipynb$/))
  .flatMap((notebook) => JSON.parse(notebook).cells.map(({ source }) => [source].flat().join('')))
  .filter((source) => source.startsWith('%%graphcell'));

const TEXTS = [
  ...filesIn(CASES_FOLDER, /\.[ct]sv$/),
  'sep=;\nPrices\n\nday;price;note\n13.02.2024;1.234,5 €;"a ""b""\nc"\n01.03.2024 14:30;(2);="007"\n\nSource: x',
  'city      people\nNew York     8.3\nOslo         0.7\n',
];

// prettier-ignore
const RING = [[0, 0, 1], [0, 1, 2], [1, 1, 3], [0, 0, 1]];
const SHAPES = [
  { type: 'Point', coordinates: [1, 2] },
  { type: 'MultiLineString', coordinates: [RING, RING] },
  { type: 'MultiPolygon', coordinates: [[RING, RING]] },
];
const BLOBS = [...SHAPES, { type: 'GeometryCollection', geometries: SHAPES }].map(writeWkb);

const QUERY = `WITH t AS (SELECT "a ""b""", e'\\'', $x$ ; $x$ FROM 'a.csv', read_parquet('b.parquet') /* c */)
SELECT t.*, trim('x' FROM n) FROM t JOIN data USING (n) WHERE n > {{limit.out.val}}; -- end\nFROM data`;

const ORDERS = Table.fromRows([{ n: 3, 'a b': 2.5, s: 'it, 12', at: new Date(0) }, {}]);
const FORMULAS = [
  `case when n between 1 and 5 and s not like '%x' then round("a b" * 1.50, 1) else -n ** 2 end`,
  `regexp_replace(split_part(s, ',', -1), '(\\d+)', '<\\1>', 'g') || strftime(at, '%d %b') -- end`,
  `extract(year from at + interval 3 month) in (1970, {{a.out.val}}) or try_cast(s as decimal(5, 2)) is null`,
  `trim(both ' ' from s).lpad(9, '0') || (at - interval '1.5 days')::date || substring(s from 2 for n)`,
];

const at = { x: 0, y: 0 };
const PROJECT = {
  nodes: [
    { id: '/n', type: 'NumberOp', position: at, data: { inputs: { val: 1 }, locked: true } },
    { id: '/box', type: 'ContainerOp', position: at, data: { inputs: {} } },
    {
      id: '/box/code',
      type: 'CodeOp',
      position: at,
      parentId: '/box',
      data: { inputs: { code: ["return op('../n').out.val"] } },
    },
    {
      id: '/file',
      type: 'FileOp',
      position: at,
      data: { inputs: { url: '@/a.csv', format: 'csv' } },
    },
    {
      id: '/dots',
      type: 'ScatterplotLayerOp',
      position: at,
      width: 200,
      data: { inputs: { getFillColor: '#ff0000' } },
    },
  ],
  edges: [
    {
      id: 'a',
      source: '/file',
      sourceHandle: 'out.data',
      target: '/dots',
      targetHandle: 'par.data',
    },
    { id: 'b', source: '/n', sourceHandle: 'out.val', target: '/box', targetHandle: 'par.in' },
  ],
  viewport: { ...at, zoom: 1 },
  apiKeys: { mapbox: 'made-up-key' },
  timeline: {
    sheetsById: {
      Noodles: {
        staticOverrides: { byObject: { n: { val: 2 } } },
        sequence: {
          length: 4,
          tracksByObject: {
            n: {
              trackIdByPropPath: { '["val"]': 't' },
              trackData: {
                t: {
                  keyframes: [0, 1].map((value) => ({
                    position: value,
                    value,
                    handles: [0, 0, 1, 1],
                  })),
                },
              },
            },
          },
        },
      },
    },
  },
};

const readAs = (name) => async (bytes) =>
  (await readFile({ name, bytes }, {}, { note() {}, warn() {} })).rows?.();

/** Mostly one member is damaged, since a damaged zip never reaches the reader. */
function inZips(pattern, members) {
  const zips = filesIn(CASES_FOLDER, pattern);
  return (change) => {
    const zip = change.pick(zips);
    const content = unzipSync(zip);
    const name = change.pick([
      ...Object.keys(content).filter((one) => members.test(one)),
      undefined,
    ]);
    return name
      ? zipSync({ ...content, [name]: change.bytes(content[name]) }, { level: 0 })
      : change.bytes(zip);
  };
}

export const TARGETS = {
  cell: {
    make(change) {
      const source = change.pick(CELLS);
      const line = change.pick(source.split('\n').filter((one) => one.startsWith('{')));
      return change.pick([
        change.text(source),
        source.replace(line, () => change.json(line ?? '0')),
      ]);
    },
    read(source) {
      const graph = Graph.parse(source);
      assert.equal(new Graph(graph.header, graph.lines).toString(), source);
      // Without `start` it makes the operators and reads their inputs, but runs nothing.
      new Runtime({ store: new MemoryStore(graph), registry, hosts: {} }).dispose();
      return graph.problems;
    },
  },
  csv: { make: (change) => change.bytes(change.pick(TEXTS)), read: readAs('a.csv') },
  xlsx: { make: inZips(/\.xlsx$/, /^xl\/(?!theme)/), read: readAs('a.xlsx') },
  shapefile: { make: inZips(/^(shp|datum)-/, /\.(shp|dbf|prj|cpg)$/), read: readAs('a.zip') },
  wkb: {
    make: (change) => change.bytes(change.pick(BLOBS)),
    read: (bytes) => assert(isGeometry(readWkb(bytes))),
  },
  sql: {
    make: (change) => change.text(QUERY),
    read(query) {
      const tokens = tokenize(query);
      assert(
        tokens.every(({ start, end }, n) => start < end && start >= (tokens[n - 1]?.end ?? 0)),
      );
      return [
        splitStatements(tokens),
        columnsIn(tokens, 'data', ['n']),
        findFileReferences(query, []),
      ];
    },
  },
  formula: {
    make: (change) => change.text(change.pick(FORMULAS)),
    read(text) {
      const formula = compile(text, { schema: ORDERS, resolve: () => 2 });
      return finish(computeColumn(ORDERS, { as: 'result', formula }));
    },
  },
  noodles: {
    make(change) {
      const text = JSON.stringify({ version: change.pick([4, 6, 12, 23]), ...PROJECT });
      return change.pick([change.text, change.json, (given) => change.json(change.json(given))])(
        text,
      );
    },
    read: async (text) =>
      assert.deepEqual((await importProject(text, registry)).graph.refusal, undefined),
  },
};
