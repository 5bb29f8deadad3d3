import { ColumnField, EnumField, StringField, TableField, type RunContext } from '../../engine';
import { isContinuous, MAX_CLASSES, shapeColumn, SMOOTH_SCHEMES, toCell } from '../../scales';
import { FeatureTable } from '../../table';
import { defineOperator } from '../define';
import { polygon } from '../layers/areas';
import { cached, type Colors } from '../layers/attribute';
import { withFaintMissing } from '../layers/colors';
import { defineLayer } from '../layers/define-layer';
import type { MapLayer, Props } from '../layers/layer';
import { areaStyle, choice, group, main, paint, amount, flag, numbers } from '../layers/props';
import type { ColumnBinding } from '../layers/row-fields';
import { geoOutput } from './fields';
import { joinToRegions, regionFields, type RegionInputs } from './regions';

export const ChoroplethJoinOp = defineOperator({
  displayName: 'Join to Regions',
  description:
    'Give rows the boundaries of the countries, US states or counties, or Canadian provinces that they name.',
  category: 'Spatial analysis',
  keywords: ['choropleth join', 'boundaries', 'atlas', 'fips', 'iso'],
  inputs: () => ({
    data: new TableField({ description: 'A row for each region. With none, only the boundaries.' }),
    ...regionFields(),
  }),
  outputs: () => ({ features: geoOutput('Every region, with the columns of its row.') }),
  execute: async (inputs, context) => ({
    features: new FeatureTable((await joinToRegions(inputs, context)).table),
  }),
});

async function shadeRegions(given: Props, context: RunContext): Promise<Props> {
  const {
    boundaries,
    geography,
    joinKey,
    geoKey,
    customSQL,
    valueColumn,
    colorScheme,
    colorScale,
    colorReverse,
    colorDomain,
    colorClasses,
    colorBreaks,
    ...inputs
  } = given as Props & RegionInputs;
  const hasOwnShapes =
    (geography === 'auto' || geography === 'custom') &&
    boundaries.columns.length === 0 &&
    Boolean(shapeColumn(inputs.data) ?? inputs.getPolygon ?? inputs.data.numRows === 0);
  const data = hasOwnShapes
    ? inputs.data
    : (await joinToRegions(given as RegionInputs, context)).drawn;
  const breaks = String(colorBreaks)
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map(Number);
  if (!breaks.every(Number.isFinite))
    throw new Error('"colorBreaks" must be numbers with spaces between them, such as 10 100 1000.');
  // The usual scheme is for amounts, and would put categories in an order that they lack.
  const isNamed = data.numRows > 0 && !isContinuous(data.column(valueColumn as string));
  const binding = {
    column: valueColumn,
    scheme:
      colorScheme === 'viridis' && (isNamed || colorScale === 'categorical')
        ? undefined
        : colorScheme,
    scale: colorScale === 'auto' ? undefined : colorScale,
    reverse: colorReverse,
    domain: colorDomain ?? undefined,
    classes: colorClasses || undefined,
    breaks: breaks.length > 0 ? breaks : undefined,
  };
  const getFillColor = cached(data, data, JSON.stringify(binding), () => binding);
  return { ...inputs, data, getFillColor };
}

/** Regions with no value are pale, and the map is framed on the others. */
function withBackdrop(layer: MapLayer, { getFillColor }: Props): MapLayer {
  const { table, attributes, legends } = layer.parts;
  const given: Colors | undefined = attributes.getFillColor;
  if (!given) return layer;
  const { colors, isBackdrop } = cached(table, given, 'backdrop', () => {
    const { reader } = table.column((getFillColor as ColumnBinding).column);
    return {
      colors: withFaintMissing(given),
      isBackdrop: (row: number) => toCell(reader(row)) === null,
    };
  });
  return layer.with({
    isBackdrop,
    attributes: { ...attributes, getFillColor: colors },
    legends: legends.map((legend) => (legend === given.legend && colors.legend) || legend),
  });
}

export const ChoroplethLayerOp = defineLayer({
  type: 'PolygonLayer',
  displayName: 'Choropleth Layer',
  description:
    'Shade regions by a column. Rows with no shapes are joined to the countries, states or counties that they name.',
  keywords: ['regions', 'thematic', 'counties', 'countries'],
  shape: { kinds: ['polygons'], noun: 'polygon' },
  needs: { valueColumn: 'the column to shade by' },
  fields: () => {
    const { joinKey, boundaries, ...rest } = regionFields();
    return {
      ...main({
        valueColumn: new ColumnField('', { description: 'The column to shade by.' }),
        colorScheme: new EnumField('viridis', {
          values: SMOOTH_SCHEMES,
          editor: 'ramp',
          description: 'The colours.',
        }),
        joinKey,
        boundaries,
      }),
      ...Object.fromEntries(
        Object.entries(areaStyle()).filter(([name]) => name !== 'getFillColor'),
      ),
      ...group('Colour', {
        colorScale: choice(
          ['auto', 'linear', 'log', 'quantile', 'diverging', 'sqrt', 'quantize', 'categorical'],
          'How values spread over the colours.',
        ),
        colorReverse: flag(false, 'Whether the colours run the other way.'),
        colorDomain: numbers(2, null, 'The values at the two ends. Left unset, they fit the data.'),
        colorClasses: amount(0, 'The number of classes. 0 leaves that to the scale.', {
          min: 0,
          max: MAX_CLASSES,
          step: 1,
        }),
        colorBreaks: new StringField('', {
          placeholder: '10 100 1000',
          description: 'Your own breaks between classes, with spaces between them.',
        }),
      }),
      ...group('Regions', { ...rest, getPolygon: polygon() }),
    };
  },
  prepare: shadeRegions,
  finish: withBackdrop,
  derived: () => ({ getFillColor: paint() }),
});
