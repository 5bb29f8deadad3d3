import { afterAll, beforeAll, beforeEach, expect, test } from '@jest/globals';
import { removeNodes, setInput } from '../../document';
import { DeferredTable, unwatched } from '../../table/deferred';
import { edge, liveGraph, node } from '../testing/graph';
import { startKernel } from './testing/kernel';

const FRAMES = `
import datetime as dt, enum, functools, sys, warnings
from typing import Annotated, Literal, Optional
import duckdb, geopandas as gpd, numpy as np, pandas as pd, polars as pl, pyarrow as pa
small = pd.DataFrame(
    {"x": [1, 2, 3, 4], "kind": pd.Categorical(["b", "a", None, "b"]), "n": pd.array([1, None, 3, 4], "Int32"),
     "at": pd.date_range("2024", periods=4, tz="Asia/Tokyo"), "tags": [["a"], [], ["b"], ["c"]]},
    index=pd.Index(list("wxyz"), name="id"))
large = pd.DataFrame(np.arange(1_200_000).reshape(-1, 12), columns=["x", *"abcdefghijk"], index=pd.RangeIndex(7, 100_007))
places = gpd.GeoDataFrame({"x": [1, 2, 3]}, geometry=gpd.points_from_xy([1e5, 2e5, 3e5], [5e6] * 3), crs=3857)
arrow = pa.table({"x": [1, 2, 3]})
database = duckdb.connect()
polars, lazy, relation = pl.from_arrow(arrow), pl.from_arrow(arrow).lazy(), database.from_arrow(arrow)
def keep(*args, **kwargs):
    global got
    got = args, kwargs
    return 1
`;

let kernel;
beforeAll(async () => {
  kernel = startKernel();
  await kernel.run(FRAMES);
});
beforeEach(() => kernel.traffic.splice(0));
afterAll(() => kernel.stop());

const python = (expression) => kernel.run(`result = ${expression}`);
const graph = (records, hosts) => liveGraph(records, { hosts: { kernel: kernel.host, ...hosts } });
const over = ['FilterOp', { columnName: 'x', condition: 'greater than', value: 1 }];

/** A variable goes through some steps into `/f`. */
function calling(name, variable, steps = [], inputs = {}, rest = {}) {
  const ids = ['/in', ...steps.map((_, at) => `/step${at}`), '/f'];
  return graph([
    node('/in', 'FromPythonOp', { name: variable }),
    steps.map(([type, own], at) => node(ids[at + 1], type, own)),
    node('/f', 'PythonFunctionOp', { name, ...inputs }, rest),
    ids.slice(1).map((id, at) => edge(`${ids[at]}.data`, `${id}.data`)),
  ]);
}

test.each([
  ['small', 'pd.testing.assert_frame_equal(first, small[small.x > 1])'],
  ['large', 'pd.testing.assert_frame_equal(first, large[large.x > 1], check_index_type=False)'],
  ['places', 'assert first.crs == 3857 and first.equals(places[places.x > 1])'],
  ['arrow', 'assert first.equals(arrow.slice(1))'],
  ['polars', 'assert first.equals(polars[1:])'],
  ['lazy', 'assert first.collect().equals(polars[1:])'],
  ['relation', 'assert first.fetchall() == [(2,), (3,)]'],
])('%s arrives filtered, as its own kind, with no upload', async (variable, check) => {
  await calling('keep', variable, [over]).value('/f.data');
  await kernel.run(`[first] = got[0]\nassert type(first) is type(${variable})\n${check}`);
  expect(kernel.traffic.filter(({ sent }) => sent > 0)).toEqual([]);
});

test('a hint chooses the library, and a table of the browser is sent', async () => {
  await kernel.run(
    'def kinds(a: pd.DataFrame, b, *, c: pl.LazyFrame): return [type(x).__name__ for x in (a, b, c)]',
  );
  const { value } = graph([
    node('/in', 'FromPythonOp', { name: 'relation' }),
    node('/rows', 'CSVOp', { text: 'a,b\n1,2' }),
    node('/f', 'PythonFunctionOp', { name: 'kinds' }),
    ['/in', '/rows'].map((id) => edge(`${id}.data`, '/f.data')),
    edge('/in.data', '/f.c'),
  ]);
  expect(await value('/f.data')).toEqual(['DataFrame', 'DataFrame', 'LazyFrame']);
});

