import { didYouMean } from '../../document';
import { inSlices, isAccessor, type RunContext } from '../../engine';
import {
  coordinateColumns,
  formatCount,
  pairColumn,
  pairReader,
  shapeColumn,
  spellsPairs,
} from '../../scales';
import { range, type Column, type Table } from '../../table';
import type { DeferredTable } from '../../table/deferred';
import { cached, cachedWhenDone, type Points, type Positions } from './attribute';
import { Extent, type Bounds } from './extent';
import { positionsOf, wrapped } from './positions';
import { isColumnBinding, isColumnsBinding, type ColumnsBinding } from './row-fields';
import { shapeReader, type ShapeOptions, type Shapes } from './shapes';

type Reporter = Pick<RunContext, 'warn' | 'note' | 'signal'>;

const SLICE_SHAPES = 1024;

const named = (table: Table, name: string): string[] =>
  table.columnNames.filter((column) => column.toLowerCase() === name).slice(0, 1);

/** Where a table's rows are, when the layer was not told. */
export function ownPositions(table: Table, input: string): Column | ColumnsBinding {
  const own = cached(table, table, 'own positions', () => {
    const columns = table.geometry ? undefined : coordinateColumns(table);
    return columns ? { columns } : (shapeColumn(table) ?? pairColumn(table));
  });
  if (input === 'getPosition' && own) return own;
  throw new Error(
    `Choose the longitude and latitude columns for "${input}", or connect an Accessor.`,
  );
}

/** A few rows of a table in the kernel, by which to find its places. With none it has just the columns. */
export function glimpseOf({ recipe: { glimpse, sample } }: DeferredTable): Table {
  return glimpse?.columns.length === sample.columns.length ? glimpse : sample;
}

/** The columns that a source of positions or shapes reads as they are, for a selection to name. */
export function placeColumns(source: unknown): string[] | undefined {
  if (isColumnBinding(source)) return [source.column];
  if (isAccessor(source) || Array.isArray(source)) return undefined;
  return 'reader' in (source as object)
    ? [(source as Column).name]
    : isColumnsBinding(source)
      ? source.columns.slice(0, 2)
      : undefined;
}

export const strayHint = (stray: readonly number[]): string =>
  `[${stray.join(', ')}] is not a longitude and a latitude: swap the two, or reproject the data to degrees.`;

/** Says how many rows are left out, and fails if that is all of them. */
function reportSkipped(
  table: Table,
  drawn: number,
  { stray }: Extent,
  what: { noun: string; source: unknown; fix: string },
  context: Reporter,
): void {
  if (drawn === table.numRows) return;
  const example = stray && strayHint(stray);
  if (drawn === 0) {
    const read = isAccessor(what.source) ? what.source.columns : undefined;
    const unknown = read?.find((name) => !table.find(name));
    const misspelling =
      unknown && `There is no column "${unknown}".${didYouMean(unknown, table.columnNames)}`;
    throw new Error(`No row has a ${what.noun}. ${example ?? misspelling ?? what.fix}`);
  }
  const [skipped, all] = [table.numRows - drawn, table.numRows].map(formatCount);
  context.warn(
    `Rows with no usable ${what.noun} are not drawn: ${skipped} of ${all}. ${example ?? ''}`.trim(),
  );
}

/** The points' extent and, if some have no place, the rows of the others. */
export async function survey(points: Points, inDegrees: boolean, signal: AbortSignal) {
  const { xs, ys, rows, stride } = points;
  const extent = new Extent(inDegrees);
  let drawable: Uint32Array | undefined;
  let count = 0;
  await inSlices(points.count, signal, (from, to) => {
    if (!drawable && extent.addPoints(points, from, to)) return void (count = to);
    if (!drawable) (drawable = new Uint32Array(points.count)).set(range(0, from));
    for (let row = from; row < to; row++) {
      const at = (rows ? rows[row] : row) * stride;
      if (extent.add(xs[at], ys[at])) drawable[count++] = row;
    }
  });
  return { extent, count, drawable: count < points.count ? drawable?.slice(0, count) : undefined };
}

