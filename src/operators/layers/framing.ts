import { Extent, joinBounds, type Bounds } from './extent';
import { eachMark, sampleMarks, type Mark } from './footprint';
import type { LayerParts } from './layer';

const RADIANS = Math.PI / 180;
/** The shares of rows that are tried as outliers on each side. */
const TRIMS = [0.002, 0.01, 0.03, 0.06, 0.12];
/** A mark within this share of the frame's size from it is no outlier. */
const NEAR = 0.15;
const MAX_LEFT_OUT = 0.125;
/** In steps of zoom: what a frame must gain to be worth it, and what leaving out every row would cost. */
const [LEAST_GAIN, COST] = [0.5, 5];
/** Data that is this many degrees high, or twice as wide, even without its outliers is about the world, and is shown whole. */
const WORLDWIDE = 70;
/** Maps are about twice as wide as they are high. */
const ASPECT = 2;

/** Web Mercator, in degrees of longitude. */
export const northing = (latitude: number): number =>
  Math.asinh(Math.tan(Math.max(-84, Math.min(84, latitude)) * RADIANS)) / RADIANS;
export const latitudeAt = (north: number): number =>
  Math.atan(Math.sinh(north * RADIANS)) / RADIANS;

const sizeOf = ([west, south, east, north]: Bounds): number =>
  Math.max((east - west) / ASPECT, north - south);

/** The box of the marks that remain when a share of the weight is cut from each side, and of all that lie near those. */
function trimmed(
  marks: readonly Mark[],
  total: number,
  edges: Bounds,
): { box: Bounds; kept: number } {
  let box = edges;
  let [left, kept] = [marks, 0];
  for (let round = 0; round < 20; round++) {
    const reach = round === 0 ? 0 : sizeOf(box) * NEAR;
    const [west, south, east, north] = [
      box[0] - reach,
      box[1] - reach,
      box[2] + reach,
      box[3] + reach,
    ];
    const far: Mark[] = [];
    for (const mark of left) {
      if (mark.east < west || mark.west > east || mark.north < south || mark.south > north) {
        far.push(mark);
        continue;
      }
      kept += mark.weight;
      box = [
        Math.min(box[0], mark.west),
        Math.min(box[1], mark.south),
        Math.max(box[2], mark.east),
        Math.max(box[3], mark.north),
      ];
    }
    if (round > 0 && far.length === left.length) break;
    left = far;
  }
  return { box, kept: kept / total };
}

/** The bounds of some layers, without the few far outliers that would shrink the rest to a corner. */
export function coreOf(layers: readonly LayerParts[]): Bounds | undefined {
  // Each layer has its own outliers: one of a single row is there to be seen.
  return joinBounds(
    layers.map((parts) => {
      const bounds = parts.isBackdrop ? boundsOfData(parts) : parts.bounds;
      return bounds && (coreOfLayer(parts, bounds) ?? bounds);
    }),
  );
}

function boundsOfData(parts: LayerParts): Bounds | undefined {
  const extent = new Extent();
  eachMark(parts, (_row, ...box) => extent.add(...box));
  return extent.bounds ?? parts.bounds;
}

function coreOfLayer(parts: LayerParts, [west, south, east, north]: Bounds): Bounds | undefined {
  const marks = sampleMarks(parts)
    .filter(({ weight }) => weight > 0)
    .map((mark): Mark => {
      const shift = 360 * Math.ceil((west - mark.east) / 360);
      return {
        ...mark,
        west: mark.west + shift,
        east: mark.east + shift,
        south: northing(mark.south),
        north: northing(mark.north),
      };
    });
  const total = marks.reduce((sum, { weight }) => sum + weight, 0);
  if (total < 1 / MAX_LEFT_OUT - 1e-6) return undefined;
  const sides = (['west', 'south', 'east', 'north'] as const).map((side, at) => {
    const sorted = marks.toSorted((a, b) => (a[side] - b[side]) * (at < 2 ? 1 : -1));
    return (share: number): number => {
      let passed = 0;
      return (sorted.find(({ weight }) => (passed += weight) > Math.max(1, share * total) + 1e-6) ??
        sorted[0])[side];
    };
  });
  const size = sizeOf([west, northing(south), east, northing(north)]);
  let best: { box?: Bounds; score: number } = { score: LEAST_GAIN };
  for (const share of TRIMS) {
    const edges = sides.map((edge) => edge(share)) as unknown as Bounds;
    // The box can only grow from here.
    if (Math.log2(size / sizeOf(edges)) < LEAST_GAIN) continue;
    const { box, kept } = trimmed(marks, total, edges);
    const score = Math.min(4, Math.log2(size / sizeOf(box))) - COST * (1 - kept);
    if (1 - kept <= MAX_LEFT_OUT + 1e-6 && sizeOf(box) > 0 && score > best.score + 0.1)
      best = { box, score };
  }
  if (!best.box || sizeOf(best.box) > WORLDWIDE) return undefined;
  const turn = best.box[0] >= 180 ? 360 : 0;
  return [best.box[0] - turn, latitudeAt(best.box[1]), best.box[2] - turn, latitudeAt(best.box[3])];
}
