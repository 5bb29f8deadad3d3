import { describe, expect, test } from '@jest/globals';
import { interpolateViridis } from 'd3';
import { addNodes } from '../../document';
import { findReferences } from '../../engine';
import { Table } from '../../table';
import { edge, liveGraph, node } from '../testing/graph';

const code = (text, others = [], options = {}) =>
  liveGraph([node('/code', 'CodeOp', { code: text }), ...others], options);
const LIMIT = node('/limit', 'NumberOp', { val: 4 });
const row = { index: 0, data: [] };

describe('Code', () => {
  test('awaits, uses libraries, and keeps `this` between runs', async () => {
    const graph = code(
      'await 0; const data = [1, 2]; this.runs = (this.runs ?? 0) + 1; return d3.sum(data) + this.runs',
    );
    expect(await graph.value('/code.data')).toBe(4);
    graph.runtime.rerun('/code');
    expect(await graph.value('/code.data')).toBe(5);
  });

  test('sees the inputs that the user declared', async () => {
    const customInputs = [
      { name: 'rate', type: 'number', default: 2 },
      { name: 'the-label', type: 'string' },
    ];
    const graph = liveGraph([
      node(
        '/code',
        'CodeOp',
        { code: 'return {{par.the-label}} + rate', 'the-label': 'x' },
        { customInputs },
      ),
    ]);
    expect(await graph.value('/code.data')).toBe('x2');
  });

  test.each([
    ['const a = 1;\nconst b = ;', 'Line 2: Unexpected token ";".'],
    ['return 1 and 2', 'Line 1: Unexpected token "and". JavaScript writes it as &&.'],
    ['return f(1', 'Line 1: The code ends too soon. Check its brackets.'],
    [
      'const a = {};\n\nfor (const n of [1]) a.b.c = n;',
      "Line 3: Cannot set properties of undefined (setting 'c')",
    ],
    ['await 0;\nreturn dta', 'Line 2: dta is not defined. Did you mean "data"?'],
  ])('an error gives its line (%#)', async (text, error) => {
    expect((await code(text).status('/code')).error).toBe(error);
  });

  test('console.log and print show on the node', async () => {
    expect(
      (await code('console.log("n", {a: [1, 2]}); print(3); return 1').status('/code')).logs,
    ).toEqual(['n {a: [1, 2]}', '3']);
  });

  test('says so when `data` is taken for the rows of its one table', async () => {
    const rows = [
      node('/rows', 'FileOp', { text: 'n\n1', format: 'csv' }),
      edge('/rows.data', '/code.data'),
    ];
    const notes = async (text) => (await code(text, rows).status('/code')).notes;
    expect(await notes('return data.filter((row) => row.n)')).toEqual([
      expect.stringContaining('The rows are `d`'),
    ]);
    expect(await notes('return d.filter((row) => row.n)')).toEqual([]);
  });

  test('cannot change what is upstream', async () => {
    const graph = code(
      `d[0].tags.push('x'); d.length = 0; op('/rows').out.data[0].n = 9; return 1`,
      [node('/rows', 'JSONOp', { text: '[{"n":1,"tags":[]}]' }), edge('/rows.data', '/code.data')],
    );
    await graph.value('/code.data');
    expect(await graph.value('/rows.data')).toEqual([{ n: 1, tags: [] }]);
  });

  test.each([
    'while (true);',
    'for (;;) try { do {} while (1) } catch {}',
    'while (true) await 0;',
    'const f = (n) => (n ? f(n - 1) + f(n - 1) : 1); return f(200)',
    'for (;;) await new Promise((resolve) => setTimeout(resolve, 1));',
    'return [...(function* () { for (;;) for (let n = 0; n < 1e5; n++); })()]',
  ])('an endless loop is stopped: %s', async (text) => {
    const hosts = { setting: (name) => (name.endsWith('TimeLimit') ? 0.05 : undefined) };
    expect((await code(text, [], { hosts }).status('/code')).error).toMatch(
      /^Line 1: Stopped after 0.05 s/,
    );
  });

  test('the clock checks leave labels, arrows and bare bodies working', async () => {
    const text =
      'let n = 0; outer: for (const a of [1, 2]) for (const b of [1, 2]) if (b > 1) continue outer; else n++\nconst f = (x) => (y) => ({ x, y }); return [n, f(1)(2)]';
    expect(await code(text).value('/code.data')).toEqual([2, { x: 1, y: 2 }]);
  });
});

