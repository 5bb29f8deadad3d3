import { parseExpressionAt } from 'acorn';
import { LIMITS, nestingDepth } from '../../../document';
import { Table, featuresOf, isRow, parseJson } from '../../../table';
import { toDegrees } from './degrees';
import type { Format, ReadOptions, Reading, Report } from './options';
import { choosePart } from './part';

/** Rows, GeoJSON and TopoJSON give tables, unless plain "json" is what the user asked for. */
export async function readJson(
  text: string,
  format: Format,
  options: ReadOptions,
  report: Reading,
) {
  if (nestingDepth(text) > LIMITS.valueDepth) {
    throw new Error(`JSON may nest at most ${LIMITS.valueDepth} levels deep.`);
  }
  const value = parseDocument(text, format, options, report);
  if (options.format === 'json') return value;
  if (isRow(value) && value.type === 'Topology') return readTopology(value, options, report);
  if (featuresOf(value)) {
    const { crs } = value as { crs?: { properties?: { name?: string; code?: number } } };
    const { name, code = '' } = crs?.properties ?? {};
    return toDegrees(Table.from(value), 'geometry', name ?? String(code), report);
  }
  if (format === 'geojson' || format === 'topojson')
    throw new Error(`This is JSON, but not ${format}.`);
  if (isRow(value) && !options.part)
    report.offer?.(
      Object.keys(value)
        .slice(0, 200)
        .map((key) => (report.within ?? '') + key),
    );
  const rows =
    options.part && isRow(value)
      ? value[choosePart('key', Object.keys(value), options.part, report)]
      : value;
  return Array.isArray(rows) && rows.length > 0 && rows.every(isRow) ? Table.fromRows(rows) : rows;
}

/** Python writes NaN and Infinity, which JSON lacks. */
function parseLoosely(text: string, report: Report): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    const strict = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\b(NaN|Infinity)\b/g, (token, word) =>
      word ? (word === 'NaN' ? 'null' : '1e999') : token,
    );
    if (strict === text) throw error;
    report.note('NaN is read as missing.');
    return parseJson(strict);
  }
}

function parseDocument(
  text: string,
  format: Format,
  options: ReadOptions,
  report: Report,
): unknown {
  const isLines =
    format === 'jsonl'
      ? !/^\s*\[\s*\{/.test(text)
      : /^\s*\{.*\}[ \t]*[\r\n]\s*\{/.test(text) || text[0] === '\x1e';
  if (isLines) return parseLines(text, options, report);
  if (text.trim() === '') throw new Error('The file is empty.');
  try {
    return parseLoosely(text, report);
  } catch (cause) {
    const { message } = cause as Error;
    let position = Number(/position (\d+)/.exec(message)?.[1] ?? text.length);
    try {
      // Engines give a position for only some errors.
      if (position === text.length) parseExpressionAt(text, 0, { ecmaVersion: 'latest' });
    } catch (located) {
      position = (located as { pos: number }).pos;
    }
    // What is valid JavaScript but not JSON is mostly a comment or a comma before a bracket.
    if (position === text.length) {
      const marks = [...text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|(,\s*[\]}]|['/])/g)];
      position = marks.find((mark) => mark[1])?.index ?? position;
    }
    const line = text.slice(0, position).split(/\r\n?|\n/).length;
    throw new Error(
      `This is not valid JSON. Line ${line}: ${message.replace(/ in JSON at.*|, (\.\.\.)?"[^]*/, '')}`,
      { cause },
    );
  }
}

function parseLines(text: string, { skipBadRows }: ReadOptions, report: Report): unknown[] {
  const skipped: number[] = [];
  const values = text.split(/\r*\n|\r/).flatMap((line, n) => {
    const record = line.replace('\x1e', '').trim();
    try {
      return record ? [parseLoosely(record, report)] : [];
    } catch (cause) {
      if (!skipBadRows)
        throw new Error(`Line ${n + 1} is not valid JSON. Fix it, or turn on "skipBadRows".`, {
          cause,
        });
      skipped.push(n + 1);
      return [];
    }
  });
  if (skipped.length > 0)
    report.warn(
      `Broken rows that were skipped: ${skipped.length}, the first on line ${skipped[0]}.`,
    );
  return values;
}

async function readTopology(
  topology: Record<string, unknown>,
  { part }: ReadOptions,
  report: Reading,
) {
  const { feature } = await import('topojson-client');
  const name = choosePart('object', Object.keys(topology.objects ?? {}), part, report);
  return toDegrees(Table.from(feature(topology as never, name)), 'geometry', undefined, report);
}
