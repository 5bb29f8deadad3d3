import type { AnyTable } from '../table/deferred';
import { schemaOf } from '../table/deferred/deferred-table';
import type { Step } from '../table/steps';
import { tokenOf } from './cache';

/** An input of a node, or one item of a list input. */
export interface Slot {
  readonly input: string;
  readonly index?: number;
}

/** A table step that a run took. It holds no table, so it may stay in the cache. */
export interface StepRecord {
  readonly step: Step;
  /** Each table that it took: an earlier step's, an input's, or one that the operator made. */
  readonly from: readonly (StepRecord | Slot | undefined)[];
  /** The token of the table that it gave. */
  readonly result: string;
}

/** Every value among a node's inputs, with its place. */
export function slotsOf(inputs: Readonly<Record<string, unknown>>): [Slot, unknown][] {
  return Object.entries(inputs).flatMap(([input, value]): [Slot, unknown][] => [
    [{ input }, value],
    // A long list is rows, and not edges.
    ...(Array.isArray(value) ? value.slice(0, 1000) : []).map((item, index): [Slot, unknown] => [
      { input, index },
      item,
    ]),
  ]);
}

export function recordOf(
  step: Step,
  tables: readonly AnyTable[],
  result: AnyTable,
  inputs: Readonly<Record<string, unknown>>,
  earlier: readonly StepRecord[],
): StepRecord {
  // A filter that keeps every row gives its own table, so two inputs can be one object.
  const unused = slotsOf(inputs);
  const from = tables.map((table) => {
    const made = earlier.findLast((record) => record.result === tokenOf(table));
    const at = unused.findIndex(([, value]) =>
      [value, schemaOf(value as AnyTable)].includes(table),
    );
    return made ?? (at < 0 ? undefined : unused.splice(at, 1)[0][0]);
  });
  return { step, from, result: tokenOf(result) };
}
