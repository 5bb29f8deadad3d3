// A box on a map as a brush in two directions.
import type { Axis, Offer } from '../../operators/cubes';
import type { Selection } from '../../operators/selection';
import { stopNear, stretchOf, type Ruler } from '../../table/relational/ruler';
import { allOf } from '../../table/steps/conditions';
import { roundUp, STEP_COUNTS } from '../steps';
import type { Pixel } from './selector';

/** `corners` are those of the view, clockwise from the top left. Undefined unless north is straight up. */
export function boxOffer(
  columns: readonly string[],
  corners: Pixel[],
  selection: Selection,
): Offer | undefined {
  const [[west, north], [east, top], , [left, south]] = corners;
  const isUpright = Math.abs(left - west) + Math.abs(top - north) < (east - west) * 1e-9;
  if (!isUpright || columns.length !== 2 || east - west > 300) return undefined;
  const axisOf = (at: number, [low, high]: number[], count: number): Axis | undefined => {
    const width = roundUp((high - low) / count);
    const stretch = stretchOf(width);
    const limits: Pixel = [low - width, high + width];
    const side = at === 0 ? { west: limits[0] } : {};
    return (
      stretch && {
        column: columns[at],
        ruler: { stretches: [stretch], breaks: [], limits, side },
        count: (high - low) / width,
      }
    );
  };
  const choices = allOf(
    STEP_COUNTS.map((count) =>
      allOf([axisOf(0, [west, east], count), axisOf(1, [south, north], count)]),
    ),
  );
  const held = selection.flatMap((clause) => (clause.type === 'area' ? clause.polygon.flat() : []));
  return choices && { choices, held };
}

/** The box between stops that takes in these corners, as far as they are in view. */
export function snappedBox(corners: Pixel[], axes: readonly Axis[]): Pixel[] {
  const [[west, east], [south, north]] = axes.map((axis, at) => {
    const ruler = axis.ruler as Ruler;
    const [low, high] = (ruler.limits as Pixel).map((end, side) =>
      stopNear(ruler, end, side ? -1 : 1),
    );
    const places = corners.map((corner) => Math.max(low, Math.min(high, corner[at])));
    return [stopNear(ruler, Math.min(...places), -1), stopNear(ruler, Math.max(...places), 1)];
  });
  return [
    [west, north],
    [east, north],
    [east, south],
    [west, south],
  ];
}
