import type { BigNumber } from '../operators/output';
import { element, savedHtml, type OutputView } from './view';

export function createBigNumberView(): OutputView {
  const node = element('div', 'gc-BigNumber');
  let text = '';
  return {
    node,
    update(value) {
      const { label, figure, comparison } = value as BigNumber;
      const large = element('strong', '', figure);
      // Inline, since a saved notebook is also read where our style sheet is not.
      large.style.cssText = 'font-size: 2.4em';
      const line = element('div');
      line.append(large, comparison && ` ${comparison}`);
      node.replaceChildren(element('div', '', label), line);
      text = String(value);
    },
    snapshot: async () => ({ text, html: savedHtml(node) }),
    dispose: () => undefined,
  };
}
