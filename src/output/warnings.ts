import '../../style/warnings.css';
import type { Warning } from '../engine';
import { element } from './view';

/** Further warnings are folded away, so that they do not crowd out what they are about. */
const MAX_OPEN = 5;

/** The only addresses that become links, since a warning may quote data. */
const POLICY = /(https:\/\/operations\.osmfoundation\.org\/policies\/\w+\/)/;
const linked = (href: string, index: number): Node | string =>
  index % 2
    ? Object.assign(element('a', '', href), { href, target: '_blank', rel: 'noopener' })
    : href;

export function warningsNode(warnings: readonly Warning[]): HTMLElement {
  const lines = warnings.map(({ path, text }) => {
    const line = element('div', 'gc-Warning');
    line.append(element('b', '', `⚠\ufe0e ${path.slice(1)}: `), ...text.split(POLICY).map(linked));
    return line;
  });
  const node = element('div', 'gc-Warnings tex2jax_ignore mathjax_ignore');
  const folded = lines.length > MAX_OPEN ? lines.splice(MAX_OPEN - 1) : [];
  node.append(...lines);
  if (folded.length > 0)
    node
      .appendChild(element('details'))
      .append(element('summary', '', `${folded.length} more warnings`), ...folded);
  return node;
}
