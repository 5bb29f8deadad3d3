import type { Warning } from '../../engine';
import { element, type Snapshot } from '../view';

/** What an output showed in an earlier run. It stands in while the graph cannot make a new one. */
export interface Earlier {
  /** Its `html` must be safe to show. */
  readonly snapshot: Snapshot;
  readonly warnings: readonly Warning[];
}

const MARK = 'This is the saved result of an earlier run. The latest run failed.';

/** The mark is a warning, and so reaches every viewer of the notebook. */
export const markedWarnings = (path: string, { warnings }: Earlier): Warning[] => [
  { path, text: MARK },
  ...warnings.filter(({ text }) => text !== MARK),
];

export function earlierNode({ snapshot: { png, html, text, width } }: Earlier): HTMLElement {
  const node = element('div', 'gc-Earlier');
  if (png) {
    const picture = { src: `data:image/png;base64,${png}`, alt: text, ...(width && { width }) };
    node.append(Object.assign(new Image(), picture));
  } else if (html) node.appendChild(element('div', 'jp-RenderedHTMLCommon')).innerHTML = html;
  else node.append(element('pre', '', text));
  return node;
}
