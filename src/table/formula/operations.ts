// What each function does to one row's values.
import { compareKeys } from '../relational/keys';
import * as calendar from './calendar';
import { clocksOf, MICROS, type Interval } from './calendar';
import * as whole from './exact';
import type { Exact } from './exact';
import * as texts from './texts';
import { formatter, scanner } from './time-text';
import type { Call, Formula, FunctionName, Unit, ValueType } from './tree';
import { isExact, literalValue, rangeTest, roundAway, scaleOf, zoneIn, type Value } from './values';

export type Reader = (row: number) => Value;
type Operation = (call: Call, args: Reader[]) => Reader;
/** It is given no missing value. */
type Scalar = (...values: never[]) => Value;

function checked(read: Reader, type: ValueType): Reader {
  if (type.kind === 'number')
    return (row) => {
      const value = read(row);
      return Number.isNaN(value) ? null : value;
    };
  if (!isExact(type)) return read;
  const fits = rangeTest(type);
  return (row) => {
    const value = read(row);
    if (typeof value !== 'bigint' || fits(value)) return value;
    throw new Error(
      `The result is too large for its type. Cast a term to double, as in x::double.`,
    );
  };
}

/** An operation whose result is missing if an operand is. `choose` is asked once, not for each row. */
const strict =
  (choose: (call: Call) => Scalar): Operation =>
  (call, args) => {
    const scalar = choose(call) as (...values: Value[]) => Value;
    const [first, second, third] = call.args.length > 3 ? args.slice(0, 1) : args;
    const read: Reader = (row) => {
      const a = first(row);
      if (a === null || !second) return a === null ? null : scalar(a);
      const b = second(row);
      if (b === null || !third) return b === null ? null : scalar(a, b);
      const c = third(row);
      return c === null ? null : scalar(a, b, c);
    };
    return checked(read, call.type);
  };

const plain = (scalar: Scalar): Operation => strict(() => scalar);

/** By the kinds of the operands. `exact` stands for integers and decimals. */
const byKinds = (forms: Record<string, Scalar>): Operation =>
  strict(({ args }) => forms[args.map(({ type }) => (isExact(type) ? 'exact' : type.kind)).join()]);

/** Reads a decimal with `scale` places, which is no fewer than it has. */
export function atScale(read: Reader, { type }: Formula, scale: number): Reader {
  const shift = scale - scaleOf(type);
  if (shift === 0) return read;
  return (row) => {
    const digits = read(row);
    return digits === null ? null : whole.shifted(digits as Exact, shift);
  };
}

const aligned =
  (operation: Operation): Operation =>
  (call, args) => {
    const scale = Math.max(...call.args.map(({ type }) => scaleOf(type)));
    return operation(
      call,
      args.map((read, at) => atScale(read, call.args[at], scale)),
    );
  };

/** The values of a call's literal operands, in their places. */
const settings = <T extends unknown[]>({ args }: Call): T =>
  args.map((arg) => (arg.node === 'literal' ? literalValue(arg.value, arg.type) : undefined)) as T;

const clocksFor = ({ args }: Call, at = 0) => clocksOf(zoneIn(args[at].type));

function orderOf({ args: [{ type }] }: Call): (a: Value, b: Value) => number {
  if (type.kind !== 'interval') return compareKeys as never;
  return (a, b) => compareKeys(calendar.lengthOf(a as Interval), calendar.lengthOf(b as Interval));
}

function equalityOf(call: Call): (a: Value, b: Value) => boolean {
  const order = orderOf(call);
  return call.args[0].type.kind === 'interval' ? (a, b) => order(a, b) === 0 : (a, b) => a === b;
}

const comparison = (accepts: (order: number) => boolean): Operation =>
  aligned(
    strict((call) => {
      const order = orderOf(call);
      return (a: Value, b: Value) => accepts(order(a, b));
    }),
  );

const logic =
  (decisive: boolean): Operation =>
  (_, args) =>
  (row) => {
    let result: Value = !decisive;
    for (const read of args) {
      const value = read(row);
      if (value === decisive) return decisive;
      if (value === null) result = null;
    }
    return result;
  };

const extreme = (sign: number): Operation =>
  aligned((call, args) => {
    const order = orderOf(call);
    return (row) => {
      let best: Value = null;
      for (const read of args) {
        const value = read(row);
        if (best === null || (value !== null && sign * order(value, best) > 0)) best = value;
      }
      return best;
    };
  });

