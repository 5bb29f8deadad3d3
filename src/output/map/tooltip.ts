import type { PickingInfo } from '@deck.gl/core';
import { format } from 'd3-format';
import type { MapLayer, Props } from '../../operators/layers';
import type { Table } from '../../table';
import { originOf, unwatched } from '../../table/deferred';
import { cellTexts } from '../table/cells';
import { element } from '../view';
import type { Origin } from './layers';
import { toText } from './layers/draft';

const MAX_ENTRIES = 14;
/** The kernel is asked only once the pointer rests. */
const REST_MILLISECONDS = 150;

/** The row that was pointed at. A cell that sums up many rows, or a tile, has none. */
export function rowAt(info: PickingInfo | null): { layer: MapLayer; row: number } | undefined {
  const { source, rows, isAggregate } = (info?.layer?.props ?? {}) as Origin;
  if (!info || info.index < 0 || !source || isAggregate) return undefined;
  const row = rows ? rows[info.index] : info.index;
  return row < source.parts.table.numRows ? { layer: source, row } : undefined;
}

/** A mean has more digits than anyone reads. Five decimals of a degree are about a metre. */
function shortened(text: string): string {
  if (!/^-?\d+\.\d{6,}$/.test(text)) return text;
  const value = Number(text);
  return String(Number(Math.abs(value) < 1 ? value.toPrecision(5) : value.toFixed(5)));
}

const entriesOf = (table: Table, row: number): string[][] =>
  table.columns
    .filter(({ kind }) => kind !== 'geometry')
    .map((column) => {
      const text = cellTexts(column, row, row + 1)[0] ?? 'null';
      return [column.name, column.kind === 'number' ? shortened(text) : text];
    });

/** The columns that the layer's `tooltip` lists, in its formats. */
function chosenEntries(
  { parts: { table, tooltip } }: MapLayer,
  row: number,
): string[][] | undefined {
  if (!tooltip?.length) return undefined;
  return tooltip.map(({ column, format: specifier }) => {
    const value = table.column(column).get(row);
    const isFormatted = specifier && (typeof value === 'number' || typeof value === 'bigint');
    return isFormatted
      ? [column, format(specifier)(Number(value))]
      : (entriesOf(table.select([column]), row)[0] ?? [column, '']);
  });
}

/** A row with the columns that the map did not need, which are still in the kernel. */
async function wholeRow(
  table: Table,
  row: number,
  signal: AbortSignal,
): Promise<string[][] | undefined> {
  const origin = originOf(table, row);
  if (!origin || origin.source.schema.columnNames.every((name) => table.find(name)))
    return undefined;
  const page = await origin.source.page(origin.row, origin.row + 1, unwatched(signal));
  const [known, fetched] = [
    entriesOf(table, row),
    new Map(entriesOf(page, 0) as [string, string][]),
  ];
  // A query that runs again may give its rows in another order.
  const isSameRow = known.every(([name, text]) => (fetched.get(name) ?? text) === text);
  if (origin.source.recipe.origin.isLazy && !isSameRow) return undefined;
  return [...known, ...[...fetched].filter(([name]) => !table.find(name))];
}

function entriesAt(info: PickingInfo): string[][] {
  const found = rowAt(info);
  if (found)
    return chosenEntries(found.layer, found.row) ?? entriesOf(found.layer.parts.table, found.row);
  const {
    properties,
    count,
    colorValue,
    value = colorValue,
    contour,
  } = (info.object ?? {}) as Props;
  const shown = properties ?? {
    count,
    value: value === count ? undefined : value,
    threshold: (contour as Props)?.threshold,
  };
  return Object.entries(shown).flatMap(([name, item]) =>
    item === undefined
      ? []
      : [[name, typeof item === 'number' ? shortened(String(item)) : toText(item)]],
  );
}

/** Shows what is under the pointer, as text. */
export class Tooltip {
  readonly node = Object.assign(element('dl', 'gc-MapTooltip'), { hidden: true });

  private pointed?: {
    layer: MapLayer;
    row: number;
    info: PickingInfo;
    asking: AbortController;
    entries?: string[][];
  };

  hide(): void {
    this.pointed?.asking.abort();
    this.pointed = undefined;
    this.node.hidden = true;
  }

  show(info: PickingInfo): void {
    const found = rowAt(info);
    if (found?.layer !== this.pointed?.layer || found?.row !== this.pointed?.row) {
      this.hide();
      if (found && !found.layer.parts.tooltip?.length)
        this.askForRest({ ...found, info, asking: new AbortController() });
    }
    if (this.pointed) this.pointed.info = info;
    this.fill(this.pointed?.entries ?? entriesAt(info), info);
  }

  private askForRest(pointed: NonNullable<Tooltip['pointed']>): void {
    const { signal } = (this.pointed = pointed).asking;
    setTimeout(async () => {
      if (signal.aborted) return;
      pointed.entries = await wholeRow(pointed.layer.parts.table, pointed.row, signal).catch(
        () => undefined,
      );
      if (pointed.entries && !signal.aborted) this.fill(pointed.entries, pointed.info);
    }, REST_MILLISECONDS);
  }

  private fill(all: string[][], { x, y }: PickingInfo): void {
    const { node } = this;
    const entries = all.slice(0, MAX_ENTRIES);
    const more = all.length - entries.length;
    if (more > 0) entries.push(['…', `${more} more`]);
    node.replaceChildren(
      ...entries.flatMap(([name, text]) => [element('dt', '', name), element('dd', '', text)]),
    );
    node.hidden = entries.length === 0;
    const { clientWidth = 0, clientHeight = 0 } = node.parentElement ?? {};
    node.style.left = `${Math.max(0, x + 14 + node.offsetWidth > clientWidth ? x - 14 - node.offsetWidth : x + 14)}px`;
    node.style.top = `${Math.max(0, Math.min(y + 14, clientHeight - node.offsetHeight))}px`;
  }
}
