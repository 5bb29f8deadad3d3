import { toBase64 } from '../base64';
import type { Table } from '../table';
import { DeferredTable, schemaOf, type Place, type Watcher } from './deferred-table';
import { extended, type Plan, type Step } from './plan';

export type AnyTable = Table | DeferredTable;

/** A message to the kernel may hold 10 MB, and base64 adds a third. */
export const MAX_INLINE_BYTES = 4e6;

/** One relational step, said twice: as code for the browser, and as data for the kernel. */
export interface Derivation {
  /** For each input, the columns that are needed to give these of the result. */
  needs(columns: readonly string[]): (readonly string[])[];
  /** Its inputs may lack the columns that are not needed. */
  apply(...inputs: Table[]): Table | Promise<Table>;
  /** Missing if the kernel cannot do it. `others` are the plans of the inputs after the first. */
  step?(columns: readonly string[], ...others: Plan[]): Step;
}

export const alsoNeeding =
  (...own: string[]): Derivation['needs'] =>
  (columns) => [[...new Set([...columns, ...own])]];

/** Why the kernel cannot take these tables as the inputs of one plan, if it cannot. */
export function obstacleTo(inputs: readonly AnyTable[]): string | undefined {
  const deferred = inputs.filter((input) => input instanceof DeferredTable);
  if (deferred.length === 0) return 'Its table is already in the browser.';
  if (deferred.some(({ recipe }) => !recipe.plan)) return 'A step before it needs the browser.';
  if (new Set(deferred.map(({ recipe }) => recipe.origin.engine)).size > 1)
    return 'Its tables are of different libraries.';
  const isTooLarge = inputs.some(
    (input) => !(input instanceof DeferredTable) && input.byteLength > MAX_INLINE_BYTES,
  );
  return isTooLarge ? 'One of its tables is in the browser, and too large to send.' : undefined;
}

export function planOf(input: AnyTable, columns: readonly string[]): Plan {
  if (input instanceof DeferredTable) return input.planFor(columns);
  return { inline: toBase64(input.select(columns).toIPC()), columns: [...columns], steps: [] };
}

/** The result of a step on tables of which at least one is deferred. It fetches nothing. */
export async function derive(
  inputs: readonly AnyTable[],
  derivation: Derivation,
  place: Place,
): Promise<DeferredTable> {
  const { needs, apply, step } = derivation;
  const origins = inputs
    .filter((input) => input instanceof DeferredTable)
    .map(({ recipe }) => recipe.origin);
  const plan = (columns: readonly string[]): Plan => {
    const [first, ...others] = needs(columns).map((needed, at) => planOf(inputs[at], needed));
    return extended(first, step?.(columns, ...others) as Step);
  };
  let latest: { from: Table[]; result: Table | Promise<Table> } | undefined;
  const compute = async (columns: readonly string[] | 'all', watcher: Watcher): Promise<Table> => {
    const needed = columns === 'all' ? undefined : needs(columns);
    const from = await Promise.all(
      inputs.map((input, at) =>
        !(input instanceof DeferredTable)
          ? input
          : needed
            ? input.fetch(needed[at], watcher)
            : input.collect(watcher),
      ),
    );
    if (!latest?.from.every((table, at) => table === from[at]))
      latest = { from, result: apply(...from) };
    return latest.result;
  };
  // Running the step on no rows checks it, and gives the types that the kernel's result must have.
  const sample = await apply(...inputs.map((input) => schemaOf(input).slice(0, 0)));
  const [first] = inputs;
  const seen =
    first instanceof DeferredTable ? (first.recipe.glimpse ?? first.recipe.sample) : first;
  const kept = seen.columns.filter(({ name, kind }) => sample.find(name)?.kind === kind);
  return new DeferredTable({
    origin: { ...origins[0], isLazy: origins.some(({ isLazy }) => isLazy) },
    sample,
    glimpse: seen.withColumns(kept),
    place,
    ...(step && !obstacleTo(inputs) && { plan }),
    ...(place === 'browser' && { compute }),
  });
}
