import { Sanitizer } from '@jupyterlab/apputils';
import type { ICodeCellModel } from '@jupyterlab/cells';
import { isJsonObject } from '../../document';
import { placeOf, savedWarnings } from '../../output/bundle';
import type { Earlier } from '../../output/dashboard/earlier';

export type SavedOutput = Earlier & { readonly span: string };

/** As an Out node saves it in place of a result. */
const FAILURE = /^\/.* failed: /;

const textOf = (value: unknown): string | undefined =>
  value === undefined ? undefined : [value].flat().join('');

/** The results among a cell's outputs, by path. */
export function savedOutputsOf({ outputs }: ICodeCellModel): Map<string, SavedOutput> {
  const saved = new Map<string, SavedOutput>();
  for (let index = 0; index < outputs.length; index++) {
    const output = outputs.get(index);
    const { path, span = 'full' } = placeOf(output);
    const [text = '', png, html] = ['text/plain', 'image/png', 'text/html'].map((type) =>
      textOf(output.data[type]),
    );
    if (path === undefined || text === path || FAILURE.test(text)) continue;
    const size = output.metadata['image/png'];
    const { width, height } = isJsonObject(size) ? (size as Record<string, number>) : ({} as never);
    // A run makes the cell trusted, which this markup must not gain by.
    const safe = html && !output.trusted ? new Sanitizer().sanitize(html) : html;
    const snapshot = { text, png, html: safe, width, height };
    saved.set(path, { span, snapshot, warnings: savedWarnings(output) });
  }
  return saved;
}
