import { readFileSync } from 'node:fs';
import { toCode } from '..';
import { startKernel } from '../../operators/python/testing/kernel';
import { liveGraph } from '../../operators/testing/graph';
import { DeferredTable, unwatched } from '../../table/deferred';

export const LANGUAGES = ['pandas', 'polars', 'sql'];

function cell(value) {
  if (Array.isArray(value)) return value.map(cell);
  if (value instanceof Date) return value.getTime();
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'number' || Number.isFinite(value)) return value;
  return Number.isNaN(value) ? null : `${value < 0 ? '-' : ''}inf`;
}

/** Sums may be added up in another order. An integer must be exact. */
function isAlike(ours, theirs, tolerance) {
  if (typeof theirs === 'string' && typeof ours === 'number' && /^-?\d+n$/.test(theirs))
    return isAlike(ours, parseFloat(theirs), tolerance);
  if (typeof ours !== 'number' || typeof theirs !== 'number')
    return JSON.stringify(ours) === JSON.stringify(theirs);
  return Math.abs(ours - theirs) <= tolerance * Math.max(Math.abs(ours), 1);
}

function difference(table, columns) {
  if (typeof columns === 'string') return columns;
  const names = columns.map(([name]) => name);
  if (JSON.stringify(names) !== JSON.stringify(table.columnNames))
    return `It has the columns ${names}, and not ${table.columnNames}.`;
  for (const [name, theirs] of columns) {
    const column = table.column(name);
    const ours = column.values().map(cell);
    if (ours.length !== theirs.length)
      return `It has ${theirs.length} rows, and not ${ours.length}.`;
    const tolerance =
      column.kind !== 'number' ? 0 : column.field.type.precision === 1 ? 1e-7 : 1e-9;
    const row = ours.findIndex((value, at) => !isAlike(value, theirs[at], tolerance));
    if (row >= 0)
      return `Row ${row} of "${name}" is ${JSON.stringify(theirs[row])}, and not ${JSON.stringify(ours[row])}.`;
  }
  return undefined;
}

/** A real Python that runs printed code, and compares its result with the graph's. */
export async function startJudge() {
  const kernel = startKernel();
  const source = readFileSync('src/printers/testing/judge.py', 'utf8');
  await kernel.run(`exec(${JSON.stringify(source)}, _judge := {})`);
  const variables =
    '{name: one for name, one in globals().items() if name[0] != "_" and type(one).__name__ != "module"}';
  const run = (text, language) =>
    kernel.run(`result = _judge["judge"](${JSON.stringify(text)}, "${language}", ${variables})`);
  return {
    kernel,
    run,
    /** A random graph may fail, and then has no code to judge. */
    async compareIfSound(records, path) {
      return this.compare(records, path).catch((error) => {
        if (!/^\S+ is (error|blocked): /.test(error.message)) throw error;
        return [];
      });
    },
    /** For each language: its `text`, its `gaps`, and if it has none any `fault` in its result. */
    async compare(records, path, { hosts = {}, languages = LANGUAGES, port = 'data' } = {}) {
      const { runtime, value } = liveGraph(records, { hosts: { kernel: kernel.host, ...hosts } });
      const verdicts = [];
      const given = await value(`${path}.${port}`);
      for (const language of languages)
        verdicts.push({ language, ...(await toCode(runtime, path, language)) });
      const table = given instanceof DeferredTable ? await given.collect(unwatched()) : given;
      for (const verdict of verdicts.filter(({ gaps }) => gaps.length === 0))
        verdict.fault = difference(table, await run(verdict.text, verdict.language));
      runtime.dispose();
      return verdicts;
    },
  };
}

/** What went wrong, for a message. A gap counts unless `allowed` matches it. */
export const faultsIn = (verdicts, allowed = /^$/) =>
  verdicts
    .filter(({ fault, gaps }) => fault || gaps.some((gap) => !allowed.test(gap)))
    .map(({ language, fault, gaps, text }) => `${language}: ${fault ?? gaps}\n${text}`);
