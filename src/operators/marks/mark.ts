import type * as PlotLibrary from '@observablehq/plot';
import type { Category, Cell, Fit, Legend, NumberColors, Palette, Span } from '../../scales';
import type { Table } from '../../table';
import type { Frame, MarkSettings } from './fields';

export type Plot = typeof PlotLibrary;
export type Side = 'x' | 'y';

interface Labelled {
  readonly label: string;
  /** The column that a selection along this axis is of. An axis of counts has none. */
  readonly column?: string;
}

export interface BandAxis extends Labelled {
  readonly type: 'band';
  readonly categories: readonly Category[];
  /** A reader can tell the labels that are left out from their neighbours. */
  readonly isSequence?: boolean;
}

export interface RulerAxis extends Labelled, Span {
  readonly type: 'linear' | 'utc';
  /** Its column's least and greatest values, which a brush to its ends takes in. */
  readonly extent?: readonly [number, number];
  /** Pixels to keep free within its ends, for the radius of dots. */
  readonly inset?: number;
  /** Values are written at the ends of its shapes. */
  readonly hasLabels?: boolean;
}

export type Axis = BandAxis | RulerAxis;

/** A legend. Where its entries are a column's categories, a click picks one. */
export type Key = Legend & {
  readonly column?: string;
  readonly cells?: readonly (Cell | undefined)[];
};

/** Whether the chart's own selection includes a category, so that the others can be faded. */
export type IsPicked = (column: string, cell: Cell | undefined) => boolean;

/** What is known only once the chart has a width. */
export interface Placement {
  /** x and y have changed places. */
  readonly isTurned?: boolean;
  /** Where bars start: 0, or the low end of a log scale. */
  readonly base?: number;
  /** The order of the categories on x, which another mark may have set. */
  readonly bands?: readonly Category[];
}

/** One layer of a chart, already reduced to few enough shapes to draw. */
export interface Mark {
  /** Such as "Histogram of mag". */
  readonly description: string;
  readonly rowCount: number;
  readonly x: Axis;
  readonly y: Axis;
  readonly keys: readonly Key[];
  readonly facet?: BandAxis;
  /** It can lie on its side, to make room for long labels. */
  readonly canTurn?: boolean;
  /** How many of its shapes stand side by side in a band. */
  readonly slots?: number;
  /** Its cells fill the space between the axes. */
  readonly isGrid?: boolean;
  /** What was binned or left out. The chart shows these. */
  readonly notes: readonly string[];
  draw(plot: Plot, isPicked: IsPicked, placement?: Placement): PlotLibrary.Markish[];
}

/** What every kind of mark is made from. */
export interface MarkInputs extends MarkSettings, Frame {
  readonly data: Table;
  /** Sets the bins, categories and axes. It has the rows of `data` unless the unfiltered table was given. */
  readonly all: Table;
  /** `all` is another table than `data`. */
  readonly hasBackdrop?: boolean;
  readonly fits: Readonly<Record<Side, Fit>>;
  /** Those of `colorField`. A heatmap has none for numbers, since it colours their aggregates. */
  readonly colors?: { readonly palette: Palette } | NumberColors;
}