test('a table that the kernel has let go is sent from the browser', async () => {
  const { value, runtime } = calling('keep', 'small', [over]);
  await value('/f.data');
  kernel.host.release(kernel.traffic.find(({ name }) => name === 'small').owner);
  runtime.rerun('/f');
  await value('/f.data');
  await kernel.run('pd.testing.assert_frame_equal(got[0][0], small[small.x > 1])');
  expect(kernel.traffic.filter(({ type }) => type === 'put')).toHaveLength(1);
});

test('the signature makes the inputs, and each value arrives as its hint says', async () => {
  await kernel.run(`
class Way(enum.Enum):
    UP = 1
    DOWN = 2
def typed(df, k: int = 3, rate: "float" = 0.5, flag=True, name: str = "a", how: Literal["x", "y"] = "y",
          way: Way = Way.UP, most: Optional[int] = None, day: dt.date = dt.date(2024, 1, 2), size=(1, 2),
          top: Annotated[float, "m"] = float("inf"), model=np.mean, odd: "print('called')" = None):
    return repr([k, rate, flag, name, how, way.name, most, day, size, top, model.__name__])`);
  const { value, runtime, edit, status } = calling('typed', 'small');
  expect(await value('/f.data')).toBe(
    "[3, 0.5, True, 'a', 'y', 'UP', None, datetime.date(2024, 1, 2), (1, 2), inf, 'mean']",
  );
  expect(runtime.graph.nodes.get('/f').customInputs).toEqual(
    [
      { name: 'k', type: 'number', default: 3, step: 1 },
      { name: 'rate', type: 'number', default: 0.5 },
      { name: 'flag', type: 'boolean', default: true },
      { name: 'name_', type: 'string', default: 'a' },
      { name: 'how', type: 'string', options: ['x', 'y'], default: 'y' },
      { name: 'way', type: 'string', options: ['UP', 'DOWN'], default: 'UP' },
      { name: 'most', type: 'any' },
      { name: 'day', type: 'date', default: '2024-01-02' },
      { name: 'size', type: 'any', default: [1, 2] },
      ...['top', 'model', 'odd'].map((name) => ({ name, type: 'any' })),
    ].map((input) => ({ ...input, auto: true })),
  );
  expect(kernel.traffic.filter(({ type }) => type === 'call')).toHaveLength(1);
  const given = {
    k: 0,
    rate: 2,
    flag: false,
    name_: 'é',
    how: 'x',
    way: 'DOWN',
    most: 7,
    day: '2020-05-06',
    size: [3],
    top: 1,
  };
  edit((before) => Object.entries(given).reduce((all, one) => setInput(all, '/f', ...one), before));
  expect(await value('/f.data')).toBe(
    "[0, 2.0, False, 'é', 'x', 'DOWN', 7, datetime.date(2020, 5, 6), (3,), 1.0, 'mean']",
  );
  edit((before) => setInput(before, '/f', 'k', 2.5));
  expect((await status('/f')).error).toBe('"k" expects a whole number, but got 2.5.');

  await kernel.run('def typed(df, k: float = 9, fresh=1): return k + fresh');
  runtime.rerun('/f');
  expect(await value('/f.data')).toBe(3.5);
  expect((await status('/f')).warnings[0]).toMatch(/no parameter "rate".*not passed on/);
});

test('inputs that were written by hand are the keywords, and are left as written', async () => {
  await kernel.run('def add(df, a, b=10, c=100, d=1000): return a + b + c + d');
  const customInputs = [
    { name: 'a', type: 'number' },
    { name: 'b', type: 'number', default: 20 },
    { name: 'c', type: 'number' },
  ];
  const { value, runtime } = calling('add', 'small', [], { a: 1 }, { customInputs });
  const source = runtime.graph.toString();
  expect(await value('/f.data')).toBe(1121);
  expect(runtime.graph.toString()).toBe(source);
  const misspelt = { customInputs: [...customInputs, { name: 'dd', type: 'number' }] };
  await expect(calling('add', 'small', [], {}, misspelt).value('/f.data')).rejects.toThrow(
    'add() has no parameter "dd"',
  );
});

