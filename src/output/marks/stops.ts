// The stops that a brush could snap to, so that a cube can answer its moves.
import type { Scale } from '@observablehq/plot';
import { range } from 'd3-array';
import type { Axis } from '../../operators/cubes';
import type { RulerAxis } from '../../operators/marks';
import { MS_PER_DAY } from '../../table/numbers';
import { stretchOf } from '../../table/relational/ruler';
import { allOf } from '../../table/steps/conditions';
import { zoneOffsets } from '../../table/zones';
import { roundUp } from '../steps';

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
const TIME_WIDTHS = [
  ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count * SECOND, count * MINUTE]),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
].sort((a, b) => a - b);

function timeWidth(least: number): number {
  if (least < SECOND) return Math.max(1, roundUp(least));
  return (
    TIME_WIDTHS.find((width) => width >= least) ??
    Math.max(1, roundUp(least / MS_PER_DAY)) * MS_PER_DAY
  );
}

/** At most about `count` round steps along a drawn axis. Undefined if they cannot be exact. */
export function stopsAlong(
  column: string,
  axis: RulerAxis,
  scale: Scale,
  count: number,
): Axis | undefined {
  const [low, high] = [...(scale.domain ?? [])].map(Number);
  if (!(low < high)) return undefined;
  const isTime = axis.type === 'utc';
  const isLog = scale.type === 'log' && low > 0;
  const powers = isLog ? range(Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))) : [];
  const starts = powers.map((power) => Number(`1e${power}`));
  // A power of ten is cut evenly, so its first steps are the widest on the page.
  const share = Math.min(1, (9 * Math.log10(high / low)) / count);
  const widths = isLog
    ? starts.map((start) => roundUp(start * share))
    : [(isTime ? timeWidth : roundUp)((high - low) / count)];
  const origin = isTime ? -zoneOffsets(axis.zone)(low) : 0;
  const stretches = allOf(widths.map((width) => stretchOf(width, origin)));
  const values = axis.unit === 'whole' || axis.unit === 'year' ? high - low + 1 : Infinity;
  return (
    stretches && {
      column,
      ruler: { stretches, breaks: starts.slice(1) },
      count: Math.min(values, isLog ? count : (high - low) / widths[0]),
    }
  );
}
