// Find and Replace reads each cell's source, whether or not it is shown. JupyterLab has no hook for
// that, so its provider is patched: ui-tests/habits.spec.js guards it.
import { CellSearchProvider, type Cell } from '@jupyterlab/cells';
import { isGraphCell } from './sessions';

/** On a graph cell that shows its text. */
export const SOURCE_SHOWN_CLASS = 'gc-mod-source';

type Method = (this: { cell: Cell }, ...args: unknown[]) => unknown;

export function hideGraphsFromSearch(): void {
  const provider = CellSearchProvider.prototype as unknown as Record<string, Method | undefined>;
  const whileHidden = (name: string, instead: (original: (text: string) => unknown) => unknown) => {
    const original = provider[name];
    if (!original) return;
    provider[name] = function (...args) {
      const isHidden = isGraphCell(this.cell.model) && !this.cell.hasClass(SOURCE_SHOWN_CLASS);
      return isHidden ? instead(original.bind(this)) : original.apply(this, args);
    };
  };
  for (const name of ['updateCodeMirror', '_updateCodeMirror'])
    whileHidden(name, (search) => search(''));
  // The source may have been hidden since its matches were found.
  for (const name of ['replaceCurrentMatch', 'replaceAllMatches'])
    whileHidden(name, async () => false);
}
