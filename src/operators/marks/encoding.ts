// The parts that all kinds of mark have in common: series by colour, facets, measures and notes.
import type { ChannelValue } from '@observablehq/plot';
import {
  categoriesOf,
  countOf,
  formatCount,
  formatTime,
  formatValue,
  Groups,
  isContinuous,
  MISSING_COLOR,
  MISSING_LABEL,
  numberColors,
  requireNumbers,
  rowCountOf,
  spreadOf,
  tally,
  weightsOf,
  type Aggregate,
  type Categories,
  type Category,
  type Dimension,
  type Reduced,
} from '../../scales';
import type { Column, Table } from '../../table';
import { zoneOf } from '../../table/zones';
import type { IsPicked, Key, Mark, MarkInputs, Side } from './mark';

export const USUAL_COLORS = 12;
/** Up to this many categories, more colours mislead less than gathering would. */
const MAX_COLORS = 20;
const MAX_FACETS = 8;
const CLASSES = 5;
const FADED = 0.25;
const MAX_KEPT = 16;

const reduced = new WeakMap<Table, Map<string, Reduced[]>>();

/** A dimension together with the column that it is of. */
export interface Channel<D extends Dimension = Dimension> {
  readonly field: string;
  readonly dimension: D;
}

type Series = Category & { readonly color: string };

/** A shape's place in the chart's series and facets. */
export interface Placed {
  readonly series?: Series;
  readonly facet?: Category;
}

/** What a bar's length or a cell's colour stands for. */
export interface Measure {
  readonly label: string;
  readonly aggregate: Aggregate;
  /** Parts add up to their whole. */
  readonly isAdditive: boolean;
  of(table: Table): ArrayLike<number> | undefined;
}

/** A value for each shape, which goes through no scale. */
export const literal = <Shape>(value: (shape: Shape) => unknown) => ({ value, scale: null });

/** As `categoriesOf`, with times as their zone's clocks show them. */
export function labelledCategories(...given: Parameters<typeof categoriesOf>): Categories {
  const [dimension, zone] = [categoriesOf(...given), zoneOf(given[0])];
  if (given[0].kind !== 'timestamp') return dimension;
  const local = dimension.categories.map(({ cell, label }) => ({
    cell,
    label: typeof cell === 'string' ? formatTime(Date.parse(cell), zone) : label,
  }));
  const isRepeated = new Set(local.map(({ label }) => label)).size < local.length;
  return isRepeated ? dimension : { ...dimension, categories: local };
}

/** Collects what one mark needs to say while it is made. */
export class Encoder {
  readonly notes: string[] = [];
  readonly series?: Channel & { readonly all: readonly Series[] };
  readonly facets?: Channel<Categories>;
  /** The columns whose rows are drawn only within a range. */
  readonly ranges = new Map<string, (table: Table) => (row: number) => boolean>();
  omitsCategories = false;
  /** Shapes may reach past an end that the user chose. */
  clips = false;

  constructor(
    readonly inputs: MarkInputs,
    { series = true } = {},
  ) {
    const { colorField, facetField, all } = inputs;
    if (series && colorField) this.series = this.seriesOf(all.column(colorField));
    if (facetField)
      this.facets = { field: facetField, dimension: this.gathered(facetField, MAX_FACETS) };
  }

  /** The column for a role that the mark cannot do without. */
  column(side: Side): Column {
    const input = `${side}Field` as const;
    if (!this.inputs[input]) throw new Error(`Choose a column for "${input}".`);
    return this.inputs.all.column(this.inputs[input]);
  }

  /** Groups rows by series, facet and then `channels`, whose codes therefore start at 2. */
  group(channels: readonly Channel[], table: Table = this.inputs.data): Groups {
    const groupings = [this.series, this.facets, ...channels].map(
      (channel) => channel && { dimension: channel.dimension, column: table.column(channel.field) },
    );
    return new Groups(groupings, table.numRows, weightsOf(table));
  }

  /** The measure of each group. It notes the rows that were left out. */
  reduce(channels: readonly Channel[], measure: Measure) {
    const { cells, used } = this.group(channels).reduce(
      measure.aggregate,
      measure.of(this.inputs.data),
    );
    this.noteSkipped(used);
    return cells.map((cell) => ({ ...cell, ...this.place(cell.codes) }));
  }

  /** The same of the unfiltered table. It is kept, since a gesture leaves that table as it is. */
  reduceAll(channel: Channel, measure: Measure) {
    const { all } = this.inputs;
    const settings = { ...this.inputs, data: undefined, all: undefined, colors: undefined };
    const key = JSON.stringify([channel.field, channel.dimension, measure.label, settings]);
    const known = reduced.get(all) ?? new Map<string, Reduced[]>();
    const cells =
      known.get(key) ?? this.group([channel], all).reduce(measure.aggregate, measure.of(all)).cells;
    if (!known.has(key)) reduced.set(all, new Map([...known].slice(1 - MAX_KEPT)).set(key, cells));
    return cells.map((cell) => ({ ...cell, ...this.place(cell.codes) }));
  }

  place([series, facet]: Reduced['codes']): Placed {
    return { series: this.series?.all[series], facet: this.facets?.dimension.categories[facet] };
  }

  /** Without a column it is the count of rows. */
  measure(field: string, usual: Aggregate): Measure {
    const asked = this.inputs.aggregate;
    const aggregate = asked !== 'auto' ? asked : field ? usual : 'count';
    if (aggregate === 'count')
      return { label: 'count', aggregate, isAdditive: true, of: () => undefined };
    if (!field)
      throw new Error(
        `The ${aggregate} needs a column of numbers. Choose one, or set "aggregate" to count.`,
      );
    return {
      label: `${aggregate} of ${field}`,
      aggregate,
      isAdditive: aggregate === 'sum',
      of: (table) => requireNumbers(table.column(field), `The ${aggregate}`),
    };
  }

