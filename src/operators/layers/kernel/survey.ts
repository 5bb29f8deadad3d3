// Where the rows of a table in the kernel lie, and how many lie nowhere.
import { sum } from 'd3-array';
import { Table } from '../../../table';
import { floatColumn } from '../../../table/column';
import type { DeferredTable, Watcher } from '../../../table/deferred';
import type { Aggregate } from '../../../table/relational/aggregate';
import type { Plane } from '../../../table/steps/cells';
import { stillFits } from '../../map/fit';
import { Extent, type Bounds } from '../extent';
import { latitudeAt } from '../framing';
import {
  between,
  byCell,
  directly,
  where,
  CELL,
  COUNT_ROWS,
  groupsFor,
  numbering,
  rootOf,
  ROWS,
  X,
  Y,
  type Grouping,
  type Place,
} from './ask';

/** The sides of patches in degrees: for framing, and for following a filter. */
const [FINE, COARSE] = [1, 30];
/** A projection's plane is this much smaller. */
const PROJECTED = 1 / 8;
/** Rows that mostly lie in so few patches are surveyed again, in patches that much smaller. */
const [FEW_PATCHES, CLOSER] = [12, 64];
const SAMPLE_POINTS = 4000;
const WEIGHED = 'graphcell: weighed';
const SIDES = ['west', 'south', 'east', 'north'];

/** What a layer reads of a table in the kernel. */
export interface Source {
  readonly table: DeferredTable;
  readonly place: Place;
  /** Rows with no value in this column are left out. */
  readonly weight?: string;
  /** For a projection other than Web Mercator. All places are then its stand-ins. */
  readonly sheets?: Exclude<Plane, string>;
  readonly unprojected?: Source;
}

/** The box around the rows of one small part of the world. */
interface Patch {
  readonly box: Bounds;
  readonly rows: number;
}

/** What stays the same while a filter is dragged, so that the frame and the cells do too. */
export interface Outline {
  readonly patches: readonly Patch[];
  readonly bounds?: Bounds;
  /** The least and greatest coordinates, with no regard to the antimeridian. */
  readonly box?: Bounds;
  readonly longitudes: Survey['longitudes'];
  readonly rows: number;
}

export interface Survey {
  readonly total: number;
  /** Of all rows, those that have a weight, and of those the ones that have a place. */
  readonly weighed: number;
  readonly placed: number;
  /** The least and greatest longitudes as they are written, which may be past ±180°. */
  readonly longitudes: readonly [number, number];
  /** Around every row. */
  readonly reach?: Bounds;
  /** For framing. Rows may lie a little beyond it while a filter is dragged. */
  readonly bounds?: Bounds;
  readonly outline: Outline;
}

const counting = ({ weight }: Source): Aggregate[] => [
  COUNT_ROWS,
  ...(weight ? [{ op: 'count', column: weight, finite: true, as: WEIGHED } as const] : []),
];

/** With `isPlaced` the rows that have no place are left out first, which is twice as quick as giving them a group. */
function surveying(source: Source, side = COARSE, isPlaced = false): Grouping {
  const { place, sheets } = source;
  const pitch = sheets ? side * PROJECTED : side;
  const placed = where('all', [between(place[0], -360, 540), between(place[1], -90.001, 90.001)]);
  const plane = sheets ?? 'degrees';
  return byCell(
    [
      ...(isPlaced ? [placed] : []),
      numbering(place, { plane, origin: [0, 0], pitch: [pitch, pitch], isPlaced }),
    ],
    [
      ...counting(source),
      ...SIDES.map((as, at): Aggregate => ({
        op: at < 2 ? 'min' : 'max',
        column: [X, Y][at % 2],
        as,
      })),
    ],
  );
}

/** What the layer's node, and the Map that projects it, ask when a filter changes. */
export const surveysOf = (source: Source): Grouping[] =>
  [source.unprojected ?? [], source].flat().map((one) => surveying(one));

function boxAround(boxes: readonly Bounds[], inDegrees: boolean): Bounds | undefined {
  const extent = new Extent(inDegrees);
  for (const box of boxes) extent.add(...box);
  return extent.bounds;
}

/** `totals` has the counts of all rows, in one group or in many. */
function surveyFrom(source: Source, groups: Table, totals = groups): Survey {
  const counted = source.weight ? WEIGHED : ROWS;
  const [total, weighed] = [ROWS, counted].map((name) =>
    sum(totals.column(name).numbers() as Float64Array),
  );
  const [cells, counts, ...sides] = [CELL, counted, ...SIDES].map((name) =>
    groups.column(name).numbers(),
  );
  const patches: Patch[] = [];
  const written = new Extent(false);
  let placed = 0;
  for (let at = 0; at < groups.numRows; at++) {
    const [west, south, east, north] = sides.map((values) => values[at]);
    const rows = counts[at];
    if (Number.isNaN(cells[at]) || rows === 0) continue;
    placed += rows;
    written.add(west, 0, east, 0);
    const turn = Math.max(-west, east) > 180.001 ? 360 * Math.round((west + east) / 720) : 0;
    const [low, high] = source.sheets ? [south, north].map(latitudeAt) : [south, north];
    patches.push({ box: [west - turn, low, east - turn, high], rows });
  }
  const boxes = patches.map(({ box }) => box);
  const [bounds, box] = [true, false].map((inDegrees) => boxAround(boxes, inDegrees));
  const [least = 0, , most = 0] = written.bounds ?? [];
  return {
    total,
    weighed,
    placed,
    longitudes: [least, most],
    reach: bounds,
    bounds,
    outline: { patches, bounds, box, longitudes: [least, most], rows: placed },
  };
}

