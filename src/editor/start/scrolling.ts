import type { GraphNode } from '../../engine';
import { shownViews } from '../../output/shown';

/** A view that is lower than this is still loading. */
const LEAST_HEIGHT = 80;
const PATIENCE_MILLISECONDS = 10_000;

/** Scrolls to an Out node's view once it is drawn, unless the user has turned to something else by then. */
export function scrollToOutput(node: GraphNode | undefined): void {
  const view = node && shownViews.get(node)?.node;
  if (!view) return;
  const done = new AbortController();
  const signal = AbortSignal.any([done.signal, AbortSignal.timeout(PATIENCE_MILLISECONDS)]);
  const observer = new ResizeObserver(() => {
    if (view.offsetHeight < LEAST_HEIGHT) return;
    view.scrollIntoView({ block: 'nearest' });
    done.abort();
  });
  observer.observe(view);
  signal.addEventListener('abort', () => observer.disconnect());
  for (const type of ['pointerdown', 'wheel', 'keydown'])
    addEventListener(type, () => done.abort(), { signal, capture: true, passive: true });
}
