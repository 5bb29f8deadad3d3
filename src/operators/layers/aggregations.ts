import type { Fields } from '../../engine';
import { rampLegend, roundestIn, SMOOTH_SCHEMES } from '../../scales';
import { defineLayer } from './define-layer';
import { metresAcross } from './extent';
import { coreOf } from './framing';
import type { MapLayer, Props } from './layer';
import { rampThrough, summaryTitle } from './summary-legend';
import {
  amount,
  choice,
  flag,
  group,
  lighting,
  list,
  main,
  numbers,
  position,
  share,
} from './props';
import { rowNumber } from './row-fields';

const SUMMARIES = ['SUM', 'MEAN', 'MIN', 'MAX', 'COUNT'];
const PERCENT = { min: 0, max: 100 };
export const YELLOW_TO_RED = [
  [255, 255, 178],
  [254, 217, 118],
  [254, 178, 76],
  [253, 141, 60],
  [240, 59, 32],
  [189, 0, 38],
];

/** Replaces a size of 0 by a round number of metres, near a share of the data's span. */
export const withCellSize =
  (prop: string, part: (rows: number) => number) =>
  (layer: MapLayer): MapLayer => {
    if (layer.parts.props[prop] !== 0) return layer;
    const rows = layer.parts.remote?.survey.outline.rows ?? layer.parts.table.numRows;
    const metres = (metresAcross(coreOf([layer.parts])) || 1e6) * part(rows);
    return layer.withProps({ [prop]: roundestIn(metres * 0.85, metres * 1.15) });
  };

/** More rows can fill more cells. */
const cellShare = (rows: number): number => 1 / Math.max(15, Math.min(80, Math.sqrt(rows) / 2));

const weight = () => rowNumber(1, 'What each row counts for.');
const onGpu = () => flag(false, 'Whether the GPU does the counting.');
const colorScale = (): Fields => ({
  colorRange: list(YELLOW_TO_RED, 'The colours, from low to high, each as [r, g, b].'),
  colorDomain: numbers(2, null, 'The values at the two ends. Left unset, they fit the data.'),
});

const binFields = (): Fields => ({
  ...group('Colour', {
    getColorWeight: weight(),
    colorAggregation: choice(SUMMARIES, "How a cell's weights make its colour."),
    colorScaleType: choice(
      ['quantize', 'linear', 'quantile', 'ordinal'],
      'How values spread over the colours.',
    ),
    ...colorScale(),
    lowerPercentile: amount(0, 'Cells below this percentile are hidden.', PERCENT),
    upperPercentile: amount(100, 'Cells above this percentile are hidden.', PERCENT),
  }),
  ...group('Height', {
    extruded: flag(false, 'Whether cells rise from the ground.'),
    getElevationWeight: weight(),
    elevationAggregation: choice(SUMMARIES, "How a cell's weights make its height."),
    elevationScaleType: choice(['linear', 'quantile'], 'How values spread over the heights.'),
    elevationScale: amount(1, 'Multiplies every height.'),
    elevationRange: numbers(2, [0, 1000], 'The least and greatest height, in metres.'),
    elevationDomain: numbers(
      2,
      null,
      'The values at those heights. Left unset, they fit the data.',
    ),
    elevationLowerPercentile: amount(0, 'Cells below this percentile are hidden.', PERCENT),
    elevationUpperPercentile: amount(100, 'Cells above this percentile are hidden.', PERCENT),
    material: lighting(),
  }),
  ...group('Cells', {
    coverage: share(1, 'How much of its room each cell takes.'),
    gpuAggregation: onGpu(),
  }),
});

const binTitled = (layer: MapLayer, { colorAggregation, getColorWeight }: Props): MapLayer =>
  layer.with({ summary: summaryTitle(colorAggregation, getColorWeight) });

const cellSize = (what: string) =>
  amount(0, `${what}, in metres. 0 picks one that suits the data.`);

export const HexagonLayerOp = defineLayer({
  type: 'HexagonLayer',
  inKernel: true,
  displayName: 'Hexagon Layer',
  description: 'Count or sum rows in hexagons.',
  keywords: ['hexbin', 'density', 'aggregate'],
  fields: () => ({
    ...main({ getPosition: position(), radius: cellSize('The radius') }),
    ...binFields(),
  }),
  finish: (layer, inputs) =>
    binTitled(withCellSize('radius', (rows) => cellShare(rows) * 0.58)(layer), inputs),
});

export const GridLayerOp = defineLayer({
  type: 'GridLayer',
  inKernel: true,
  displayName: 'Grid Layer',
  description: 'Count or sum rows in squares.',
  keywords: ['bins', 'density', 'aggregate'],
  fields: () => ({
    ...main({ getPosition: position(), cellSize: cellSize('The side') }),
    ...binFields(),
  }),
  finish: (layer, inputs) => binTitled(withCellSize('cellSize', cellShare)(layer), inputs),
});

