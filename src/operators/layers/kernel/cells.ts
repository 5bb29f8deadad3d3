// The cells of a view, counted in the kernel, as layers that the map can draw.
import type { Table } from '../../../table';
import type { DeferredTable, Watcher } from '../../../table/deferred';
import type { Aggregate } from '../../../table/relational/aggregate';
import { columnAndRow } from '../../../table/steps/cells';
import { cellsIn, DensityGrid, MAX_LATITUDE, type Summary, type View } from '../density';
import type { Bounds } from '../extent';
import { latitudeAt, northing } from '../framing';
import { MapLayer, type Props } from '../layer';
import { positionsAt } from '../positions';
import { isColumnBinding } from '../row-fields';
import { byCell, CELL, COUNT_ROWS, directly, foretell, groupsFor, ROWS } from './ask';
import type { Excerpt } from './excerpt';
import {
  binsOf,
  centreOf,
  mercator,
  NEAR_POLE,
  pixelsOf,
  stepsWithin,
  type Layout,
} from './lattices';
import { surveysOf, type Source, type Survey } from './survey';

/** The side of a cell in pixels. Where a typical row has fewer than `SPARSE` in its cell, four are joined. */
const [USUAL_SIDE, SPARSE] = [2, 3];
/** Up to the first number of hexagons or squares are all counted at once. More than the second are too small to see. */
const [FEW_BINS, MAX_BINS] = [100_000, 1_000_000];
/** A heatmap's rows are gathered in cells of this share of its radius. */
const HEAT_SHARE = 1 / 10;
const KEPT_ANSWERS = 4;

/** One view of a layer whose rows are in the kernel. */
export interface Look {
  readonly layer: MapLayer;
  readonly source: Source;
  readonly survey: Survey;
  /** The layer's inputs, with their columns. */
  readonly inputs: Props;
  readonly view: View;
  /** For a saved picture, which no gesture changes. */
  readonly isPicture: boolean;
  readonly watcher: Watcher;
}

/** What a cell's colour or height shows: a summary of a constant, or of a column. */
interface Measure {
  readonly summary: Summary;
  readonly weight: unknown;
}

interface Answer {
  readonly shape: string;
  readonly bounds: Bounds;
  readonly layout: Layout;
  readonly groups: Table;
}

const columnOf = ({ summary, weight }: Measure): string | undefined =>
  summary !== 'COUNT' && isColumnBinding(weight) ? weight.column : undefined;

function aggregatesOf(measure: Measure, at: number): Aggregate[] {
  const column = columnOf(measure);
  const op = measure.summary === 'MIN' ? 'min' : measure.summary === 'MAX' ? 'max' : 'sum';
  if (column === undefined) return [];
  // The first measure's rows all have a weight.
  return at === 0
    ? [{ op, column, as: 'total 0' }]
    : [
        { op, column, finite: true, as: `total ${at}` },
        { op: 'count', column, finite: true, as: `count ${at}` },
      ];
}

/** Each cell's sum of weights, or their extreme. A row with no weight counts for 1, as in the browser. */
function totalsOf(groups: Table, measure: Measure, at: number): Float64Array {
  const { summary, weight } = measure;
  const rows = Float64Array.from(groups.column(ROWS).numbers());
  const extreme = summary === 'MIN' ? Math.min : summary === 'MAX' ? Math.max : undefined;
  if (summary === 'COUNT') return rows;
  if (!columnOf(measure)) return rows.map((count) => (weight as number) * (extreme ? 1 : count));
  const totals = groups.column(`total ${at}`).numbers();
  const counts = groups.find(`count ${at}`)?.numbers() ?? rows;
  return rows.map((all, cell) => {
    const [total, lacking] = [totals[cell], all - counts[cell]];
    if (lacking === 0) return total;
    if (lacking === all) return extreme ? 1 : all;
    return extreme ? extreme(total, 1) : total + lacking;
  });
}

/** Whether some bounds hold all the rows that are within others. */
export function holds(outer: Bounds, wanted: Bounds, [west, south, east, north]: Bounds): boolean {
  const isOneTurn = wanted[0] > east - 360 && wanted[2] < west + 360;
  return (
    outer[0] <= (isOneTurn ? Math.max(west, wanted[0]) : wanted[0]) &&
    outer[2] >= (isOneTurn ? Math.min(east, wanted[2]) : wanted[2]) &&
    outer[1] <= Math.max(south, wanted[1], -MAX_LATITUDE) &&
    outer[3] >= Math.min(north, wanted[3], MAX_LATITUDE)
  );
}

const answers = new WeakMap<DeferredTable, Answer[]>();

