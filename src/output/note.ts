import purifier from 'dompurify';
import { Marked } from 'marked';
import type { Note } from '../operators/output';
import { element, savedHtml, type OutputView } from './view';

const escaped = (text: string): string => element('p', '', text).innerHTML;

// Tags stay text. So do images, since opening a notebook must fetch nothing that a graph names.
const markdown = new Marked({
  breaks: true,
  tokenizer: { html: () => undefined, tag: () => undefined },
  renderer: { image: ({ raw }) => escaped(raw) },
});

export function createNoteView(): OutputView {
  const node = element('div', 'gc-Note');
  let plain = '';
  return {
    node,
    update(value) {
      const { heading, text } = value as Note;
      const body = purifier.sanitize(markdown.parse(text, { async: false }), {
        RETURN_DOM_FRAGMENT: true,
      });
      for (const link of body?.querySelectorAll('a') ?? [])
        Object.assign(link, { target: '_blank', rel: 'noopener' });
      node.replaceChildren(heading && element('h3', '', heading), body ?? '');
      plain = String(value);
    },
    snapshot: async () => ({ text: plain, html: savedHtml(node) }),
    dispose: () => undefined,
  };
}
