import type * as PlotLibrary from '@observablehq/plot';
import type * as D3 from 'd3';
import type { Cell, Category } from '../../scales';
import type { Table } from '../../table';
import type { Aggregate } from './groups';

export type Plot = typeof PlotLibrary;

export interface Axis {
  readonly label: string;
  readonly type: 'linear' | 'utc' | 'band';
  /** The column that a selection along this axis is of. An axis of counts has none. */
  readonly column?: string;
  readonly domain?: readonly [number, number];
  readonly categories?: readonly Category[];
}

export type ColorScale =
  | { readonly label: string; readonly column: string; readonly categories: readonly Category[] }
  | {
      readonly label: string;
      readonly domain: readonly [number, number];
      readonly type: 'linear' | 'log' | 'utc';
    };

/** Whether the chart's own selection includes a category, so that the others can be faded. */
export type IsPicked = (column: string, cell: Cell | undefined) => boolean;

/** One layer of a chart, already reduced to few enough shapes to draw. */
export interface Mark {
  /** Such as "Histogram of mag". */
  readonly description: string;
  readonly rowCount: number;
  readonly x: Axis;
  readonly y: Axis;
  readonly color?: ColorScale;
  readonly facet?: Axis;
  /** What was binned or left out. The chart shows these. */
  readonly notes: readonly string[];
  draw(plot: Plot, isPicked: IsPicked): PlotLibrary.Markish[];
}

/** What every kind of mark is made from. */
export interface MarkInputs {
  readonly d3: typeof D3;
  readonly data: Table;
  /** Sets the bins, categories and axes. It is `data` unless the unfiltered table was given. */
  readonly all: Table;
  readonly xField: string;
  readonly yField: string;
  readonly colorField: string;
  readonly facetField: string;
  readonly aggregate: Aggregate | 'auto';
  /** 0 chooses a number. */
  readonly bins: number;
  readonly color: string;
}

export const formatCount = (count: number): string => count.toLocaleString('en-US');
