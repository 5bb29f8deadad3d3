// The parts that all kinds of mark have in common: axes, series by colour, facets and measures.
import type { ChannelValue } from '@observablehq/plot';
import {
  categoriesOf,
  binsOf,
  extentOf,
  isTemporal,
  requireNumbers,
  requireNumeric,
  type Bins,
  type Categories,
  type Category,
  type Dimension,
  rowCountOf,
  weightsOf,
} from '../../scales';
import type { Column, Table } from '../../table';
import { Groups, type Aggregate, type Cell } from './groups';
import { formatCount, type Axis, type ColorScale, type IsPicked, type MarkInputs } from './mark';

const MAX_COLORS = 10;
const MAX_FACETS = 8;
const MAX_BANDS = 60;
const FADED = 0.25;

/** A dimension together with the column that it is of. */
export interface Channel<D extends Dimension = Dimension> {
  readonly field: string;
  readonly dimension: D;
}

/** A shape's place in the chart's series and facets. */
export interface Placed {
  readonly series?: Category;
  readonly facet?: Category;
}

/** Collects what one mark needs to say while it is made. */
export class Encoder {
  readonly notes: string[] = [];
  readonly series?: Channel<Categories>;
  readonly facets?: Channel<Categories>;
  private omitsCategories = false;

  constructor(
    readonly inputs: MarkInputs,
    { series = true } = {},
  ) {
    const { colorField, facetField } = inputs;
    if (series && colorField) this.series = this.categories(colorField, MAX_COLORS, true);
    if (facetField) this.facets = this.categories(facetField, MAX_FACETS, true);
  }

  /** The column for a role that the mark cannot do without. */
  column(input: 'xField' | 'yField', table: Table = this.inputs.all): Column {
    if (!this.inputs[input]) throw new Error(`Choose a column for "${input}".`);
    return table.column(this.inputs[input]);
  }

  categories(field: string, most = MAX_BANDS, gather = false): Channel<Categories> {
    const dimension = categoriesOf(this.inputs.all.column(field), most, { gather });
    if (dimension.distinct > most) {
      this.omitsCategories ||= !gather;
      const shown = `The ${gather ? most - 1 : most} commonest of ${formatCount(dimension.distinct)} values of ${field} are shown`;
      this.notes.push(gather ? `${shown}; the rest are (other).` : `${shown}.`);
    }
    return { field, dimension };
  }

  bins(column: Column, count: number): Channel<Bins> {
    requireNumeric(column, 'This axis');
    return { field: column.name, dimension: binsOf(this.inputs.d3, column, count) };
  }

  /** Groups rows by series, facet and then `channels`, whose codes therefore start at 2. */
  group(channels: readonly Channel[], table: Table = this.inputs.data): Groups {
    const groupings = [this.series, this.facets, ...channels].map(
      (channel) => channel && { dimension: channel.dimension, column: table.column(channel.field) },
    );
    return new Groups(groupings, table.numRows, weightsOf(table));
  }

  place([series, facet]: Cell['codes']): Placed {
    return {
      series: this.series?.dimension.categories[series],
      facet: this.facets?.dimension.categories[facet],
    };
  }

  /** What a bar's length or a cell's colour stands for. Without a column it is the count of rows. */
  measure(
    field: string,
    usual: Aggregate,
  ): { label: string; aggregate: Aggregate; of(table: Table): ArrayLike<number> | undefined } {
    const asked = this.inputs.aggregate;
    const aggregate = asked !== 'auto' ? asked : field ? usual : 'count';
    if (aggregate === 'count') return { label: 'count', aggregate, of: () => undefined };
    if (!field)
      throw new Error(
        `The ${aggregate} needs a column of numbers. Choose one, or set "aggregate" to count.`,
      );
    return {
      label: `${aggregate} of ${field}`,
      aggregate,
      of: (table) => requireNumbers(table.column(field), `The ${aggregate}`),
    };
  }

  noteSkipped(used: number): void {
    const skipped = rowCountOf(this.inputs.data) - used;
    if (skipped === 0) return;
    const rows = `${formatCount(skipped)} ${skipped === 1 ? 'row' : 'rows'}`;
    this.notes.push(
      `Not shown: ${rows} with ${this.omitsCategories ? 'a rarer or ' : 'a '}missing value.`,
    );
  }

  /** The parts of a `Mark` that follow from the above. */
  get common(): { rowCount: number; notes: string[]; color?: ColorScale; facet?: Axis } {
    const { series, facets, notes } = this;
    return {
      rowCount: rowCountOf(this.inputs.data),
      notes,
      color: series && {
        label: series.field,
        column: series.field,
        categories: series.dimension.categories,
      },
      facet: facets && bandAxis(facets),
    };
  }

  /** Plot's options for a shape's colour, facet and fading. */
  style<Shape extends Placed>(
    paint: 'fill' | 'stroke',
    isPicked: IsPicked,
    alsoPicked: (shape: Shape) => boolean = () => true,
    opacity = 1,
  ): Record<string, ChannelValue | { value: ChannelValue; scale: null }> {
    const { series, facets } = this;
    const picked = (shape: Shape): boolean =>
      alsoPicked(shape) && (!series || isPicked(series.field, shape.series?.cell));
    return {
      [paint]: series ? (shape: Shape) => shape.series?.label : this.inputs.color,
      [`${paint}Opacity`]: {
        value: (shape: Shape) => opacity * (picked(shape) ? 1 : FADED),
        scale: null,
      },
      ...(facets && { fx: (shape: Shape) => shape.facet?.label }),
    };
  }

  /** A tip's text: these lines, then the shape's series. */
  tip(shape: Placed, lines: Record<string, unknown>): string {
    const all = { ...lines, ...(this.series && { [this.series.field]: shape.series?.label }) };
    return Object.entries(all)
      .map(([name, value]) => `${name}: ${formatValue(value)}`)
      .join('\n');
  }
}

export function bandAxis(
  { field, dimension }: Channel<Categories>,
  categories = dimension.categories,
): Axis {
  return { label: field, type: 'band', column: field, categories };
}

export function continuousAxis(
  column: Column,
  domain: readonly [number, number] = extentOf(column),
): Axis {
  return {
    label: column.name,
    type: isTemporal(column) ? 'utc' : 'linear',
    column: column.name,
    domain,
  };
}

export function binnedAxis(column: Column, { dimension: { edges } }: Channel<Bins>): Axis {
  return continuousAxis(column, [edges[0], edges[edges.length - 1]]);
}

/** Turns a column's numbers back into what they stand for. */
export function valueIn(column: Column): (value: number) => number | Date {
  return isTemporal(column) ? (value) => new Date(value) : (value) => value;
}

// Making a format takes far longer than using one.
const WHOLE = new Intl.NumberFormat('en-US');
const ROUNDED = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 6 });

export function formatValue(value: unknown): string {
  if (value instanceof Date) return value.toISOString().replace(/T00:00:00\.000Z$|\.000(?=Z$)/, '');
  if (typeof value !== 'number') return String(value);
  return (Number.isInteger(value) ? WHOLE : ROUNDED).format(value);
}

export const formatRange = (from: unknown, to: unknown): string =>
  `${formatValue(from)} to ${formatValue(to)}`;

/** How the unfiltered table is drawn behind the filtered one. */
export const BACKDROP = { fill: 'currentColor', fillOpacity: 0.13 };