/** A city with a few rows far off could not be framed from patches of a whole degree. */
async function scanClosely(source: Source, watcher: Watcher): Promise<Survey> {
  const { table } = source;
  const group = { kind: 'group', keys: [], aggregates: counting(source) } as const;
  const totals = await directly(table, { steps: [], group }, watcher);
  const scan = async (side: number): Promise<Survey> =>
    surveyFrom(source, await directly(table, surveying(source, side, true), watcher), totals);
  const survey = await scan(FINE);
  const { patches } = survey.outline;
  const crowded = patches.toSorted((a, b) => b.rows - a.rows).slice(0, FEW_PATCHES);
  const isCity = sum(crowded, ({ rows }) => rows) > survey.placed * 0.9;
  const hasOutliers = patches.some(({ rows }) => rows < survey.placed / 100);
  const area = sum(patches, ({ box }) => (box[2] - box[0]) * (box[3] - box[1]));
  // Where stray rows are strewn far and wide, small patches would be too many.
  const side = Math.max(1 / CLOSER, 2 ** Math.ceil(Math.log2(Math.sqrt(area / 100_000))));
  return isCity && hasOutliers && !source.sheets ? scan(side) : survey;
}

const grown = ([west, south, east, north]: Bounds): Bounds => {
  const by = Math.max(east - west, north - south) / 20;
  return [west - by, south - by, east + by, north + by];
};

/** Bounds in the turn of the world that others lie in, if those reach across the antimeridian. */
const beside = (outer: Bounds, [west, south, east, north]: Bounds): Bounds =>
  outer[2] > 180 && east < outer[0]
    ? [west + 360, south, east + 360, north]
    : [west, south, east, north];

const surveys = new WeakMap<DeferredTable, Map<string, Survey>>();
/** The latest outline of each table before its filters. */
const outlines = new WeakMap<object, Map<string, Outline>>();

function shelfOf<T>(all: WeakMap<object, Map<string, T>>, key: object): Map<string, T> {
  if (!all.has(key)) all.set(key, new Map());
  return all.get(key) as Map<string, T>;
}

/** A table that differs from the last that `path` surveyed only in its filters keeps that outline, if it still fits. */
export async function surveyOf(source: Source, path: string, watcher: Watcher): Promise<Survey> {
  const { table, place, weight, sheets } = source;
  const key = JSON.stringify([path, place, weight, sheets]);
  const [known, earlier] = [shelfOf(surveys, table), shelfOf(outlines, rootOf(table))];
  let survey = known.get(key);
  const outline = earlier.get(key);
  if (!survey && outline?.bounds) {
    const rough = surveyFrom(source, await groupsFor(table, surveying(source), watcher));
    const bounds = rough.bounds && beside(outline.bounds, rough.bounds);
    if (!bounds || stillFits(grown(outline.bounds), bounds))
      survey = {
        ...rough,
        outline,
        longitudes: [
          Math.min(outline.longitudes[0], bounds ? rough.longitudes[0] : Infinity),
          Math.max(outline.longitudes[1], bounds ? rough.longitudes[1] : -Infinity),
        ],
        bounds: bounds && stillFits(outline.bounds, bounds) ? bounds : outline.bounds,
      };
  }
  survey ??= await scanClosely(source, watcher);
  known.set(key, survey);
  earlier.set(key, survey.outline);
  return survey;
}

const samples = new WeakMap<Outline, Table>();

/** Points that are spread as the rows are, for all that frames a map from a sample of its marks. */
export function likenessOf({ outline }: Survey, [longitude, latitude]: Place): Table {
  if (!samples.has(outline)) {
    const step = Math.max(1, outline.rows / SAMPLE_POINTS);
    const [xs, ys]: number[][] = [[], []];
    let [passed, next] = [0, step / 2];
    for (const { box, rows } of outline.patches)
      for (passed += rows; next < passed; next += step) {
        // Multiples of these two numbers fill a square evenly.
        xs.push(box[0] + (box[2] - box[0]) * ((xs.length * 0.7548776662) % 1));
        ys.push(box[1] + (box[3] - box[1]) * ((ys.length * 0.569840291) % 1));
      }
    samples.set(
      outline,
      new Table([floatColumn(longitude, xs)]).withColumn(floatColumn(latitude, ys)),
    );
  }
  return samples.get(outline) as Table;
}