describe('references', () => {
  test('are followed, whether written out, computed or in braces', async () => {
    const graph = code(
      `const name = 'limit'; return [op('limit').par.value, op(\`/\${name}\`).out.value, {{/limit.out.val}}, '{{/limit.out.val}}']`,
      [LIMIT],
    );
    expect(await graph.value('/code.data')).toEqual([4, 4, 4, '{{/limit.out.val}}']);
    graph.runtime.setInput('/limit', 'val', 5);
    expect((await graph.value('/code.data')).slice(0, 3)).toEqual([5, 5, 5]);
  });

  test('a missing node is undefined, with a suggestion, until it exists', async () => {
    const graph = code(`return op('/limt').out.val ?? 'none'`, [LIMIT]);
    expect([await graph.value('/code.data'), (await graph.status('/code')).warnings]).toEqual([
      'none',
      ['There is no node /limt. Did you mean "/limit"?'],
    ]);
    graph.edit((text) => addNodes(text, [node('/limt', 'NumberOp', { val: 1 })]));
    expect([await graph.value('/code.data'), (await graph.status('/code')).warnings]).toEqual([
      1,
      [],
    ]);
  });

  test.each([
    [
      'javascript',
      `// op('a').out.x\nconst s = "op('b').out.x"; return op('c').out.x + \`\${op("../d").par['y']}\``,
      ['c', '../d'],
    ],
    [
      'sql',
      `-- {{a.out.x}}\nSELECT '{{b.out.x}}', 'it''s', $$ {{b.out.x}} $$ /* {{b.out.x}} */, {{/c/d.par.x.key}}`,
      ['/c/d'],
    ],
    ['json', `{"a \\" {{a.out.x}}": {{./b.out.x}}}`, ['./b']],
  ])('in %s, comments and strings do not count', (language, text, paths) => {
    expect(
      findReferences(text, language).map(({ pathStart, pathEnd }) =>
        text.slice(pathStart, pathEnd),
      ),
    ).toEqual(paths);
  });

  test("any input may be an expression, and its failure is its node's", async () => {
    const graph = liveGraph([
      LIMIT,
      node('/scale', 'MapRangeOp', { val: 2, inMax: { $expr: `op('limit').out.val * par.val` } }),
    ]);
    expect(await graph.value('/scale.scaled')).toBe(0.25);
    graph.runtime.setInput('/scale', 'inMax', { $expr: '"wide"' });
    expect(await graph.status('/scale')).toMatchObject({
      state: 'error',
      error: '"inMax" expects a number, but got the text "wide". It comes from its expression.',
    });
  });

  test('JSON takes values by reference, and locates its errors', async () => {
    const graph = liveGraph([
      LIMIT,
      node('/json', 'JSONOp', { text: ['{"max":', '{{limit.par.value}}}'] }),
    ]);
    expect(await graph.value('/json.data')).toEqual({ max: 4 });
    for (const text of ['{\n"a": 1,\n}', '[\n1,\noops]', '[\n1,\n@]']) {
      graph.runtime.setInput('/json', 'text', text);
      expect((await graph.status('/json')).error).toMatch(/^Line 3: /);
    }
  });
});

describe('accessors', () => {
  const accessor = (expression, others = []) =>
    liveGraph([node('/get', 'AccessorOp', { expression }), ...others]);

  test('compose through MapRange and ColorRamp, with a legend in the units of the data', async () => {
    const graph = accessor('d.mag', [
      node('/scale', 'MapRangeOp', { inMin: 1, inMax: 5 }),
      node('/ramp', 'ColorRampOp'),
      edge('/get.accessor', '/scale.val'),
      edge('/scale.scaled', '/ramp.value'),
    ]);
    const color = await graph.value('/ramp.color');
    expect([2, 3.3, 9, null].map((mag) => color({ mag }, row))).toEqual([
      ...[0.25, 0.575, 1].map(interpolateViridis),
      '#9e9e9e',
    ]);
    expect([color.legend.title, color.legend.ends, color.columns]).toEqual([
      'mag',
      ['1', '5'],
      ['mag'],
    ]);
  });

  test('see the index, and a table as rows', async () => {
    const get = await accessor('data[i + 1].n').value('/get.accessor');
    expect(get({}, { index: 0, data: Table.fromRows([{ n: 1 }, { n: 2 }]) })).toBe(2);
  });

  test('a failing row is a warning; an unknown name is an error of the accessor', async () => {
    const graph = accessor('d.a.b');
    expect((await graph.value('/get.accessor'))({}, { index: 7 })).toBeUndefined();
    expect((await graph.status('/get')).warnings[0]).toMatch(
      /first is row 7\. Line 1: Cannot read/,
    );
    graph.runtime.setInput('/get', 'expression', 'lng');
    const get = await graph.value('/get.accessor');
    expect(() => get({}, row)).toThrow('lng is not defined');
    expect((await graph.status('/get')).state).toBe('error');
  });

  test('a computed path read after the run makes a new accessor once that node has run', async () => {
    const graph = accessor('op(d.path).out.val', [LIMIT]);
    (await graph.value('/get.accessor'))({ path: '/limit' }, row);
    expect((await graph.value('/get.accessor'))({ path: '/limit' }, row)).toBe(4);
    graph.runtime.setInput('/limit', 'val', 6);
    expect((await graph.value('/get.accessor'))({ path: '/limit' }, row)).toBe(6);
  });

  test('an Expression of an accessor is an accessor', async () => {
    const graph = accessor('d.n', [
      LIMIT,
      node('/times', 'ExpressionOp', { expression: 'd * data[1]' }),
      edge('/get.accessor', '/times.data'),
      edge('/limit.val', '/times.data'),
    ]);
    expect((await graph.value('/times.data'))({ n: 3 }, row)).toBe(12);
  });
});
