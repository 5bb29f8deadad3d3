import { Subscription } from 'rxjs';
import { jsonEqual } from '../../document';
import type { Warning } from '../../engine';
import { WARNINGS_PATH } from '../bundle';
import type { Snapshot } from '../view';
import { WarningList } from './warning-list';
import type { Loan, Tile } from './tile';

/**
 * The warnings after a graph's outputs. Its view has those that no output has, as of To Python.
 * Its saved text has all, since other viewers show an output's picture and nothing with it.
 */
export class WarningsTile implements Tile {
  readonly path = WARNINGS_PATH;
  readonly span = 'full';
  readonly warnings = new WarningList();
  private all: readonly Warning[] = [];
  private readonly subscription = new Subscription();

  get hasResult(): boolean {
    return this.all.length > 0;
  }

  get snapshot(): Snapshot {
    return { text: this.all.map(({ path, text }) => `Warning from ${path}: ${text}`).join('\n') };
  }

  /** Tells whether anything changed. */
  update(all: readonly Warning[], shownElsewhere: readonly Warning[]): boolean {
    const isNew = !jsonEqual(all, this.all);
    this.all = all;
    const shown = new Set(shownElsewhere.map((warning) => JSON.stringify(warning)));
    return this.warnings.update(all.filter((one) => !shown.has(JSON.stringify(one)))) || isNew;
  }

  showIn(host: HTMLElement): Loan {
    const loan = this.warnings.showIn(host);
    this.subscription.add(loan);
    return loan;
  }

  async takePicture(): Promise<void> {}

  dispose(): void {
    this.subscription.unsubscribe();
  }
}