export const ScreenGridLayerOp = defineLayer({
  type: 'ScreenGridLayer',
  displayName: 'Screen Grid Layer',
  description: 'Count or sum rows in squares of the screen, at any zoom.',
  keywords: ['density', 'aggregate'],
  fields: () => ({
    ...main({
      getPosition: position(),
      getWeight: weight(),
      cellSizePixels: amount(20, 'The side, in pixels.', { min: 1 }),
    }),
    ...group('Cells', {
      aggregation: choice(SUMMARIES, "How a cell's weights make its value."),
      cellMarginPixels: amount(2, 'The gap around each cell, in pixels.'),
      colorScaleType: choice(['linear', 'quantize'], 'How values spread over the colours.'),
      ...colorScale(),
      gpuAggregation: onGpu(),
    }),
  }),
  finish: (layer, { aggregation, getWeight }) =>
    layer.with({ summary: summaryTitle(aggregation, getWeight) }),
});

export const DensityLayerOp = defineLayer({
  type: 'DensityLayer',
  inKernel: true,
  displayName: 'Density Layer',
  description: 'Count or summarise any number of points for each pixel, at any zoom.',
  keywords: ['datashader', 'raster', 'aggregate', 'crowded', 'points'],
  fields: () => ({
    ...main({ getPosition: position(), getWeight: weight() }),
    ...group('Cells', {
      aggregation: choice(SUMMARIES, "How a pixel's weights make its value."),
      cellSizePixels: amount(
        0,
        'The side of a cell, in pixels. 0 picks one that suits the rows in sight.',
        { min: 0, max: 50, step: 1 },
      ),
      colorScheme: choice(['auto', ...SMOOTH_SCHEMES], 'The colours. `auto` suits the theme.'),
      colorScale: choice(
        ['auto', 'linear', 'sqrt', 'log', 'quantile'],
        'How values spread over the colours.',
      ),
      colorDomain: colorScale().colorDomain,
    }),
  }),
  finish: (layer, { aggregation, getWeight }) =>
    layer.with({ summary: summaryTitle(aggregation, getWeight) }),
});

export const HeatmapLayerOp = defineLayer({
  type: 'HeatmapLayer',
  inKernel: true,
  displayName: 'Heatmap Layer',
  description: 'Show where rows crowd, as a smooth glow.',
  keywords: ['density', 'kde', 'hot spots'],
  fields: () => ({
    ...main({
      getPosition: position(),
      getWeight: weight(),
      radiusPixels: amount(30, 'How far each row spreads.', { min: 1 }),
    }),
    ...group('Heat', {
      aggregation: choice(['SUM', 'MEAN'], 'How weights combine.'),
      intensity: amount(1, 'Multiplies the heat.'),
      threshold: share(0.05, 'The share of the greatest heat below which it fades out.'),
      ...colorScale(),
      weightsTextureSize: amount(1024, 'The detail. Less is quicker.', { min: 128, max: 2048 }),
      debounceTimeout: amount(500, 'Milliseconds after a zoom until it is worked out anew.'),
    }),
  }),
  finish(layer, inputs) {
    const { aggregation, getWeight, colorRange, colorDomain } = inputs;
    const title = summaryTitle(aggregation, getWeight);
    // Heat has no unit, and is scaled to the hottest place in sight. Only a mean with set ends has numbers.
    const domain = aggregation === 'MEAN' ? (colorDomain as [number, number] | null) : null;
    const legend = rampLegend(
      title === 'count' ? 'density' : title,
      rampThrough(colorRange as number[][], 'linear'),
      domain ?? [0, 1],
      { words: domain ? undefined : ['low', 'high'] },
    );
    return layer.with({ legends: [legend] });
  },
});

interface Contour {
  threshold?: number | number[];
  color?: number[];
}

function withContourLegend(layer: MapLayer, { aggregation, getWeight, contours }: Props): MapLayer {
  const entries = ((contours ?? []) as Contour[]).map(
    ({ threshold = 1, color = [255, 255, 255] }) => ({
      label: [threshold].flat().join(' to '),
      color: `rgb(${color.slice(0, 3)})`,
    }),
  );
  const metres = layer.parts.props.cellSize as number;
  const side = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  const title = `${summaryTitle(aggregation, getWeight)} per ${side} cell`;
  return layer.with({ legends: [{ kind: 'swatches', title, entries }] });
}

export const ContourLayerOp = defineLayer({
  type: 'ContourLayer',
  displayName: 'Contour Layer',
  description: 'Draw lines or bands of equal density.',
  keywords: ['isolines', 'isobands'],
  fields: () => ({
    ...main({
      getPosition: position(),
      cellSize: cellSize('The side of the cells that rows are counted in'),
      contours: list(
        [1, 5, 10].map((threshold, at) => ({
          threshold,
          color: YELLOW_TO_RED[at + 3],
          strokeWidth: 2,
        })),
        'Each has a `threshold`, a number for a line or two for a band, and a `color`.',
      ),
    }),
    ...group('Cells', {
      getWeight: weight(),
      aggregation: choice(SUMMARIES, "How a cell's weights make its value."),
      gridOrigin: numbers(2, [0, 0], 'A shift of the cells, in metres.'),
      zOffset: amount(0.005, 'How far each contour lies above the one before.'),
      gpuAggregation: onGpu(),
    }),
  }),
  finish: (layer, inputs) =>
    withContourLegend(withCellSize('cellSize', () => 1 / 30)(layer), inputs),
});
