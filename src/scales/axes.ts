import { nice, ticks } from 'd3-array';
import { MS_PER_DAY } from '../table/numbers';
import type { Spread } from './spread';
import { labelsFor, logTicks, shareIn, type Transform } from './ticks';
import { stepNear, timeTicks } from './times';

type Pair = readonly [number, number];

/** An end bin that holds all values from `edge` on, as far as `reach`. */
export interface Tail {
  readonly edge: number;
  readonly reach: number;
  /** Where on the axis that edge is drawn. */
  readonly place: number;
}

/** What an axis of numbers or times has to show. */
export interface Span {
  /** The least and greatest value. */
  readonly domain: Pair;
  readonly transform?: Transform;
  /** `day` is for times that are all midnights, and `share` for parts of 1. */
  readonly unit?: Spread['unit'] | 'day' | 'share';
  readonly zone?: string;
  /** The least size above 0, which a log scale needs where there are zeros or negative values. */
  readonly least?: number;
  /** Shapes stand on 0. */
  readonly fromZero?: boolean;
  /** Its ends are moved out to round numbers. */
  readonly isRounded?: boolean;
  /** Ends that the user chose. */
  readonly limits?: readonly (number | undefined)[];
  readonly tails?: readonly (Tail | undefined)[];
}

export interface Tick {
  readonly value: number;
  readonly label: string;
}

export interface Ruler {
  /** `symlog` is logarithmic on both sides of 0, and linear within about `constant` of it. */
  readonly type: Transform | 'symlog';
  readonly constant: number;
  readonly domain: Pair;
  readonly ticks: readonly Tick[];
}

/** The room that an axis has, in pixels. */
export interface Room {
  readonly length: number;
  /** The wanted distance between ticks. */
  readonly spacing: number;
  /** How much of the axis a label takes. */
  sizeOf(label: string): number;
}

const powerBelow = (value: number): number => Number(`1e${Math.floor(Math.log10(value))}`);

function domainOf(span: Span, isLog: boolean, count: number): Pair {
  const { unit, fromZero, limits = [] } = span;
  let [low, high] = span.domain;
  if (isLog)
    [low, high] = [fromZero || low === high ? low / 2 : low, low === high ? high * 2 : high];
  else if (fromZero) [low, high] = [Math.min(0, low), Math.max(0, high) || Number(low === 0)];
  const isTime = unit === 'time' || unit === 'day';
  const pad = (value: number): number =>
    isTime
      ? MS_PER_DAY
      : unit === 'year'
        ? 1
        : Math.max(Math.abs(value) / 10, unit === 'whole' ? 1 : 0) || 1;
  if (low === high) [low, high] = [low - pad(low), high + pad(high)];
  if (span.isRounded && !isTime && span.transform !== 'log')
    [low, high] = nice(low, high, Math.max(5, count));
  // With one end chosen, all the values may lie beyond it.
  const [from = low, to = high] = limits;
  if (from < to) return [from, to];
  return limits[0] === undefined ? [to - pad(to), to] : [from, from + pad(from)];
}

function ticksOf(
  { unit, zone }: Span,
  { type, constant, domain }: Omit<Ruler, 'ticks'>,
  count: number,
): Tick[] {
  const [low, high] = domain;
  if (unit === 'time' || unit === 'day') {
    const length = Math.max((high - low) / count, unit === 'day' ? MS_PER_DAY : 0);
    const found = timeTicks(low, high, stepNear(length), zone);
    return found.length > 0 ? found : timeTicks(low, high, stepNear(length / 3), zone).slice(0, 1);
  }
  const sizes =
    type === 'symlog' ? logTicks(constant * 3, Math.max(-low, high, constant * 30), count) : [];
  const bent =
    type === 'log'
      ? logTicks(low, high, count + 3)
      : [...sizes.map((size) => -size).reverse(), 0, ...sizes];
  const isWhole = unit === 'whole' || unit === 'year';
  const usable = (value: number): boolean =>
    value >= low && value <= high && (!isWhole || Number.isInteger(value));
  const found = bent.filter(usable);
  const values = found.length > 1 ? found : ticks(low, high, count).filter(usable);
  const labels =
    unit === 'share'
      ? labelsFor(values.map((value) => value * 100)).map((label) => `${label}%`)
      : labelsFor(values, unit);
  return values.map((value, at) => ({ value, label: labels[at] }));
}

/** An axis's ends, and round ticks whose labels do not touch. */
export function rulerOf(span: Span, room: Room): Ruler {
  const { transform = 'linear', tails = [], limits = [] } = span;
  const type = transform === 'log' && !((limits[0] ?? span.domain[0]) > 0) ? 'symlog' : transform;
  const most = Math.max(2, Math.round(room.length / room.spacing));
  const domain = domainOf(span, type === 'log', most);
  const size = Math.max(-domain[0], domain[1]);
  const constant = powerBelow(Math.min(size, Math.max(span.least ?? 1, size * 1e-9))) / 4;
  const bend = (value: number): number =>
    type === 'symlog' ? Math.sign(value) * Math.log1p(Math.abs(value) / constant) : value;
  const shareOf = shareIn(type === 'symlog' ? 'linear' : type, domain.map(bend));
  const areApart = (a: Tick, b: Tick): boolean =>
    Math.abs(shareOf(bend(a.value)) - shareOf(bend(b.value))) * room.length >=
    (room.sizeOf(a.label) + room.sizeOf(b.label)) / 2;
  const ends = tails.flatMap((tail, end) => {
    if (!tail) return [];
    const label = `${end ? '≥ ' : '< '}${labelsFor([tail.edge], span.unit === 'year' ? 'year' : 'number')[0]}`;
    return { value: (tail.place + span.domain[end]) / 2, label };
  });
  const [first = -Infinity, last = Infinity] = tails.map((tail) => tail?.place);
  for (let count = most; ; count--) {
    const found = ticksOf(span, { type, constant, domain }, count).filter(
      (tick) => tick.value > first && tick.value < last && ends.every((end) => areApart(end, tick)),
    );
    const clear: Tick[] = [];
    for (const tick of found) if (clear.every((other) => areApart(other, tick))) clear.push(tick);
    if (clear.length === found.length || count === 1)
      return { type, constant, domain, ticks: [...clear, ...ends] };
  }
}
