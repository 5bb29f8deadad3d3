import type { Port } from '../document';
import { NodeError } from './errors';
import type { Evaluation } from './evaluation';
import type { Loop } from './loop-structure';
import type { GraphNode, Pass } from './node';
import type { RunContext } from './operator';
import { sameItems, valueOf, type Link } from './plan';
import type { Run } from './run';
import { Scope } from './scope';
import { Task } from './task';

/** For how many passes the carried value is kept, so that those passes can be inspected. */
export const INSPECTABLE_PASSES = 1000;

/** Observes one evaluation until it has settled. */
class Request extends Task {
  constructor(
    private readonly target: Evaluation,
    private readonly done: () => void,
  ) {
    super();
  }

  advance(): void {
    if (this.target.scope.engine.scheduler.require(this, this.target)) this.done();
  }

  interrupt(): void {}

  failInCycle(): void {}
}

/** The value of a link, once it has one. Throws its error. */
async function obtain(run: Run, link: Link, scope: Scope): Promise<unknown> {
  const { evaluation, signal } = run;
  const { scheduler } = scope.engine;
  signal.throwIfAborted();
  // Even a settled value goes through the scheduler, which is what gives the page its turns.
  await new Promise<void>((resolve) => {
    const request = new Request(link.task, () => {
      signal.removeEventListener('abort', end);
      end();
    });
    const end = (): void => {
      if (evaluation.awaiting === request) evaluation.awaiting = undefined;
      scheduler.remove(request);
      resolve();
    };
    signal.addEventListener('abort', end, { once: true });
    evaluation.awaiting = request;
    scheduler.observe(request);
  });
  signal.throwIfAborted();
  if (link.task.scope !== scope) run.record(link);
  if (link.task.outcome?.error) throw link.task.outcome.error;
  return valueOf(link);
}

function bodyScopeOf(end: Evaluation, loop: Loop): Scope {
  const old = end.bodyScope?.body?.loop;
  if (
    !end.bodyScope ||
    old?.begin !== loop.begin ||
    !sameItems([...old.members], [...loop.members])
  ) {
    end.bodyScope?.dispose();
    end.bodyScope = Scope.forLoop(loop, end);
    end.scope.engine.loops.scopes.add(end.bodyScope);
  }
  return end.bodyScope;
}

/** For a loop's Begin or Meta: the pass to compute. */
export function currentPass(context: RunContext): Pass {
  const { scope, node } = (context as Run).evaluation;
  const begin =
    node.operatorClass?.loopRole === 'begin' ? node : scope.engine.loops.of(node)?.begin;
  if (!begin)
    throw new Error('This node is in no loop. Wire it between a For Loop Begin and its End.');
  return context.watch(scope.passOf(begin));
}

/** For a loop's End: runs the body once for each item, and gives what reached `input` each time. */
export async function runLoop(context: RunContext, input: string): Promise<unknown[]> {
  const run = context as Run;
  const end = run.evaluation;
  const { engine } = end.scope;
  const loop = engine.loops.of(end.node);
  if (!loop)
    throw new Error('No For Loop Begin leads here. Wire one, through the body, to "item".');
  const scope = bodyScopeOf(end, loop);
  const pass = scope.passOf(loop.begin);
  const read = (node: GraphNode, side: Port['side'], name: string): Promise<unknown> => {
    const link = scope.link({ path: node.path, side, name });
    if (typeof link === 'string') throw new Error(link);
    return obtain(run, link, scope);
  };
  const [meta, extraMeta] = loop.metas;
  if (extraMeta)
    throw new Error(`A loop has one Meta node, but this has ${meta.path} and ${extraMeta.path}.`);

  // The End may not be running yet as far as the scheduler knows.
  await Promise.resolve();
  run.signal.throwIfAborted();
  // Each part of the body looks at its sources again, which tells this run what it depends on.
  for (const task of scope.tasks()) engine.scheduler.invalidate(task);
  const carried = new Map<number, unknown>();
  const results: unknown[] = [];
  let total = 0;
  try {
    pass.next({ index: 0, total, carried });
    total = (await read(loop.begin, 'out', 'total')) as number;
    for (let index = 0; index < total; index++) {
      context.progress(index / total, `Item ${index + 1} of ${total}`);
      pass.next({ index, total, carried });
      const result = await read(end.node, 'par', input);
      if (meta) carried.set(index, await read(meta, 'par', 'currentValue'));
      if (index > INSPECTABLE_PASSES) carried.delete(index - 1);
      results.push(result);
    }
    return results;
  } catch (error) {
    if (!(error instanceof NodeError) || total === 0) throw error;
    throw new NodeError(
      error.culprit,
      `${error.message} (Item ${results.length + 1} of ${total}.)`,
    );
  } finally {
    if (!run.signal.aborted && !end.scope.body) {
      // The body shows the pass that failed, or else the one that the user chose.
      const { inspectedPass } = loop.begin;
      const index = results.length < total ? results.length : inspectedPass.value.index;
      inspectedPass.next({ index: Math.max(0, Math.min(index, total - 1)), total, carried });
    }
  }
}