const surveyed = (table: Table, positions: Positions, inDegrees: boolean, signal: AbortSignal) =>
  cachedWhenDone(table, positions, `survey ${inDegrees}`, () =>
    survey(positions.points, inDegrees, signal),
  );

/** Leaves out the rows that have no position, and says so. */
export async function placeRows(
  data: Table,
  source: unknown,
  input: string,
  inDegrees: boolean,
  context: Reporter,
): Promise<{ table: Table; bounds?: Bounds }> {
  if (Array.isArray(source))
    return { table: data, bounds: [source[0], source[1], source[0], source[1]] };
  const positions = await positionsOf(data, source as ColumnsBinding, input, context.signal);
  const { extent, count, drawable } = await surveyed(data, positions, inDegrees, context.signal);
  const [name] = isColumnsBinding(source) ? [] : (placeColumns(source) ?? []);
  if (name !== undefined && spellsPairs(data.column(name)))
    context.note(
      `"${name}" is read as ${pairReader(data.column(name)).isLatitudeFirst ? 'latitude, longitude' : 'longitude, latitude'}.`,
    );
  const hasShapes =
    count < data.numRows && shapeColumn(data) && !isAccessor(source) && !isColumnsBinding(source);
  const fix = hasShapes
    ? 'For lines, polygons or multi-points, use a GeoJSON Layer.'
    : `"${input}" must give [longitude, latitude].`;
  reportSkipped(data, count, extent, { noun: 'position', source, fix }, context);
  const table = drawable ? cached(data, drawable, 'drawable', () => data.take(drawable)) : data;
  if (extent.overhang === 0) return { table, bounds: extent.bounds };
  const within = await placedPositions(table, source, input, inDegrees, context.signal);
  return {
    table,
    bounds: (await surveyed(table, within, inDegrees, context.signal)).extent.bounds,
  };
}

/** The positions to draw, of rows that all have one. */
export async function placedPositions(
  table: Table,
  source: unknown,
  input: string,
  inDegrees: boolean,
  signal: AbortSignal,
): Promise<Positions> {
  const positions = await positionsOf(table, source as ColumnsBinding, input, signal);
  const { extent } = await surveyed(table, positions, inDegrees, signal);
  return extent.overhang > 0
    ? cached(table, positions, 'wrapped', () => wrapped(positions))
    : positions;
}

export interface ShapeDeclaration {
  kinds: ShapeOptions['kinds'];
  /** What a row must have, for messages. */
  noun: string;
  /** The names of columns to use when the layer is not told, in lower case. */
  columns?: string[];
  loadDecoder?(): Promise<NonNullable<ShapeOptions['decode']>>;
}

export function ownShapes(table: Table, input: string, declared: ShapeDeclaration): Column {
  const [name] = (declared.columns ?? []).flatMap((column) => named(table, column));
  if (table.geometry && !declared.loadDecoder) return table.geometry;
  const column =
    name === undefined ? !declared.loadDecoder && shapeColumn(table) : table.column(name);
  if (column) return column;
  throw new Error(
    `Choose the column that holds each row's ${declared.noun} for "${input}", or connect an Accessor.`,
  );
}

export async function placeShapes(
  table: Table,
  source: unknown,
  input: string,
  { kinds, noun, loadDecoder, inDegrees }: ShapeDeclaration & { inDegrees: boolean },
  context: Reporter,
): Promise<Shapes> {
  const decode = await loadDecoder?.();
  const from = isColumnBinding(source) ? table.column(source.column) : (source as Column);
  const shapes = await cachedWhenDone(
    table,
    from,
    `shapes ${noun} ${kinds} ${inDegrees}`,
    async () => {
      const [found, read] = shapeReader(table, from, { kinds, inDegrees, decode });
      await inSlices(table.numRows, context.signal, read, SLICE_SHAPES);
      return found;
    },
  );
  const fix = `Check what "${input}" gives${loadDecoder ? '' : ': geometries, WKT, WKB or lists of positions'}.`;
  reportSkipped(table, shapes.drawn, shapes.extent, { noun, source, fix }, context);
  return shapes;
}