test.each([
  ['keep(1)', /not the name of a Python variable/],
  ['np.mean', /assign it to a name/],
  ['kep', /There is no function "kep". Did you mean "keep"/],
  ['eval', /There is no function "eval"/],
  ['small', /is a DataFrame, and not a function/],
  ['none', /takes nothing by position/],
  ['two', /two\(\) needs "b". Connect it to "data"/],
  ['thing', /result cannot go on. A object/],
  ['leave', /^SystemExit: 3/],
  ['later', /is async/],
])('%s fails on its node', async (name, message) => {
  await kernel.run(`
none, thing, leave = lambda: 1, lambda df: object(), lambda df: sys.exit(3)
def two(a, b: pd.DataFrame): pass
async def later(df): pass`);
  expect((await calling(name, 'arrow').status('/f')).error).toMatch(message);
});

test("a failure shows the user's frames and what was printed", async () => {
  await kernel.run(`def inner(df): return df["absent"]
def outer(df):
    for n in range(1000): print("row", n)
    warnings.warn("did not converge")
    return inner(df)`);
  const { error, logs, warnings } = await calling('outer', 'small').status('/f');
  expect(error).toBe("KeyError: 'absent'\n<string>, line 5, in outer\n<string>, line 1, in inner");
  expect([logs[0], logs.at(-1)]).toEqual(['(850 earlier lines are left out.)', 'row 999']);
  expect(warnings).toEqual(['UserWarning: did not converge']);
});

test.each(['small', 'large', 'polars'])('a function cannot change %s', async (variable) => {
  await kernel.run(`
import copy
before = repr(${variable})
def spoil(df):
    seen = repr(df)
    if isinstance(df, pl.DataFrame): df[0, "x"] = 99
    else:
        df["x"].array[0] = 99
        if "tags" in df: df["tags"].iloc[0].append("z")
        df.index.name = "other"
        df.drop(columns="x", inplace=True)
    return seen == before`);
  const { value, runtime } = calling('spoil', variable);
  expect(await value('/f.data')).toBe(true);
  runtime.rerun('/f');
  expect(await value('/f.data')).toBe(true);
  expect(await python(`repr(${variable}) == before`)).toBe(true);
});

test.each([
  [
    'df.groupby("kind", observed=True).x.sum()',
    [
      { kind: 'a', x: 2 },
      { kind: 'b', x: 5 },
    ],
  ],
  ['df.x.to_numpy()[:2]', [{ value: 1 }, { value: 2 }]],
  ['df[df.x > 9][["x"]]', []],
  ['{"sum": df.x.sum(), "none": None}', { sum: 10, none: null }],
  ['df.x.mean()', 2.5],
  ['(x for x in df.x)', [1, 2, 3, 4]],
])('%s goes on', async (expression, expected) => {
  await kernel.run(`give = lambda df: ${expression}`);
  const result = await calling('give', 'small').value('/f.data');
  expect(result.rows?.() ?? result).toEqual(expected);
});

test('a large result stays in the kernel, until it is replaced or its node goes', async () => {
  await kernel.run(`
import gc, weakref
alive = []
def scale(df, by=1):
    alive.append(weakref.ref(made := pa.table(df * by)))
    return made`);
  const held = () => python('(gc.collect(), sum(ref() is not None for ref in alive))[1]');
  const { value, edit } = calling('scale', 'large');
  for (const by of [2, 3, 4]) {
    edit((before) => setInput(before, '/f', 'by', by));
    const table = await value('/f.data');
    expect(table).toBeInstanceOf(DeferredTable);
    expect((await table.page(1, 2, unwatched())).row(0).x).toBe(12 * by);
    expect(await held()).toBe(1);
  }
  expect(Math.max(...kernel.traffic.map(({ size }) => size))).toBeLessThan(1e5);
  edit((before) => removeNodes(before, ['/f']));
  expect(await held()).toBe(0);
});

test('the version follows the names that a function uses, but not what it counts', async () => {
  await kernel.run(`
FACTOR, count, log = 2, 0, []
def helper(): return [FACTOR for _ in "a"]
@functools.lru_cache
def main():
    global count
    count += 1
    log.append(helper())`);
  const version = async () =>
    (await kernel.host.read('main', { isFunction: true }, unwatched())).digest;
  const first = await version();
  await kernel.run('main(); unrelated = 1');
  expect(await version()).toBe(first);
  await kernel.run('FACTOR = 3');
  expect(await version()).not.toBe(first);
  expect(await kernel.host.listFunctions()).toContain('main');
  expect(await kernel.host.listFunctions()).not.toContain('Optional');
});
