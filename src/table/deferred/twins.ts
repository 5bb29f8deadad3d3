// A small table from Python is in the browser and in the kernel at once. Its twin says how the
// kernel makes the same rows, so that a Python function can be given them with no upload.
import type { Step } from '../steps';
import { Table } from '../table';
import { DeferredTable } from './deferred-table';
import { derive, type AnyTable } from './derive';

/** Made only when it is asked for. It holds no table that has a twin of its own. */
type Twin = () => AnyTable | Promise<AnyTable>;

const twins = new WeakMap<Table, Twin>();

export function setTwin(table: Table, twin: DeferredTable): void {
  twins.set(table, () => twin);
}

const orItself = (table: AnyTable): Twin =>
  (table instanceof Table && twins.get(table)) || (() => table);

const derived =
  (inputs: readonly Twin[], step: Step): Twin =>
  async () =>
    derive(await Promise.all(inputs.map(async (input) => input())), step, 'kernel');

/** Gives the result of a step a twin, if the kernel has one of its inputs. */
export function deriveTwin(result: AnyTable, inputs: readonly AnyTable[], step: Step): void {
  if (result instanceof DeferredTable || twins.has(result) || inputs.includes(result)) return;
  if (inputs.some((input) => input instanceof DeferredTable || twins.has(input)))
    twins.set(result, derived(inputs.map(orItself), step));
}

/** The same rows as a plan for the kernel, if it can do every step that led to them. */
export async function twinOf(table: Table): Promise<DeferredTable | undefined> {
  const twin = await twins.get(table)?.();
  return twin instanceof DeferredTable && twin.recipe.plan ? twin : undefined;
}