const membership: Operation = (call, [read, ...items]) => {
  const isFixed = call.args.slice(1).every(({ node }) => node === 'literal');
  const fixed = new Set(isFixed ? items.map((item) => item(0)) : []);
  const [varying, equals] = [isFixed ? [] : items, equalityOf(call)];
  return (row) => {
    const value = read(row);
    if (value === null) return null;
    if (fixed.has(value)) return true;
    let hasNull = fixed.has(null);
    for (const item of varying) {
      const other = item(row);
      if (other === null) hasNull = true;
      else if (equals(value, other)) return true;
    }
    return hasNull ? null : false;
  };
};

function addition(sign: 1 | -1): Operation {
  const exact = sign > 0 ? whole.add : whole.subtract;
  const others = byKinds({
    'exact,exact': exact,
    'number,number': (a: number, b: number) => a + sign * b,
    'date,exact': (day: number, days: Exact) => calendar.checkedDay(exact(day, days)),
    'date,date': exact,
    'interval,interval': (a: Interval, b: Interval) => calendar.summed(a, calendar.scaled(b, sign)),
    'timestamp,timestamp': (a: Exact, b: Exact) => calendar.intervalOf(exact(a, b), 'microsecond'),
  });
  const move = strict((call) => {
    const clocks = clocksFor(call);
    return (instant: Exact, by: Interval) =>
      calendar.moved(instant, calendar.scaled(by, sign), clocks);
  });
  return (call, args) => (call.type.kind === 'timestamp' ? move : aligned(others))(call, args);
}

const rounding = (ofDouble: Scalar, divide: (a: Exact, b: Exact) => Exact): Operation =>
  strict(({ args: [{ type }] }) =>
    isExact(type) ? (digits: Exact) => divide(digits, whole.tenTo(scaleOf(type))) : ofDouble,
  );

function roundDouble(value: number, places: Exact = 0): number {
  const factor =
    Math.abs(Number(places)) < 23
      ? Number(whole.tenTo(Math.abs(Number(places))))
      : 10 ** Math.abs(Number(places));
  const result =
    places < 0 ? roundAway(value / factor) * factor : roundAway(value * factor) / factor;
  return Number.isFinite(result) ? result : places < 0 && Number.isFinite(value) ? 0 : value;
}

const withSize = (scalar: (text: string, size: number, fill: string) => string): Operation =>
  plain((text: string, size: Exact, fill: string) => scalar(text, Number(size), fill));

const liking = (fold: (text: string) => string): Operation =>
  strict((call) => {
    const [, fixed, escape] = settings<[never, string?, string?]>(call);
    const testOf = (pattern: string) => texts.likeTest(fold(pattern), escape && fold(escape));
    const test = fixed == null ? undefined : testOf(fixed);
    return (text: string, pattern: string) => (test ?? testOf(pattern))(fold(text));
  });

const matching = (method: 'test' | 'testExact'): Operation =>
  strict((call) => {
    const [, source, options] = settings<[never, string, string?]>(call);
    const pattern = texts.patternOf(source, options);
    return (text: string) => pattern[method](text);
  });

const ofDay = (part: (day: number) => Value): Operation =>
  strict((call) => {
    const clocks = clocksFor(call);
    if (call.args[0].type.kind === 'date') return part;
    return (instant: Exact) => part(calendar.dayOf(clocks.reading(instant)));
  });

const ofClock = (unit: number, within: number): Operation =>
  strict((call) => {
    const clocks = clocksFor(call);
    const part = (micros: Exact) => whole.quotient(whole.remainder(micros, within), unit);
    if (call.args[0].type.kind === 'interval') return ({ micros }: Interval) => part(micros);
    return (instant: Exact) => part(calendar.timeOf(clocks.reading(instant)));
  });

const scanning = (orNull: boolean): Operation =>
  strict((call) => {
    const [, format] = settings<[never, string]>(call);
    const scan = scanner(format);
    return (text: string) => {
      const instant = scan(text);
      if (instant !== undefined || orNull) return instant ?? null;
      throw new Error(
        `'${text.slice(0, 40)}' does not fit '${format}'. try_strptime gives a missing value instead.`,
      );
    };
  });

const joined = (args: Reader[], row: number, separator: string): string =>
  args
    .map((read) => read(row))
    .filter((value) => value !== null)
    .join(separator);

