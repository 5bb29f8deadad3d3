import { DeferredTable, unwatched } from '../../../table/deferred';
import { edge, liveGraph, node } from '../../testing/graph';

/** Sums may be added up in another order, and -0 and 0, like NaN and null among keys, are one value. */
export function comparable(table, isGrouped) {
  const cell = (value, name) => {
    if (typeof value !== 'number') return typeof value === 'bigint' ? `${value}n` : value;
    if (Number.isNaN(value) && isGrouped && !/^s\d/.test(name)) return null;
    return /^s\d/.test(name) && !Number.isSafeInteger(value)
      ? Number(value.toPrecision(9)) + 0
      : value + 0;
  };
  return table.columns.map((one) => [
    one.name,
    one.kind,
    one.values().map((value) => cell(value, one.name)),
  ]);
}

/** The graph of a pipeline. It reads the variables `big` and `small`, and ends at `/n${steps.length}`. */
export function recordsOf(steps, runOn) {
  const records = [node('/n0', 'FromPythonOp', { name: 'big', runOn })];
  steps.forEach(([type, { lookupOn, ...inputs }], at) => {
    const id = `/n${at + 1}`;
    records.push(
      node(id, type, inputs),
      edge(`/n${at}.data`, `${id}.${lookupOn ? 'left' : 'data'}`),
    );
    if (lookupOn)
      records.push(
        node(`${id}r`, 'FromPythonOp', {
          name: 'small',
          runOn: runOn === 'kernel' ? lookupOn : runOn,
        }),
        edge(`${id}r.data`, `${id}.right`),
      );
  });
  return records;
}

export async function resultOf(kernel, steps, runOn) {
  const { value, runtime } = liveGraph(recordsOf(steps, runOn), { hosts: { kernel: kernel.host } });
  const result = await value(`/n${steps.length}.data`);
  const table = result instanceof DeferredTable ? await result.collect(unwatched()) : result;
  const places = steps.map((_, at) => runtime.node(`/n${at + 1}`).status.value.ranOn);
  runtime.dispose();
  return { table, rows: comparable(table, steps.at(-1)[0] === 'GroupByOp'), places };
}
