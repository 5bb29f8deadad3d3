// A notebook's cells as elements. Text goes in as text, and markup only through the sanitiser.
import purifier from 'dompurify';
import { Marked } from 'marked';
import katex from 'marked-katex-extension';
import type { JsonObject } from '../../document';
import type { FileHost } from '../../operators/files/host';
import { GRAPH_PICTURE_PATH, placeOf, savedWarnings, WARNINGS_PATH } from '../../output/bundle';
import { warningsNode } from '../../output/warnings';
import { toBase64 } from '../../table/base64';
import { textOf, type Bundle, type Cell, type Output } from './types';

const IMAGE_TYPES = ['image/png', 'image/jpeg', 'image/gif', 'image/webp', 'image/svg+xml'];
// eslint-disable-next-line no-control-regex
const TERMINAL_COLORS = /\x1b\[[\d;]*m/g;
// As MathML, since that needs no fonts.
const markdown = new Marked(katex({ output: 'mathml', throwOnError: false, nonStandard: true }));

/** A document with no window, so that making an image in it fetches nothing. */
const inert = document.implementation.createHTMLDocument();

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = inert.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function markup(html: string): HTMLElement {
  const clean = purifier.sanitize(html, {
    RETURN_DOM_FRAGMENT: true,
    ALLOW_DATA_ATTR: false,
    FORBID_TAGS: ['style', 'form', 'annotation'],
    ADD_FORBID_CONTENTS: ['annotation'],
  });
  return make('div', 'gc-PageText', clean ?? '');
}

const plain = (text: string, className = ''): HTMLElement =>
  make('pre', className, text.replace(TERMINAL_COLORS, ''));

function imageAddress(data: Bundle = {}): string | undefined {
  const type = IMAGE_TYPES.find((known) => known in data);
  const text = type && textOf(data[type]);
  if (!text) return undefined;
  const base64 = type === 'image/svg+xml' ? toBase64(new TextEncoder().encode(text)) : text;
  return `data:${type};base64,${base64.replace(/\s/g, '')}`;
}

function outputNode({
  output_type,
  data = {},
  metadata,
  text,
  ename,
  evalue,
}: Output): HTMLElement {
  if (output_type === 'stream') return plain(textOf(text));
  if (output_type === 'error') return plain(`${ename}: ${evalue}`, 'gc-OutputFailure');
  const src = imageAddress(data);
  if (src) {
    const image = Object.assign(make('img', ''), { src, alt: textOf(data['text/plain']) });
    const { width } = (metadata?.['image/png'] ?? {}) as JsonObject;
    return typeof width === 'number' ? Object.assign(image, { width }) : image;
  }
  if ('text/html' in data) {
    const shown = markup(textOf(data['text/html']));
    // Another library's live view is all script, and nothing of it is left.
    if (shown.textContent?.trim() || shown.querySelector('img, svg')) return shown;
  }
  const prose = data['text/markdown'] ?? data['text/latex'];
  return prose
    ? markup(markdown.parse(textOf(prose), { async: false }))
    : plain(textOf(data['text/plain']));
}

export async function markdownNode(
  { source, attachments = {} }: Cell,
  files: FileHost,
): Promise<HTMLElement> {
  const addresses = new Map<string, string | undefined>();
  const tokens = markdown.lexer(textOf(source));
  markdown.walkTokens(tokens, (token) => {
    if (token.type !== 'image' || !token.href.startsWith('attachment:')) return;
    token.href = imageAddress(attachments[decodeURI(token.href.slice('attachment:'.length))]) ?? '';
  });
  const node = markup(markdown.parser(tokens));
  for (const image of node.querySelectorAll('img')) {
    const path = image.getAttribute('src') ?? '';
    const ending = /\.(\w+)$/.exec(path)?.[1].toLowerCase().replace('jpg', 'jpeg');
    const type = IMAGE_TYPES.find((known) => known.startsWith(`image/${ending}`));
    if (!type || /^([a-z]+:|\/)/i.test(path)) continue;
    if (!addresses.has(path)) {
      const bytes = await files
        .read(decodeURI(path), new AbortController().signal)
        .catch(() => undefined);
      addresses.set(path, bytes && `data:${type};base64,${toBase64(bytes)}`);
    }
    image.src = addresses.get(path) ?? path;
  }
  return node;
}

export function codeNode({ source, metadata, outputs = [] }: Cell): HTMLElement {
  const { source_hidden, outputs_hidden } = (metadata.jupyter ?? {}) as JsonObject;
  const code =
    source_hidden || !textOf(source).trim() ? [] : [plain(textOf(source), 'gc-PageCode')];
  return make(
    'section',
    'gc-PageCell',
    ...code,
    ...(outputs_hidden ? [] : outputs.map(outputNode)),
  );
}

/** A graph's saved outputs, which show until it is live, and where scripts do not run. */
export function picturesNode({ outputs = [] }: Cell): HTMLElement {
  const tiles = outputs
    .filter((output) => placeOf(output).path !== GRAPH_PICTURE_PATH)
    .map((output) => {
      const { path = '', span = 'full' } = placeOf(output);
      const shown = path === WARNINGS_PATH ? [] : [outputNode(output)];
      const tile = make('div', 'gc-Tile', ...shown, warningsNode(savedWarnings(output)));
      Object.assign(tile.dataset, { path, span });
      return tile;
    });
  return make('section', 'gc-PageGraph', make('div', 'gc-Tiles', ...tiles));
}
