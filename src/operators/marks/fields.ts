// The inputs that charts and marks share.
import { z } from 'zod';
import {
  ColorField,
  ColumnField,
  EnumField,
  JsonField,
  NumberField,
  StringField,
  TableField,
  type ExtractProps,
} from '../../engine';
import { AGGREGATES, CYCLES, SORTS, type Cycle } from '../../scales';
import type { AnyTable } from '../../table/deferred';
import { TIME_UNITS } from '../../table/relational/bin';
import { COLOR_OPTIONS } from '../color/column-colors';
import { SelectionField } from '../selection/selection';
import { anyTableInput } from '../table/placing';

const [GROUPING, AXES, APPEARANCE, SELECTION] = ['Grouping', 'Axes', 'Appearance', 'Selection'].map(
  (group) => ({ group, primary: false }),
);

const end = z.union([z.number(), z.string(), z.null()]);

export const dataField = () => ({ data: anyTableInput('The rows to draw.') });

export const markFields = () => ({
  xField: new ColumnField('', { primary: true, description: 'The column along the bottom.' }),
  yField: new ColumnField('', {
    description: 'The column up the side. Bars, lines and areas count rows without one.',
  }),
  colorField: new ColumnField('', {
    label: 'Color by',
    ...GROUPING,
    description: 'The column to colour by, with a legend.',
  }),
  sizeField: new ColumnField('', {
    label: 'Size by',
    ...GROUPING,
    description: "The column that gives the area of a scatter plot's dots, with a legend.",
  }),
  facetField: new ColumnField('', {
    label: 'Split by',
    ...GROUPING,
    description: 'Draws a small chart for each value of this column.',
  }),
  aggregate: new EnumField('auto', {
    ...GROUPING,
    values: ['auto', ...AGGREGATES],
    description:
      'How the rows of one shape are combined. `auto` is the sum for bars, the mean otherwise, and the count with no column.',
  }),
  bins: new NumberField(0, {
    ...GROUPING,
    min: 0,
    max: 500,
    step: 1,
    description: 'About how many bins; 0 chooses. Edges are rounded.',
  }),
  timeUnit: new EnumField('auto', {
    ...GROUPING,
    values: ['auto', ...TIME_UNITS, ...(Object.keys(CYCLES) as Cycle[])],
    description: "Groups the times on x by this unit, in their column's zone.",
  }),
  sort: new EnumField('auto', {
    ...GROUPING,
    values: SORTS,
    description:
      'The order of categories: by their values, by `label`, or as the `rows` have them. `auto` keeps the order of calendar names, numbers and ordered categories.',
  }),
  stack: new EnumField('auto', {
    ...GROUPING,
    values: ['auto', 'stacked', 'grouped', 'percent'],
    description:
      'How the colours of bars and areas share a place. `auto` stacks counts and sums, and puts other bars side by side.',
  }),
  allData: new TableField<AnyTable>({
    ...SELECTION,
    deferred: true,
    optional: true,
    description:
      'The table before filtering. It keeps the axes still, and shows in grey behind bars.',
  }),
  color: new ColorField('#4269d0', {
    ...APPEARANCE,
    description: 'The colour, when no column gives it.',
  }),
  colorScale: new JsonField(
    COLOR_OPTIONS,
    {},
    {
      ...APPEARANCE,
      editor: 'color-scale',
      expected:
        'an object such as {"scheme":"blues"}, with any of scale, scheme, reverse, domain, classes and breaks',
      description:
        "The `scale`, `scheme`, `reverse`, `domain`, `classes` or `breaks` of the colours, as for a map's.",
    },
  ),
  trend: new EnumField('auto', {
    ...APPEARANCE,
    values: ['auto', 'none', 'linear', 'smooth'],
    description:
      'A line through dots or lines: a least-squares fit, or the means of slices of x. `auto` is `smooth` for a scatter plot that is binned.',
  }),
  labels: new EnumField('auto', {
    ...APPEARANCE,
    values: ['auto', 'none', 'all'],
    description:
      'Writes values on bars, points of lines, and cells, where they fit. `auto` does so for a few plain bars.',
  }),
});

const domainField = (side: string) =>
  new JsonField(z.tuple([end, end]), [null, null], {
    ...AXES,
    expected: 'two ends such as [0, 100] or ["2024-01-01", null]',
    description: `The ends of the ${side} axis, as numbers or dates. Null leaves an end to the data.`,
  });

/** What a chart decides for all its marks. */
export const frameFields = () => ({
  xScale: new EnumField('auto', {
    ...AXES,
    values: ['auto', 'linear', 'log', 'sqrt'],
    description:
      'The spacing of numbers on the x axis. `auto` is `log` for dots and bins of very skewed positive values, and gathers a long tail into one bin.',
  }),
  yScale: new EnumField('linear', {
    ...AXES,
    values: ['auto', 'linear', 'log', 'sqrt'],
    description: 'The spacing of numbers on the y axis.',
  }),
  xDomain: domainField('x'),
  yDomain: domainField('y'),
});

export const lookFields = () => ({
  title: new StringField('', { ...APPEARANCE, description: 'A heading above the chart.' }),
  xLabel: new StringField('', {
    ...AXES,
    description: "The x axis's label, in place of its column's name.",
  }),
  yLabel: new StringField('', { ...AXES, description: "The y axis's label." }),
  width: new NumberField(0, {
    ...APPEARANCE,
    min: 0,
    max: 8000,
    step: 10,
    description: "In pixels; 0 follows the cell's width.",
  }),
  height: new NumberField(280, {
    ...APPEARANCE,
    min: 80,
    max: 8000,
    step: 10,
    description: 'In pixels.',
  }),
  selection: new SelectionField({
    ...SELECTION,
    description: 'What was brushed or clicked in the chart. It is saved with the graph.',
  }),
});

export type MarkProps = ExtractProps<ReturnType<typeof dataField> & ReturnType<typeof markFields>>;
export type MarkSettings = Omit<MarkProps, 'data' | 'allData'>;
export type Frame = ExtractProps<ReturnType<typeof frameFields>>;
export type Look = ExtractProps<ReturnType<typeof lookFields>>;

/** The values that some fields start with. */
export function defaultsOf<F extends Record<string, { defaultValue: unknown }>>(fields: F) {
  const entries = Object.entries(fields).map(([name, field]) => [name, field.defaultValue]);
  return Object.fromEntries(entries) as { [Name in keyof F]: F[Name]['defaultValue'] };
}
