import type { RunContext } from '../../engine';
import type { Table } from '../../table';
import { setTwin } from '../../table/deferred';
import type { Content } from '../saved';
import type { RunOn } from '../table/placing';
import { kernelOf, limitsOf } from './access';
import type { KernelHost, Reading, Terms } from './host';
import { unpack } from './parcel';
import { readSample, toDeferred } from './remote';

let count = 0;

/** The value that one node last got from the kernel, and what the kernel keeps for it. */
export class Receiver {
  readonly owner = String(++count);
  kernel?: KernelHost;
  #received?: { digest: string; manner: string; content: Content; handle?: string };
  /** Given out again while the content is the same, so that nothing downstream runs. */
  #latest?: { content: Content; value: unknown };

  async receive(
    runOn: RunOn,
    context: RunContext,
    ask: (kernel: KernelHost, terms: Terms) => Promise<Reading>,
  ): Promise<Content> {
    const [kernel, limits] = [this.connect(context), limitsOf(context)];
    const before = this.#received;
    const manner = JSON.stringify([runOn, limits]);
    const { digest, notes, parcel, twin } = await ask(kernel, {
      owner: this.owner,
      held: before?.handle ?? null,
      known: before?.manner === manner ? before.digest : null,
      runOn,
      limit: limits.bytes,
      maxRows: limits.rows,
    });
    context.signal.throwIfAborted();
    for (const note of notes) context.note(note);
    if (!parcel && before) return before.content;
    if (!parcel) throw new Error("The kernel's answer was lost. Run the cell again.");

    let content = parcel as Content;
    let handle = twin?.handle;
    if (parcel.kind === 'deferred') {
      const { sample, description } = readSample(parcel.bytes);
      const deferred = toDeferred(sample, description, kernel, limits, runOn);
      content = { kind: 'table', bytes: parcel.bytes, deferred };
      handle = description.handle;
    } else if (twin) {
      const table = this.open(content, context) as Table;
      const sample = table.take(new Uint32Array());
      setTwin(table, toDeferred(sample, twin, kernel, limits, 'kernel'));
    }
    if (before?.handle && before.handle !== handle) kernel.release(before.handle);
    this.#received = { digest, manner, content, handle };
    return content;
  }

  connect(context: RunContext): KernelHost {
    return (this.kernel = kernelOf(context));
  }

  /** `content` may also be a saved copy. */
  open(content: Content, context: RunContext): unknown {
    if (this.#latest?.content !== content)
      this.#latest = { content, value: content.deferred ?? unpack(content) };
    if (content.deferred?.recipe.place === 'kernel') context.ranOn('kernel');
    return this.#latest.value;
  }

  dispose(): void {
    this.kernel?.release(this.owner);
    this.kernel = this.#latest = this.#received = undefined;
  }
}
