import { formatCount, toCell } from '../../scales';
import { range, type Table } from '../../table';
import { unwatched } from '../../table/deferred';
import type { Attribute, MapLayer } from '../layers';
import { cached } from '../layers/attribute';
import { fadedColors } from '../layers/colors';
import type { RemoteRows } from '../layers/kernel/remote-rows';
import { pointTest, selectRows, type Clause, type Selection } from '../selection';
import { columnsOf } from '../../table/relational/select';
import type { Warp } from './warp';

/** Keys are saved in the notebook, so an area that would need more is refused. */
const MAX_KEYS = 10_000;
/** The kernel tests each row against every edge. */
const MAX_CORNERS = 120;
const FADED = 0.15;

export const isSelectable = ({ hasRows, parts: { props } }: MapLayer): boolean =>
  hasRows && props.pickable !== false && props.visible !== false;

/** A column that tells the rows apart, or else every plain column together. */
function keyColumns(table: Table): string[] {
  return cached(table, table, 'key columns', () => {
    const plain = table.columns.filter(
      ({ kind }) => !/^(geometry|list|struct|binary|null)$/.test(kind),
    );
    const isUnique = (column: (typeof plain)[number]): boolean => {
      const seen = new Set<unknown>();
      for (const value of column.values()) if (seen.size === seen.add(value).size) return false;
      return true;
    };
    const names = plain.filter(({ kind }) => /^(text|category|integer)$/.test(kind));
    // A count can be unique by chance, so ids and names go first.
    const rank = ({ name, kind }: (typeof plain)[number]): number =>
      /(^|_)id$/i.test(name) ? 0 : kind === 'integer' ? 2 : 1;
    const key = names.sort((a, b) => rank(a) - rank(b)).find(isUnique);
    return (key ? [key] : plain.length > 0 ? plain : table.columns).map(({ name }) => name);
  });
}

const tooMany = (): Error =>
  new Error(
    `That is more than ${formatCount(MAX_KEYS)} rows to name one by one. Give the layer its positions as columns of numbers, leave "selectBy" empty, and keep within one inset.`,
  );

function clauseFor({ parts }: MapLayer, rows: Iterable<number>): Clause {
  const { table, selectBy, excerpt, place } = parts;
  // What tells the rows of one view apart may not do so among all.
  const columns = selectBy ? [selectBy] : excerpt && place ? [...place] : keyColumns(table);
  const keyOf = (row: number) => columns.map((name) => toCell(table.column(name).get(row)));
  const keys = [
    ...new Map(Array.from(rows, keyOf).map((key) => [JSON.stringify(key), key])).values(),
  ];
  if (keys.length > MAX_KEYS) throw tooMany();
  return columns.length === 1
    ? { type: 'values', column: columns[0], values: keys.flat() }
    : { type: 'rows', columns, keys };
}

const keysOf = (clause: Clause): unknown[] =>
  clause.type === 'values' ? clause.values : clause.type === 'rows' ? clause.keys : [];

/** A click picks a row, or lets go of the only one picked. With `adding` it toggles it among others. */
export function pickRow(
  layer: MapLayer,
  row: number,
  [before]: Selection,
  adding: boolean,
): Selection {
  const clause = clauseFor(layer, [row]);
  const isAlike = before?.type === clause.type && `${columnsOf(before)}` === `${columnsOf(clause)}`;
  const [key] = keysOf(clause);
  const earlier = isAlike ? keysOf(before) : [];
  const others = earlier.filter((other) => JSON.stringify(other) !== JSON.stringify(key));
  const wasPicked = others.length < earlier.length;
  if (wasPicked && others.length === 0) return [];
  const keys = !adding ? [key] : wasPicked ? others : [...others, key];
  return [{ ...clause, [clause.type === 'values' ? 'values' : 'keys']: keys }];
}

function rowsInside({ parts }: MapLayer, polygon: [number, number][]): Set<number> {
  const { shapes, attributes } = parts;
  const contains = pointTest(polygon);
  const rows = new Set<number>();
  const { value = [] } = attributes.getPosition ?? attributes.getSourcePosition ?? {};
  for (let at = 0; at < value.length; at += 3)
    if (contains(value[at], value[at + 1])) rows.add(at / 3);
  for (const { items, rows: owners } of shapes ? [shapes.points, shapes.lines, shapes.rings] : []) {
    items.forEach((flat, piece) => {
      for (let at = 0; at < flat.length; at += shapes?.size ?? 3)
        if (contains(flat[at], flat[at + 1])) rows.add(owners[piece]);
    });
  }
  return rows;
}

async function pickInKernel(
  layer: MapLayer,
  remote: RemoteRows,
  drawn: [number, number][],
  warp?: Warp,
): Promise<Clause> {
  const stride = Math.ceil(drawn.length / MAX_CORNERS);
  const outline = drawn.filter((_, at) => at % stride === 0);
  const polygon = warp ? warp.areaOf(outline) : outline;
  if (!polygon) throw new Error('Keep the area within one inset, or clear of them all.');
  const area: Clause = { type: 'area', columns: [...remote.source.place], polygon };
  const { selectBy } = layer.parts;
  if (!selectBy) return area;
  const step = { kind: 'select', clauses: [area] } as const;
  const table = await remote.valuesAfter(step, selectBy, MAX_KEYS, unwatched());
  if (!table) throw tooMany();
  return clauseFor(layer.with({ table }), range(0, table.numRows));
}

/** The area itself where the layer's columns say where rows are; otherwise the rows now inside it. */
export async function pickArea(
  layer: MapLayer,
  drawn: [number, number][],
  warp?: Warp,
): Promise<Selection> {
  const { table, place, selectBy, remote } = layer.parts;
  if (remote) return [await pickInKernel(layer, remote, drawn, warp)];
  const polygon = warp ? warp.areaOf(drawn) : drawn;
  if (!place || !polygon) return [clauseFor(layer, rowsInside(layer, drawn))];
  const area: Clause = { type: 'area', columns: [...place], polygon };
  return [selectBy ? clauseFor(layer, await selectRows(table, [area])) : area];
}

/** The layer with the rows outside a selection faded, if it has the selection's columns. */
export async function fadeUnselected(layer: MapLayer, selection: Selection): Promise<MapLayer> {
  const { table, attributes, props, json, remote } = layer.parts;
  if (remote) {
    const faded =
      selection.length > 0 ? remote.withDots((dots) => fadeUnselected(dots, selection)) : remote;
    return faded === remote ? layer : layer.with({ remote: faded });
  }
  const applies = selection.flatMap(columnsOf).every((name) => table.find(name));
  if (selection.length === 0 || !isSelectable(layer) || !applies || json) return layer;
  const selected = await selectRows(table, selection);
  const faded: Record<string, Attribute> = {};
  for (const name of Object.keys({ ...props, ...attributes })) {
    if (!/^get\w*Color$/.test(name)) continue;
    let next = 0;
    faded[name] = fadedColors(layer.parts, name, (row) =>
      row === selected[next] ? (next++, 1) : FADED,
    );
  }
  return layer.with({ attributes: { ...attributes, ...faded } });
}
