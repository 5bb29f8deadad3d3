// Makes cubes, and keeps them within a bound on memory.
import { ResultCache } from '../../engine';
import { Table } from '../../table';
import {
  applied,
  canPush,
  DeferredTable,
  derive,
  schemaOf,
  unwatched,
  type AnyTable,
  type Watcher,
} from '../../table/deferred';
import { paced } from '../../table/pace';
import { derivationOf, type Step } from '../../table/steps';
import { keyColumnOf, type Axis } from './axes';
import { cellsFor, cubeOf, type Cube } from './cube';
import { keyOf, type Question } from './question';

export const MAX_CELLS = 4_000_000;
/** With more, reading a browser's rows is as quick. */
const MAX_BROWSER_GROUPS = 100_000;
const MAX_BYTES = 256 * 2 ** 20;
/** A scan outlives its last holder by this long, since a move lets go of it before the next takes hold. */
const GRACE_MILLISECONDS = 100;

/** Null stands for a cube that turned out too large, or cannot be made. */
const cubes = new ResultCache<Cube | null>(MAX_BYTES);
const abandoned = new FinalizationRegistry<Shelf>((shelf) => cubes.clear(shelf));

/** A cube in the making. It is given up once nobody holds it. */
export class Scan {
  readonly done: Promise<void>;
  private readonly controller = new AbortController();
  private holders = 0;

  constructor(work: (watcher: Watcher) => Promise<void>) {
    // Whoever waits then asks directly, and so hears of any failure that matters.
    this.done = work(unwatched(this.controller.signal)).catch(() => undefined);
  }

  get isGivenUp(): boolean {
    return this.controller.signal.aborted;
  }

  holdUntil(signal: AbortSignal): void {
    const release = (): void =>
      void setTimeout(() => --this.holders === 0 && this.controller.abort(), GRACE_MILLISECONDS);
    this.holders++;
    if (signal.aborted) release();
    else signal.addEventListener('abort', release);
    void this.done.then(() => signal.removeEventListener('abort', release));
  }
}

/** The cubes of one table. */
export class Shelf {
  private static readonly all = new WeakMap<AnyTable, Shelf>();
  private readonly scans = new Map<string, Scan>();

  static of(root: AnyTable): Shelf {
    let shelf = Shelf.all.get(root);
    if (!shelf) {
      Shelf.all.set(root, (shelf = new Shelf()));
      abandoned.register(root, shelf);
    }
    return shelf;
  }

  /** A question's steps must be without the tests on the axes. */
  find(question: Question, axes: readonly Axis[]): Cube | Scan | null | undefined {
    const key = nameOf(question, axes);
    const scan = this.scans.get(key);
    return scan && !scan.isGivenUp ? scan : cubes.get(this, key);
  }

  start(question: Question, axes: readonly Axis[]): Scan {
    const key = nameOf(question, axes);
    const scan: Scan = new Scan(async (watcher) => {
      try {
        const cube = await build(question, axes, watcher);
        const fits = cube && cube.byteLength < MAX_BYTES / 2;
        cubes.set(this, key, fits ? cube : null, fits ? cube.byteLength : 0);
      } finally {
        if (this.scans.get(key) === scan) this.scans.delete(key);
      }
    });
    this.scans.set(key, scan);
    return scan;
  }
}

const nameOf = ({ steps, group, inKernel }: Question, axes: readonly Axis[]): string =>
  keyOf(
    steps,
    group,
    inKernel,
    axes.map(({ column, ruler }) => [column, ruler]),
  );

async function build(
  { root, steps, group, inKernel }: Question,
  axes: readonly Axis[],
  watcher: Watcher,
): Promise<Cube | undefined> {
  const { signal } = watcher;
  const placings = axes.flatMap(({ column, ruler }, at): Step[] =>
    ruler ? [{ kind: 'place', column, as: keyColumnOf(axes[at]), ruler }] : [],
  );
  const names = axes.map(keyColumnOf);
  let [rows, table] = [root, root];
  for (const step of [...steps, ...placings, cellsFor(group, names)]) {
    if (inKernel && !canPush([table], step)) return undefined;
    rows = table;
    table =
      table instanceof DeferredTable
        ? await derive([table], step, inKernel ? 'kernel' : 'browser')
        : await applied(derivationOf(step, [table]), [table], signal);
  }
  const cells =
    table instanceof Table
      ? table
      : await (inKernel
          ? table.collectIfSmall(MAX_CELLS, watcher)
          : table.fetch(table.schema.columnNames, watcher));
  const cube =
    cells && (await paced(cubeOf(cells, schemaOf(rows).slice(0, 0), group, names), signal));
  return cube && (inKernel || cube.groupCount <= MAX_BROWSER_GROUPS) ? cube : undefined;
}