  noteSkipped(used: number): void {
    const { data } = this.inputs;
    const tests = [...this.ranges.values()].map((isOutside) => isOutside(data));
    const weights = weightsOf(data)?.rows;
    let outside = 0;
    for (let row = 0; tests.length > 0 && row < data.numRows; row++)
      if (tests.some((isOutside) => isOutside(row))) outside += weights?.[row] ?? 1;
    const missing = rowCountOf(data) - used - outside;
    const reasons = [
      outside > 0 &&
        `${countOf(outside, 'row')} with ${[...this.ranges.keys()].join(' or ')} beyond the axis`,
      missing > 0 &&
        `${countOf(missing, 'row')} with ${this.omitsCategories ? 'another or ' : ''}a missing value`,
    ].filter(Boolean);
    if (reasons.length > 0) this.notes.push(`Not shown: ${reasons.join(', and ')}.`);
    if (rowCountOf(data) === 0) this.notes.push('There are no rows.');
  }

  /** The parts of a `Mark` that follow from the above. */
  common(...keys: (Key | undefined)[]): Pick<Mark, 'rowCount' | 'notes' | 'keys' | 'facet'> {
    const { series, facets, notes } = this;
    const own: Key | undefined = series && {
      kind: 'swatches',
      title: series.field,
      column: series.field,
      entries: series.all,
      cells: series.all.map(({ cell }) => cell),
    };
    return {
      rowCount: rowCountOf(this.inputs.data),
      notes,
      keys: [own, ...keys].filter((key) => key !== undefined),
      facet: facets && {
        type: 'band',
        label: facets.field,
        categories: facets.dimension.categories,
      },
    };
  }

  /** Plot's options that put a shape in its facet, and within the axes. */
  get frame(): { fx?: ChannelValue; clip: boolean } {
    return { clip: this.clips, ...(this.facets && { fx: (shape: Placed) => shape.facet?.label }) };
  }

  /** Plot's options for a shape's colour, facet and fading. */
  style<Shape extends Placed>(
    paint: 'fill' | 'stroke',
    isPicked: IsPicked,
    opacityOf: (shape: Shape) => number = () => 1,
  ) {
    const { series } = this;
    return {
      ...this.frame,
      [paint]: series ? literal((shape: Shape) => shape.series?.color) : this.inputs.color,
      [`${paint}Opacity`]: literal(
        (shape: Shape) =>
          opacityOf(shape) * fading(!series || isPicked(series.field, shape.series?.cell)),
      ),
    };
  }

  /** A tip's text: the shape's series, then these lines. */
  tip(shape: Placed, lines: Record<string, unknown>): string {
    const all = { ...(this.series && { [this.series.field]: shape.series?.label }), ...lines };
    return Object.entries(all)
      .map(([name, value]) => `${name}: ${formatValue(value)}`)
      .join('\n');
  }

  private gathered(field: string, most: number): Categories {
    const dimension = labelledCategories(this.inputs.all.column(field), most, { gather: true });
    if (dimension.distinct > most)
      this.notes.push(
        `The ${most - 1} commonest of ${formatCount(dimension.distinct)} values of ${field} are shown; the rest are (other).`,
      );
    return dimension;
  }

  private seriesOf(column: Column): Encoder['series'] {
    const { colors, colorScale } = this.inputs;
    const field = column.name;
    if (colors && 'palette' in colors) {
      const dimension = this.gathered(
        field,
        tally(column).cells.length > MAX_COLORS ? USUAL_COLORS : MAX_COLORS,
      );
      const all = dimension.categories.map((one) => ({ ...one, color: colors.palette(one.cell) }));
      return { field, dimension, all };
    }
    // Shapes that stack or join need few colours, so amounts are cut into classes.
    const { scale, breaks, classes = CLASSES } = colorScale;
    const options = {
      ...colorScale,
      classes,
      scale: breaks || scale !== 'quantize' ? undefined : scale,
    };
    const { legend, indexOf } = numberColors(field, spreadOf(column), options);
    const all: Series[] = legend.kind === 'swatches' ? [...legend.entries] : [];
    const missing = all.length;
    if (!Array.from(column.numbers()).every(Number.isFinite))
      all.push({ label: MISSING_LABEL, cell: null, color: MISSING_COLOR });
    const code = (source: Column): Int32Array =>
      Int32Array.from(source.numbers(), (value) =>
        Number.isFinite(value) ? indexOf(value) : missing,
      );
    return { field, dimension: { size: missing + 1, code }, all };
  }
}

export const fading = (isPicked: boolean): number => (isPicked ? 1 : FADED);

const fewNumbers = new WeakMap<Column, number[]>();

/** The column's own values in order, unless there are more than `most`. */
export function distinctNumbers(column: Column, most: number): number[] | undefined {
  if (!isContinuous(column) || weightsOf(column)?.blurred.includes(column.name)) return undefined;
  const known = fewNumbers.get(column);
  if (known) return known.length > most ? undefined : known;
  const values = column.numbers();
  const found = new Set<number>();
  for (let row = 0; row < values.length && found.size <= most; row++) {
    if (Number.isFinite(values[row])) found.add(values[row]);
  }
  if (found.size > most) return undefined;
  fewNumbers.set(
    column,
    [...found].sort((a, b) => a - b),
  );
  return fewNumbers.get(column);
}
