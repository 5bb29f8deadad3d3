import { BehaviorSubject, type Subscription } from 'rxjs';
import { jsonEqual } from '../../document';
import type { Warning } from '../../engine';
import { element } from '../view';
import { warningsNode } from '../warnings';

/** The warnings beneath a tile, in each place that shows it. */
export class WarningList extends BehaviorSubject<readonly Warning[]> {
  constructor() {
    super([]);
  }

  /** Tells whether they differ from the last. */
  update(warnings: readonly Warning[]): boolean {
    const isNew = !jsonEqual(warnings, this.value);
    if (isNew) this.next(warnings);
    return isNew;
  }

  showIn(host: HTMLElement): Subscription {
    const place = host.appendChild(element('div'));
    place.setAttribute('aria-live', 'polite');
    const shown = this.subscribe((warnings) => place.replaceChildren(warningsNode(warnings)));
    shown.add(() => place.remove());
    return shown;
  }
}
