import { describe, expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { rename } from '../../engine';
import { Table } from '../../table';
import { HELP, nameIn } from '../../table/formula/functions';
import { EVERY_TYPE, python } from '../../table/testing/python';
import { textReader } from '../../table/text/format';
import { edge, liveGraph, node } from '../testing/graph';
import { runNode } from '../testing/run-node';
import { sourceOf } from '../testing/source';

const data = Table.fromRows([
  { qty: 3, 'unit price': 2.5, item: 'tea', at: new Date('2024-01-31T10:00Z'), id: 1, ID: 2 },
  { qty: 0, 'unit price': NaN, item: '7', at: null, id: 3, ID: 4 },
]);
const computed = async (formula, table = data) =>
  (await runNode('FormulaOp', { data: table, columns: [{ as: 'r', formula }] })).data.column('r');
const textsOf = (column) =>
  Array.from({ length: column.length }, (_, row) => textReader(column)(row));

describe('a fault is named, with its place', () => {
  test.each([
    ['1 + qyt', /no column "qyt"\. Did you mean "qty"\? \(formula of "r", character 5\)$/],
    ['1 +\n  rond(qty)', /Did you mean "round"\?.*line 2, character 3/],
    ['item = "coffee cup"', /use single quotes: 'coffee cup'/],
    ['unit price * 2', /"price" was not expected.*double quotes.*character 6/],
    ['Id', /could be "id" or "ID"/],
    ['round(qty', /needs "\)"/],
    ['case when qty > 1 then 2', /needs "end"/],
    ["item = 'tea", /no closing quote/],
    ['qty > 1 && qty < 5', /Write "and"/],
    ['1 < qty < 5', /cannot be chained/],
    ['qty / sum(qty)', /Group By.*character 7/],
    ['count(*)', /Group By/],
    ['count(distinct qty)', /Group By/],
    ['sum(qty) over (order by at)', /Window node/],
    ['lag(qty)', /Window node/],
    ['max(qty, 1)', /greatest/],
    ['(select 1)', /operator is missing|not expected/],
    ['qty; drop table data', /";" was not expected/],
    ["item + 'x'", /Join texts with \|\|/],
    ['upper(qty)', /x::text/],
    ['at + 1', /interval 3 day/],
    ['left(item)', /left\(text, count\)/],
    ['if(qty > 1, item, qty)', /mixes text and an integer/],
    ["at > '31/01/2024'", /'31\/01\/2024' cannot become a timestamp/],
    ["regexp_matches(item, '(')", /pattern is not valid/],
    ['regexp_matches(item, item)', /same for every row/],
    ["strftime(at, '%Q')", /cannot have "%Q"/],
    ["date_trunc('mnth', at)", /unit must be one of/],
    ['qty::intger', /Did you mean "integer"/],
    ['now()', /same result every time/],
    ['constructor(qty)', /no function/],
    ['{{rate}}', /written \{\{name\.out\.val\}\}/],
    ['item::integer', /"r" fails in row 1: 'tea' cannot become an integer.*try_cast/],
    ['qty * 9223372036854775807', /row 1: The result is too large/],
    ['interval (qty) month', /cannot hold months/],
    ['repeat(item, 1000000000)', /million characters/],
  ])('%s', (formula, message) => expect(computed(formula)).rejects.toThrow(message));

  test.each([
    ['long', `${'qty + '.repeat(4000)}1`, /20,000 characters/],
    ['deep', `${'('.repeat(9000)}1${')'.repeat(9000)}`, /200 operations deep/],
    ['a long chain', `${'qty+'.repeat(4000)}1`, /200 operations deep/],
    [
      'doubling',
      `${'('.repeat(40)}qty > 1${' between true and true)'.repeat(40)}`,
      /too many parts/,
    ],
  ])('%s', (_, formula, message) => expect(computed(formula)).rejects.toThrow(message));
});

test.each([
  ['"unit price" > 0', [true, null]],
  ['"UNIT PRICE" is null', [false, true]],
  ['qty / qty', [1, null]],
  ['5 % qty', [2, null]],
  ['id * 10 + ID', [12, 34]],
  ['qty * 0.1', [0.3, 0]],
  ['case when qty = 0 then item::integer end', [null, 7]],
  ["initcap('o''neil mcÉowan-smith')", Array(2).fill("O'Neil Mcéowan-Smith")],
  ["at - timestamp '2024-01-30'", [34 * 3600e3, null]],
  [`${'qty = 99 or '.repeat(190)}qty = 0`, [false, true]],
  [`regexp_matches(repeat('a', 5000) || item, '^(a+)+$')`, [false, false]],
])('case %#', async (formula, values) =>
  expect((await computed(formula)).values()).toEqual(values),
);

test('every type of column can be copied and tested, and most can be computed with', async () => {
  const table = python(`${EVERY_TYPE}\nresult = every_type`);
  for (const { name, field } of table.columns) {
    expect(String((await computed(`"${name}"`, table)).field.type)).toBe(String(field.type));
    const isNull = (await computed(`"${name}" is null`, table)).values();
    expect([name, ...isNull]).toEqual([name, name === 'null', true, name === 'null']);
  }
  const expected = {
    'int64 + 2': ['-3', '9007199254740995'],
    'uint64 + 1': ['6', '18446744073709551616'],
    'decimal128 * decimal32': ['-18.510', '-12345678901234567.801'],
    'float32 = 4.1': ['true', 'false'],
    "float32 || ''": ['4.1', 'inf'],
    'float16 * 2': ['3', '-4'],
    "ordered > 'low'": ['true', 'false'],
    'upper(category)': ['B', 'A'],
    'date64 + 1': ['1970-01-01', '2024-03-01'],
    'zoned::text': ['1970-01-01 08:59:59.999999+09', '2023-11-15 07:13:20.123456+09'],
    'minute(time32)': ['0', '2'],
    'epoch(duration)': ['-0.0015', '90061'],
    '(date32 + "interval")::text': ['1970-02-02 00:00:00.003', '2024-02-28 23:59:59.999'],
    'coalesce("null", int8)': ['-1', '127'],
  };
  for (const [formula, ends] of Object.entries(expected))
    expect([formula, ...textsOf(await computed(formula, table)).toSpliced(1, 1)]).toEqual([
      formula,
      ...ends,
    ]);
  await expect(computed('list = list', table)).rejects.toThrow(/only be tested with "is null"/);
});

test('columns see those before them, and replace their namesakes in place', async () => {
  const columns = [
    { as: 'qty', formula: 'qty + 1' },
    { as: 'unfinished', formula: ' ' },
    { formula: 'qty * 2' },
  ];
  const { data: result } = await runNode('FormulaOp', { data, columns });
  expect(result.columnNames).toEqual([...data.columnNames, 'result']);
  expect(result.column('result').values()).toEqual([8, 2]);
  const { data: empty } = await runNode('FormulaOp', { data: data.slice(0, 0), columns });
  expect(empty.column('result').kind).toBe('integer');
});

test("other nodes' values are terms, which it follows through changes and renames", async () => {
  const { value, runtime, store } = liveGraph(
    [
      node('/in', 'In'),
      node('/k', 'NumberOp', { val: 2 }),
      node('/word', 'StringOp', { val: "' || item || '" }),
      node('/list', 'JSONOp', { text: '["tea", "jam"]' }),
      node('/f', 'FormulaOp', {
        columns: [
          { as: 'r', formula: "qty * {{k.out.val}} || {{word.out.val}} || '{{k.out.val}}'" },
        ],
      }),
      node('/kept', 'FilterOp', { formula: 'item in {{list.out.data}}' }),
      edge('/in.data', '/f.data'),
      edge('/f.data', '/kept.data'),
    ],
    { operators: { In: sourceOf(data) } },
  );
  const result = async () => (await value('/kept.data')).column('r').values();
  expect(await result()).toEqual(["6' || item || '{{k.out.val}}"]);
  store.apply(rename(runtime.model, store.state.value, '/k', 'times'));
  runtime.setInput('/times', 'val', 0.5);
  expect(await result()).toEqual(["1.5' || item || '{{k.out.val}}"]);
});

test('Text splits into columns, and Add Date Parts finds its column and takes no name in use', async () => {
  const names = Table.fromRows([
    { name: 'Ada King', year: 1, at: new Date('2021-01-01') },
    { name: 'Cher' },
  ]);
  const { data: split } = await runNode('TextOp', { data: names, columnName: 'name', op: 'split' });
  expect(split.select(['name_1', 'name_2']).rows()).toEqual([
    { name_1: 'Ada', name_2: 'King' },
    { name_1: 'Cher', name_2: null },
  ]);
  const parts = ['year', 'year of week', 'week'].map((part) => ({ part }));
  const { data: dated } = await runNode('AddDatePartsOp', { data: names, parts });
  expect(dated.row(0)).toMatchObject({ year: 1, at_year: 2021, year_of_week: 2020, week: 53 });
  await expect(runNode('AddDatePartsOp', { data: names, columnName: 'name' })).rejects.toThrow(
    /Convert it/,
  );
  const values = [{ from: 'one', to: 2 }];
  await expect(runNode('RecodeOp', { data: names, columnName: 'year', values })).rejects.toThrow(
    /cannot be "one"/,
  );
});

test('the manual lists every function', () => {
  const manual = readFileSync('docs/formulas.md', 'utf8');
  expect(
    Object.keys(HELP)
      .map(nameIn)
      .filter((name) => !manual.includes(`\`${name}\``)),
  ).toEqual([]);
});
