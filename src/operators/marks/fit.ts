// Which part of a column's range an axis shows, and on what scale.
import { bisectRight } from 'd3-array';
import {
  checkUnit,
  CYCLES,
  extentOf,
  isContinuous,
  isCycle,
  isTemporal,
  quantileOf,
  rowCountOf,
  sampleOf,
  suitsLog,
  suitsLogBins,
  weightsOf,
  withoutTails,
  type Fit,
} from '../../scales';
import type { Column, Table } from '../../table';
import { parseDate } from '../../table/text/dates';
import { instantOf, zoneOf, zoneOffsets } from '../../table/zones';
import { sortedSample } from '../table/summary';
import type { Frame, MarkSettings } from './fields';
import type { Side } from './mark';

export const MAX_DOTS = 5000;
const GLANCE_ROWS = 200;
/** A scatter plot is where people look for outliers, so it keeps more of its tails. */
const TAILS = { histogram: { rare: 0.005, reach: 8 }, scatter: { rare: 0.001, reach: 16 } };

type Settings = MarkSettings & Frame;

/** The ends that the user chose, as numbers. `times` is the axis's column, if it holds times. */
export function limitsOf(frame: Frame, side: Side, times?: Column): (number | undefined)[] {
  const name = `${side}Domain` as const;
  const [low, high] = frame[name].map((end) => {
    if (typeof end !== 'string') return end ?? undefined;
    const date = times && parseDate(end);
    if (!date)
      throw new Error(
        `"${name}" has "${end}", but the axis holds ${times ? 'times. Write a date such as "2024-03-01"' : 'numbers. Write one with no quotes'}.`,
      );
    const { clock, offset, nanoseconds } = date;
    const second =
      offset === undefined ? instantOf(clock, zoneOffsets(zoneOf(times))) : clock - offset;
    return second + nanoseconds / 1e6;
  });
  if (low !== undefined && high !== undefined && low >= high)
    throw new Error(`The first end of "${name}" must be less than the second.`);
  return [low, high];
}

/** The part of a fit that needs no look at the values. */
export function unitFit({ timeUnit }: Settings, side: Side): Fit {
  if (side === 'y' || timeUnit === 'auto') return {};
  return { unit: isCycle(timeUnit) ? CYCLES[timeUnit].unit : timeUnit };
}

/** The share of a column's range that the middle half of its values takes. */
function middleShare(sorted: Float64Array, column: Column): number {
  const [min, max] = extentOf(column);
  return (quantileOf(sorted, 0.75) - quantileOf(sorted, 0.25)) / (max - min);
}

/** Whether a few rows show that the values fill their range. It spares sorting many at each move of a slider. */
function fillsItsRange(column: Column): boolean {
  if (weightsOf(column) || column.length < 10 * GLANCE_ROWS) return false;
  const { values, rows } = column.numbersInPlace();
  return middleShare(sampleOf(values, rows, GLANCE_ROWS).sort(), column) > 1 / 3;
}

export function fitOf(type: string, settings: Settings, all: Table, side: Side): Fit {
  const column = all.find(settings[`${side}Field`]);
  const isPlaced = side === 'x' || type === 'scatter' || type === 'heatmap';
  if (!column || !isContinuous(column) || !isPlaced) return {};
  const isTime = isTemporal(column);
  const scale = settings[`${side}Scale`];
  const [from, to] = limitsOf(settings, side, isTime ? column : undefined);
  const [min, max] = extentOf(column);
  const isChosen = from !== undefined || to !== undefined;
  const [low, high] = [from ?? Math.min(min, to ?? min), to ?? Math.max(max, from ?? max)];
  const window = isChosen ? ([low, high] as const) : undefined;
  if (isTime) {
    const fit = { ...unitFit(settings, side), window };
    if (!isCycle(settings.timeUnit)) checkUnit(column, fit);
    return fit;
  }
  let sorted: Float64Array | undefined;
  const sample = (): Float64Array => (sorted ??= sortedSample(all, column.name));
  const positive = (): Float64Array => sample().subarray(bisectRight(sample(), 0));
  // Zeros and negative values are gathered below the least positive one.
  const logFit = (): Fit => ({
    isLog: true,
    window: [Math.min(low > 0 ? low : (positive().at(0) ?? high), high), high],
    gathers: !isChosen,
  });
  if (scale === 'log' && high > 0) return logFit();
  if (isChosen || (type !== 'histogram' && type !== 'scatter') || fillsItsRange(column))
    return { window };
  if (settings.bins > 0) return {};
  if (
    scale === 'auto' &&
    (type === 'scatter' ? suitsLog(sample()) : min >= 0 && suitsLogBins(positive()))
  )
    return logFit();
  // `yScale` is linear unless it is set, so `xScale` speaks for both.
  const mayCut = settings.xScale === 'auto' && scale !== 'sqrt';
  const isBinned = type === 'histogram' || rowCountOf(all) > MAX_DOTS;
  const bulk = mayCut && isBinned ? withoutTails(sample(), TAILS[type]) : undefined;
  if (bulk) return { window: bulk, gathers: true };
  const isPeaked =
    type === 'histogram' && sample().length >= 500 && middleShare(sample(), column) < 1 / 4;
  return isPeaked ? { window: [min, max] } : {};
}
