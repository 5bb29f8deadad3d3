import { isJsonObject, type JsonObject } from '../document';
import type { Warning } from '../engine';
import type { Tile } from './dashboard';

/** Its data is `{"path": …}`, the OutOp whose live view goes here, and perhaps `span` and `warnings`. */
export const OUTPUT_MIME_TYPE = 'application/vnd.graphcell.output+json';
/** The path of the output that pictures the graph itself, for viewers that have no canvas. */
export const GRAPH_PICTURE_PATH = 'graph';
/** The path of the output that lists the graph's warnings. */
export const WARNINGS_PATH = 'warnings';

type Output = { data?: Readonly<Record<string, unknown>> };

export function placeOf({ data }: Output): {
  path?: string;
  span?: string;
} {
  const { path, span } = (data?.[OUTPUT_MIME_TYPE] ?? {}) as Record<string, unknown>;
  return { ...(typeof path === 'string' && { path }), ...(typeof span === 'string' && { span }) };
}

export function savedWarnings({ data }: Output): Warning[] {
  const { warnings } = (data?.[OUTPUT_MIME_TYPE] ?? {}) as JsonObject;
  return (Array.isArray(warnings) ? warnings : []).filter(
    (one): one is Warning =>
      isJsonObject(one) && typeof one.path === 'string' && typeof one.text === 'string',
  );
}

/** A tile as a notebook saves it. */
export function bundleOf({
  path,
  span,
  snapshot,
  warnings,
}: Pick<Tile, 'path' | 'span' | 'snapshot' | 'warnings'>): {
  data: JsonObject;
  metadata: JsonObject;
} {
  const { text = path, png, html, width, height } = snapshot ?? {};
  return {
    data: {
      [OUTPUT_MIME_TYPE]: {
        path,
        ...(span !== 'full' && { span }),
        ...(warnings?.value.length && { warnings: [...warnings.value] }),
      },
      ...(png && { 'image/png': png }),
      ...(html && { 'text/html': html }),
      'text/plain': text,
    },
    metadata: png
      ? { 'image/png': { alt: text, ...(width && height ? { width, height } : {}) } }
      : {},
  };
}