/** The cells within some bounds. An earlier answer serves if it has them all, at that size. */
async function counted(
  { layer, source, survey, isPicture, watcher }: Look,
  bounds: Bounds,
  layout: Layout,
  measures: readonly Measure[],
  isFixed = false,
): Promise<Answer> {
  const { table, place, weight, sheets } = source;
  const aggregates = [COUNT_ROWS, ...measures.flatMap(aggregatesOf)];
  const grouping = byCell(stepsWithin(source, survey, bounds, layout), aggregates);
  if (!isPicture) foretell(table, layer.id, [...surveysOf(source), grouping]);
  // A saved picture must not depend on what the window happened to show.
  const shape = JSON.stringify([
    place,
    weight,
    sheets,
    aggregates,
    (isFixed || isPicture) && layout,
  ]);
  const known = answers.get(table)?.find((answer) => {
    const size = answer.layout.pitch[0] / layout.pitch[0];
    const isSized = Math.abs(size - 1) < 0.01;
    return (
      answer.shape === shape && isSized && holds(answer.bounds, bounds, survey.reach ?? bounds)
    );
  });
  if (known) return known;
  const answer = {
    shape,
    bounds,
    layout,
    groups: await (isPicture ? directly : groupsFor)(table, grouping, watcher),
  };
  answers.set(table, [answer, ...(answers.get(table) ?? [])].slice(0, KEPT_ANSWERS));
  return answer;
}

/** Calls `visit` with each group's number, column and row. Rows outside a projection are in no cell. */
function eachCell({ groups }: Answer, visit: (at: number, column: number, row: number) => void) {
  const cells = groups.column(CELL).numbers();
  for (let at = 0; at < cells.length; at++)
    if (!Number.isNaN(cells[at])) visit(at, ...columnAndRow(cells[at]));
}

function excerptOf(answer: Answer, { placed }: Survey): Excerpt {
  const { layout, groups } = answer;
  const [dx, dy] = layout.pitch.map((side) => Math.abs(side) / 2);
  const rowsWhere: Excerpt['rowsWhere'] = (isIn) => {
    const rows = groups.column(ROWS).numbers();
    let sum = 0;
    eachCell(answer, (at, column, row) => {
      const [x, y] = centreOf(layout, column, row);
      if (isIn(x - dx, latitudeAt(y - dy), x + dx, latitudeAt(y + dy))) sum += rows[at];
    });
    return sum;
  };
  return { numRows: placed, rowsWhere };
}

const drawn = ({ layer, survey }: Look, type: string, parts: Partial<MapLayer['parts']>) =>
  new MapLayer(type, layer.id, {
    ...layer.parts,
    remote: undefined,
    bounds: survey.reach,
    attributes: {},
    ...parts,
  });

function isSparse(rows: ArrayLike<number>): boolean {
  let balance = 0;
  for (let at = 0; at < rows.length; at++) balance += rows[at] < SPARSE ? rows[at] : -rows[at];
  return balance > 0;
}

/** With `plain`, rows are counted in place of what the layer shows. */
export async function density(look: Look, plain = false): Promise<MapLayer> {
  const { layer, survey, inputs, view } = look;
  const { visible, opacity, pickable, beforeId, coordinateSystem } = layer.parts.props;
  const props = plain
    ? {
        visible,
        opacity,
        pickable,
        beforeId,
        coordinateSystem,
        colorScheme: 'auto',
        colorScale: 'auto',
      }
    : layer.parts.props;
  const { aggregation: summary = 'COUNT', cellSizePixels: side } = props as Props;
  const measure = { summary: summary as Summary, weight: inputs.getWeight };
  const { bounds, ...size } = cellsIn(view, (side as number) || 2 * USUAL_SIDE);
  const times = side ? 1 : 2;
  const layout = pixelsOf({ bounds, width: size.width * times, height: size.height * times });
  const answer = await counted(look, bounds, layout, [measure]);
  const [west, south, east, north] = answer.bounds;
  const rows = answer.groups.column(ROWS).numbers();
  const [width, height] = [east - west, northing(south) - northing(north)].map((span, axis) =>
    Math.round(span / answer.layout.pitch[axis]),
  );
  const joined = !side && width % 2 === 0 && height % 2 === 0 && isSparse(rows) ? 2 : 1;
  const totals = totalsOf(answer.groups, measure, 0);
  const grid = new DensityGrid(
    answer.bounds,
    width / joined,
    height / joined,
    measure.summary,
    totals,
  );
  eachCell(answer, (at, column, row) => {
    if (column < 0 || column >= width || row < 0 || row >= height) return;
    const cell = Math.floor(row / joined) * grid.width + Math.floor(column / joined);
    grid.addCounted(cell, rows[at], totals[at]);
  });
  return drawn(look, 'DensityLayer', {
    table: answer.groups,
    props,
    ...(plain && { summary: 'count', legends: [] }),
    excerpt: { ...excerptOf(answer, survey), grid },
  });
}