export const OPERATIONS: Record<FunctionName, Operation> = {
  '+': addition(1),
  '-': addition(-1),
  '*': byKinds({
    'exact,exact': whole.multiply,
    'number,number': (a: number, b: number) => a * b,
    'interval,exact': calendar.scaled,
  }),
  '/': plain((a: number, b: number) => a / b),
  '//': byKinds({
    'exact,exact': (a: Exact, b: Exact) => (b === 0 ? null : whole.quotient(a, b)),
    'number,number': (a: number, b: number) => (b === 0 ? null : a / b),
  }),
  '%': aligned(
    byKinds({
      'exact,exact': (a: Exact, b: Exact) => (b === 0 ? null : whole.remainder(a, b)),
      'number,number': (a: number, b: number) => a % b,
    }),
  ),
  negate: byKinds({
    exact: (a: Exact) => whole.subtract(0, a),
    number: (a: number) => -a,
    interval: (a: Interval) => calendar.scaled(a, -1),
  }),

  '=': aligned(strict(equalityOf)),
  '<>': comparison((order) => order !== 0),
  '<': comparison((order) => order < 0),
  '<=': comparison((order) => order <= 0),
  '>': comparison((order) => order > 0),
  '>=': comparison((order) => order >= 0),
  and: logic(false),
  or: logic(true),
  not: plain((value: boolean) => !value),
  in: aligned(membership),
  'is null':
    (_, [read]) =>
    (row) =>
      read(row) === null,
  'is distinct from': aligned((call, [first, second]) => {
    const equals = equalityOf(call);
    return (row) => {
      const [a, b] = [first(row), second(row)];
      return a === null || b === null ? a !== b : !equals(a, b);
    };
  }),
  coalesce: aligned((_, args) => (row) => {
    let value: Value = null;
    for (let at = 0; value === null && at < args.length; at++) value = args[at](row);
    return value;
  }),
  greatest: extreme(1),
  least: extreme(-1),
  nullif: aligned((call, [first, second]) => {
    const equals = equalityOf(call);
    return (row) => {
      const [a, b] = [first(row), second(row)];
      return a !== null && b !== null && equals(a, b) ? null : a;
    };
  }),

  abs: byKinds({ exact: (a: Exact) => (a < 0 ? -a : a), number: Math.abs }),
  sign: plain((a: number) => Math.sign(a) + 0),
  round: strict(({ type, args: [value] }) => {
    if (!isExact(type)) return roundDouble;
    const scale = scaleOf(value.type);
    return (digits: Exact, places: Exact = 0) => {
      const kept = Math.min(scale, Number(places));
      return whole.shifted(whole.shifted(digits, kept - scale), scaleOf(type) - kept);
    };
  }),
  trunc: rounding(Math.trunc, whole.quotient),
  floor: rounding(Math.floor, whole.floored),
  ceil: rounding(Math.ceil, whole.ceiled),
  // JavaScript alone has no answer for 1 to an infinite power.
  pow: plain((a: number, b: number) => (Math.abs(a) === 1 && !Number.isFinite(b) ? 1 : a ** b)),
  sqrt: plain(Math.sqrt),
  cbrt: plain(Math.cbrt),
  exp: plain(Math.exp),
  ln: plain(Math.log),
  log10: plain(Math.log10),
  log2: plain(Math.log2),
  sin: plain(Math.sin),
  cos: plain(Math.cos),
  tan: plain(Math.tan),
  asin: plain(Math.asin),
  acos: plain(Math.acos),
  atan: plain(Math.atan),
  atan2: plain(Math.atan2),
  radians: plain((a: number) => a * (Math.PI / 180)),
  degrees: plain((a: number) => a * (180 / Math.PI)),
  isfinite: plain(Number.isFinite),

  '||': plain((a: string, b: string) => a + b),
  concat: (_, args) => (row) => joined(args, row, ''),
  concat_ws:
    (_, [first, ...rest]) =>
    (row) => {
      const separator = first(row);
      return separator === null ? null : joined(rest, row, separator as string);
    },
  length: plain(texts.lengthOf),
  lower: plain(texts.lower),
  upper: plain(texts.upper),
  initcap: plain(texts.initcap),
  strip_accents: plain(texts.stripAccents),
  trim: plain(texts.trimmer(true, true)),
  ltrim: plain(texts.trimmer(true, false)),
  rtrim: plain(texts.trimmer(false, true)),
  substring: plain((text: string, from: Exact, count: Exact = Infinity) =>
    texts.substring(text, Number(from), Number(count)),
  ),
  left: withSize((text, size) => texts.slice(text, 0, size)),
  right: withSize((text, size) => (size === 0 ? '' : texts.slice(text, -size))),
  lpad: withSize(
    (text, size, fill) => texts.padding(text, size, fill) + texts.substring(text, 1, size),
  ),
  rpad: withSize(
    (text, size, fill) => texts.substring(text, 1, size) + texts.padding(text, size, fill),
  ),
  repeat: withSize(texts.repeat),
  reverse: plain(texts.reverse),
  replace: plain((text: string, old: string, by: string) =>
    old ? text.split(old).join(by) : text,
  ),
  split_part: plain((text: string, separator: string, position: Exact) =>
    texts.splitPart(text, separator, Number(position)),
  ),
  strpos: plain((text: string, part: string) => {
    const at = text.indexOf(part);
    return at < 0 ? 0 : texts.lengthOf(text.slice(0, at)) + 1;
  }),
  contains: plain((text: string, part: string) => text.includes(part)),
  starts_with: plain((text: string, part: string) => text.startsWith(part)),
  ends_with: plain((text: string, part: string) => text.endsWith(part)),
  like: liking((text) => text),
  ilike: liking(texts.lower),
  regexp_matches: matching('test'),
  regexp_full_match: matching('testExact'),
  regexp_extract: strict((call) => {
    const [, source, group, options] = settings<[never, string, number?, string?]>(call);
    return texts.extractor(source, group, options);
  }),
  regexp_replace: strict((call) => {
    const [, source, by, options] = settings<[never, string, string, string?]>(call);
    return texts.replacer(source, by, options);
  }),

  year: ofDay(calendar.yearOf),
  quarter: ofDay((day) => Math.ceil(calendar.monthOf(day) / 3)),
  month: ofDay(calendar.monthOf),
  week: ofDay(calendar.isoWeekOf),
  isoyear: ofDay(calendar.isoYearOf),
  day: (call, args) =>
    (call.args[0].type.kind === 'interval'
      ? plain(({ days, micros }: Interval) => whole.add(days, whole.quotient(micros, MICROS.day)))
      : ofDay(calendar.dayOfMonth))(call, args),
  dayofweek: ofDay(calendar.dayOfWeek),
  isodow: ofDay(calendar.isoDayOfWeek),
  dayofyear: ofDay(calendar.dayOfYear),
  hour: ofClock(MICROS.hour, MICROS.day),
  minute: ofClock(MICROS.minute, MICROS.hour),
  second: ofClock(MICROS.second, MICROS.minute),
  dayname: ofDay((day) => calendar.DAY_NAMES[calendar.dayOfWeek(day)]),
  monthname: ofDay((day) => calendar.MONTH_NAMES[calendar.monthOf(day) - 1]),
  epoch: byKinds({
    timestamp: (instant: Exact) => Number(instant) / 1e6,
    // As in DuckDB, a whole year is 365.25 days.
    interval: (span: Interval) =>
      Number(calendar.lengthOf(span)) / 1e6 + Math.trunc(span.months / 12) * 5.25 * 86_400,
  }),
  to_timestamp: plain((seconds: number) => {
    calendar.checkedDay(seconds / 86_400);
    return whole.exact(BigInt(roundAway(seconds * 1e6)));
  }),
  last_day: ofDay(calendar.lastDayOf),
  make_date: plain((year: Exact, month: Exact, date: Exact) => {
    const day = calendar.realDay(Number(year), Number(month), Number(date));
    if (day === undefined) throw new Error(`There is no date ${year}-${month}-${date}.`);
    return day;
  }),
  date_trunc: strict((call) => {
    const clocks = clocksFor(call, 1);
    return (unit: Unit, instant: Exact) => calendar.truncated(instant, unit, clocks);
  }),
  date_diff: strict((call) => {
    const clocks = clocksFor(call, 1);
    return (unit: Unit, from: Exact, to: Exact) => calendar.unitsBetween(unit, from, to, clocks);
  }),
  interval: plain(calendar.intervalOf),
  strftime: strict((call) => formatter(settings<[never, string]>(call)[1], clocksFor(call))),
  strptime: scanning(false),
  try_strptime: scanning(true),
};
