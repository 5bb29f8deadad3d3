import { toBase64 } from '../base64';
import { paced } from '../pace';
import { derivationOf, type Derivation, type Remarks, type Step } from '../steps';
import { Table } from '../table';
import { DeferredTable, schemaOf, unwatched, type Place, type Watcher } from './deferred-table';
import { extended, type KernelStep, type Plan } from './plan';

export type AnyTable = Table | DeferredTable;

/** A message to the kernel may hold 10 MB, and base64 adds a third. */
export const MAX_INLINE_BYTES = 4e6;

/** Runs a step in the browser. It stays synchronous while the work is short. */
export function applied(
  { apply }: Derivation,
  inputs: readonly Table[],
  signal: AbortSignal,
): Table | Promise<Table> {
  const result = apply(...inputs);
  return result instanceof Table ? result : paced(result, signal);
}

/** Whether the kernel can do this step on these tables. */
export const canPush = (inputs: readonly AnyTable[], step: Step): boolean =>
  !obstacleTo(inputs) && !obstacleFor(inputs, derivationOf(step, inputs.map(schemaOf)));

/** Why the engine of these tables cannot do a step as the browser does, if it cannot. */
export function obstacleFor(
  inputs: readonly AnyTable[],
  derivation: Derivation,
): string | undefined {
  if (!derivation.kernelStep) return 'Only the browser can do this with these columns.';
  const table = inputs.find((input) => input instanceof DeferredTable);
  return table && derivation.obstacleOn?.(table.recipe.origin.engine);
}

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
  step: Step,
  place: Place,
  remarks?: Remarks,
): Promise<DeferredTable> {
  const derivation = derivationOf(step, inputs.map(schemaOf), remarks);
  const { needs, kernelStep } = derivation;
  const origins = inputs
    .filter((input) => input instanceof DeferredTable)
    .map(({ recipe }) => recipe.origin);
  const plan = (columns: readonly string[]): Plan => {
    const [first, ...others] = needs(columns).map((needed, at) => planOf(inputs[at], needed));
    return extended(first, kernelStep?.(columns, ...others) as KernelStep);
  };
  let latest: { from: Table[]; result: Table | Promise<Table>; signal: AbortSignal } | undefined;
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
    const { signal } = watcher;
    if (!latest?.from.every((table, at) => table === from[at]))
      latest = { from, result: applied(derivation, from, signal), signal };
    const shared = latest;
    try {
      return await shared.result;
    } catch (error) {
      if (latest === shared) latest = undefined;
      // The node that began the work has gone, but this one still wants it.
      if (shared.signal.aborted && !signal.aborted) return compute(columns, watcher);
      throw error;
    }
  };
  // Running the step on no rows checks it, and gives the types that the kernel's result must have.
  const sample = await applied(
    derivation,
    inputs.map((input) => schemaOf(input).slice(0, 0)),
    unwatched().signal,
  );
  const [first] = inputs;
  const seen =
    first instanceof DeferredTable ? (first.recipe.glimpse ?? first.recipe.sample) : first;
  const replaced =
    step.kind === 'formula' || step.kind === 'window' ? step.columns.map(({ as }) => as) : [];
  const kept = seen.columns.filter(
    ({ name, kind }) => sample.find(name)?.kind === kind && !replaced.includes(name),
  );
  return new DeferredTable({
    origin: { ...origins[0], isLazy: origins.some(({ isLazy }) => isLazy) },
    sample,
    glimpse: seen.withColumns(kept),
    place,
    ...(!obstacleTo(inputs) && !obstacleFor(inputs, derivation) && { plan }),
    ...(place === 'browser' && { compute }),
  });
}