/** Some bounds, with so many degrees of the plane around them. */
export function padded([west, south, east, north]: Bounds, by: number): Bounds {
  const [low, high] = [mercator(south) - by, mercator(north) + by].map(latitudeAt);
  return [west - by, low, Math.min(east + by, west - by + 360), high];
}

export const degreesPerPixel = ({ bounds, width }: View): number => (bounds[2] - bounds[0]) / width;

/** A point in the middle of each cell that `keeps` is true of, and the groups that those are. */
function centres(answer: Answer, keeps: (x: number, y: number) => boolean = () => true) {
  const [xs, ys, kept]: number[][] = [[], [], []];
  eachCell(answer, (at, column, row) => {
    const [x, y] = centreOf(answer.layout, column, row);
    if (!keeps(x, y)) return;
    xs.push(x);
    ys.push(latitudeAt(y));
    kept.push(at);
  });
  const table = answer.groups.take(Uint32Array.from(kept));
  const counts = table.column(ROWS).numbers();
  return { table, counts, points: { count: kept.length, xs, ys, stride: 1 } };
}

export async function heat(look: Look): Promise<MapLayer> {
  const { layer, survey, inputs, view } = look;
  const radius = layer.parts.props.radiusPixels as number;
  // Rows just out of sight glow into it.
  const around = {
    bounds: padded(view.bounds, radius * degreesPerPixel(view)),
    width: view.width + 2 * radius,
    height: view.height + 2 * radius,
  };
  const cells = cellsIn(around, Math.max(USUAL_SIDE, radius * HEAT_SHARE));
  const measure = { summary: 'SUM', weight: inputs.getWeight } as const;
  const answer = await counted(look, cells.bounds, pixelsOf(cells), [measure]);
  const { table, counts, points } = centres(answer);
  const xs = points.xs.map((x) => x - 360 * Math.round(x / 360));
  return drawn(look, layer.type, {
    table,
    attributes: {
      getPosition: positionsAt({ ...points, xs, zs: counts }),
      getWeight: { value: totalsOf(table, measure, 0), size: 1 },
    },
    excerpt: { ...excerptOf(answer, survey), counts },
  });
}

/** Hexagons or squares. deck.gl is given one point for each, whose weight is the cell's value. */
export async function bins(look: Look): Promise<MapLayer> {
  const { layer, survey, inputs, view } = look;
  const { props } = layer.parts;
  const hexagons = layer.type === 'HexagonLayer';
  const { box = view.bounds, bounds: all = view.bounds } = survey.outline;
  const layout = binsOf(box, (hexagons ? props.radius : props.cellSize) as number, hexagons);
  const [dx, dy] = layout.pitch;
  const countIn = ([west, south, east, north]: Bounds): number =>
    ((east - west) / dx) * ((northing(north) - northing(south)) / dy);
  const whole = padded(all, Math.max(all[2] - all[0], all[3] - all[1]) / 10 + 2 * dx);
  const isWhole = countIn(whole) <= FEW_BINS;
  const bounds = isWhole ? whole : padded(view.bounds, 2 * dx);
  if (!isWhole && Math.min(countIn(bounds), countIn(all), survey.placed) > MAX_BINS) {
    const remark = `The ${hexagons ? 'hexagons' : 'squares'} are too small to see, so density is shown. Zoom in for them.`;
    return remarking(await density(look, true), remark);
  }
  const measures = ['Color', 'Elevation'].map((name) => ({
    summary: props[`${name.toLowerCase()}Aggregation`] as Summary,
    weight: inputs[`get${name}Weight`],
  }));
  const answer = await counted(look, bounds, layout, measures, true);
  const [west, south, east, north] = answer.bounds;
  const [low, high] = [south, north].map(mercator);
  // A cell on the edge lacks the rows beyond it.
  const isComplete = (x: number, y: number): boolean =>
    (east - west > 359.999 || (((x - dx - west) % 360) + 360) % 360 <= east - west - 2 * dx) &&
    (y - dy >= low || south <= -NEAR_POLE) &&
    (y + dy <= high || north >= NEAR_POLE);
  const { table, counts, points } = centres(answer, isComplete);
  const [getColorWeight, getElevationWeight] = measures.map((measure, at) => ({
    value: totalsOf(table, measure, at).map((total, cell) =>
      measure.summary === 'MEAN' ? total / counts[cell] : total,
    ),
    size: 1,
  }));
  return drawn(look, layer.type, {
    table,
    attributes: { getPosition: positionsAt(points), getColorWeight, getElevationWeight },
    props: {
      ...props,
      colorAggregation: 'SUM',
      elevationAggregation: 'SUM',
      gpuAggregation: false,
    },
    excerpt: { ...excerptOf(answer, survey), counts, box },
  });
}

export const remarking = (layer: MapLayer, remark: string): MapLayer =>
  layer.with({ excerpt: { ...(layer.parts.excerpt as Excerpt), remark } });
