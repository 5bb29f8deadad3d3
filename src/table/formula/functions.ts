// The functions that a user may type: their help, their other names, and those that stand for others.
import { didYouMean } from '../../document/suggest';
import { notForRows } from './errors';
import { SIGNATURES, type Formula, type FunctionName, type ValueType } from './tree';
import { call, cast, choice, fitted, integer, literal, text, textOf, unitOf } from './typing';

/** How each is called, and what it gives. */
export const HELP: Record<string, string> = {
  'abs(x)': 'The size of a number, without its sign.',
  'sign(x)': '-1, 0 or 1.',
  'round(x, places?)':
    'Halves go away from zero. Negative places round to tens, hundreds and so on.',
  'floor(x)': 'Rounds down.',
  'ceil(x)': 'Rounds up.',
  'trunc(x)': 'Rounds towards zero.',
  'mod(x, y)': 'The remainder, as x % y.',
  'pow(x, y)': 'x to the power y, as x ** y.',
  'sqrt(x)': 'The square root.',
  'cbrt(x)': 'The cube root.',
  'exp(x)': 'e to the power x.',
  'ln(x)': 'The natural logarithm.',
  'log(base?, x)': 'The logarithm, to base 10 unless another is given.',
  'log10(x)': 'The logarithm to base 10.',
  'log2(x)': 'The logarithm to base 2.',
  'pi()': '3.14159…',
  'sin(radians)': 'The sine.',
  'cos(radians)': 'The cosine.',
  'tan(radians)': 'The tangent.',
  'asin(x)': 'The inverse sine, in radians.',
  'acos(x)': 'The inverse cosine, in radians.',
  'atan(x)': 'The inverse tangent, in radians.',
  'atan2(y, x)': 'The angle of a point, in radians.',
  'radians(degrees)': 'Degrees as radians.',
  'degrees(radians)': 'Radians as degrees.',
  'isfinite(x)': 'Whether a number is not infinite.',
  'isinf(x)': 'Whether a number is infinite.',
  'isnan(x)': 'Whether a number is missing, as NaN is.',
  'greatest(a, b, …)': 'The largest that is not missing.',
  'least(a, b, …)': 'The smallest that is not missing.',
  'coalesce(a, b, …)': 'The first that is not missing.',
  'nullif(a, b)': 'a, or a missing value where it equals b.',
  'if(condition, then, otherwise)': 'One of two values.',
  'concat(a, b, …)': 'Joins values as text, and skips missing ones.',
  'concat_ws(separator, a, b, …)': 'Joins values with a separator, and skips missing ones.',
  'length(text)': 'The number of characters.',
  'lower(text)': 'In small letters.',
  'upper(text)': 'In capitals.',
  'initcap(text)': 'With A Capital For Each Word.',
  'strip_accents(text)': 'Without accents.',
  'trim(text, characters?)': 'Takes spaces, or these characters, off both ends.',
  'ltrim(text, characters?)': 'Takes them off the start.',
  'rtrim(text, characters?)': 'Takes them off the end.',
  'substring(text, start, length?)': 'A part. The first character is at 1, and the last at -1.',
  'left(text, count)': 'The first characters.',
  'right(text, count)': 'The last characters.',
  'lpad(text, length, fill)': 'Fills the start, up to a length.',
  'rpad(text, length, fill)': 'Fills the end, up to a length.',
  'repeat(text, count)': 'The text so many times.',
  'reverse(text)': 'The text backwards.',
  'replace(text, old, new)': 'Replaces every occurrence.',
  'split_part(text, separator, position)': 'One part. The first is 1, and the last -1.',
  'strpos(text, part)': 'Where a part starts, or 0.',
  'contains(text, part)': 'Whether it has the part.',
  'starts_with(text, part)': 'Whether it starts with the part.',
  'ends_with(text, part)': 'Whether it ends with the part.',
  'regexp_matches(text, pattern, options?)': "Whether a part matches. The option 'i' ignores case.",
  'regexp_full_match(text, pattern, options?)': 'Whether all of it matches.',
  'regexp_extract(text, pattern, group?, options?)': 'The first match, or a group of it.',
  'regexp_replace(text, pattern, new, options?)':
    "Replaces the first match, or all with the option 'g'.",
  'year(date)': 'The year.',
  'quarter(date)': 'From 1 to 4.',
  'month(date)': 'From 1 to 12.',
  'week(date)': 'The ISO week, from 1 to 53.',
  'isoyear(date)': 'The year that the ISO week belongs to.',
  'day(date)': 'The day of the month, or the whole days of an interval.',
  'dayofweek(date)': 'From 0 for Sunday to 6.',
  'isodow(date)': 'From 1 for Monday to 7.',
  'dayofyear(date)': 'From 1 to 366.',
  'hour(time)': 'From 0 to 23.',
  'minute(time)': 'From 0 to 59.',
  'second(time)': 'From 0 to 59.',
  'dayname(date)': 'Monday, Tuesday and so on.',
  'monthname(date)': 'January, February and so on.',
  'date_part(part, date)': "A part by its name, such as 'year'.",
  'date_trunc(unit, date)': "The start of its 'month', 'week' and so on.",
  'date_diff(unit, start, end)': "How many starts of a 'day', 'month' and so on lie between.",
  'date_add(date, interval)': 'As date + interval.',
  'last_day(date)': 'The last day of its month.',
  'make_date(year, month, day)': 'A date from numbers.',
  'make_timestamp(year, month, day, hour, minute, second)': 'A timestamp from numbers.',
  'epoch(time)': 'Seconds since 1970, or the seconds of an interval.',
  'epoch_ms(x)': 'A timestamp as milliseconds since 1970, or the other way.',
  'to_timestamp(seconds)': 'A timestamp from seconds since 1970.',
  'to_days(count)': 'An interval. There are also to_years, to_hours and the like.',
  'strftime(date, format)': "As text, in a format such as '%d %b %Y'.",
  'strptime(text, format)': "Reads a timestamp in a format such as '%d/%m/%Y'.",
  'try_strptime(text, format)': 'The same, but missing where the text does not fit.',
};

export const nameIn = (usage: string): string => usage.split('(')[0];
const usageOf = (name: string) => Object.keys(HELP).find((usage) => nameIn(usage) === name);

const pairs = (list: string) =>
  new Map(
    list
      .trim()
      .split(/\s+/)
      .map((pair) => pair.split('=') as [string, string]),
  );

const ALIASES = pairs(`
  power=pow ceiling=ceil ifnull=coalesce len=length char_length=length character_length=length
  lcase=lower ucase=upper substr=substring instr=strpos prefix=starts_with suffix=ends_with
  weekofyear=week dayofmonth=day weekday=dayofweek datepart=date_part datetrunc=date_trunc
  datediff=date_diff`);

/** Other languages' names, which are only suggested. */
const FOREIGN = pairs(`
  split=split_part string_split=split_part str_split=split_part strip=trim title=initcap
  proper=initcap fillna=coalesce nvl=coalesce isnull=coalesce iif=if ifelse=if where=if mid=substring
  find=strpos to_char=strftime to_date=strptime to_datetime=strptime clip=greatest zfill=lpad
  regexp_like=regexp_matches substitute=replace concatenate=concat age=date_diff date_sub=date_diff`);

const PARTS = pairs('dow=dayofweek doy=dayofyear');
const PART_NAMES =
  'year quarter month week isoyear day dayofweek isodow dayofyear hour minute second epoch'.split(
    ' ',
  );

const TEXT: ValueType = { kind: 'text' };
export const asText = (value: Formula): Formula => fitted(value, TEXT);
const EPOCH = literal(0, { kind: 'timestamp' });

/** `interval 1.5 day` is one day, as in DuckDB. */
export function interval(count: Formula, unit: Formula): Formula {
  if (count.type.kind === 'integer') return call('interval', count, unitOf(unit));
  const isSeconds = textOf(unitOf(unit)) === 'second';
  const whole = isSeconds ? call('*', count, integer(1e6)) : call('trunc', count);
  return call(
    'interval',
    cast(whole, { kind: 'integer' }),
    isSeconds ? text('microsecond') : unitOf(unit),
  );
}

function datePart(part: Formula, value: Formula): Formula {
  const word = (textOf(part) ?? '').toLowerCase();
  const name = PARTS.get(word) ?? ALIASES.get(word) ?? word.replace(/s$/, '');
  if (PART_NAMES.includes(name)) return call(name as FunctionName, value);
  throw new Error(`The part must be one of ${PART_NAMES.join(', ')}.`);
}

const SHORTHANDS: Record<string, (...args: Formula[]) => Formula> = {
  mod: (a, b) => call('%', a, b),
  log: (...args) =>
    args.length === 2
      ? call('/', call('log10', args[1]), call('log10', args[0]))
      : call('log10', ...args),
  pi: () => literal(Math.PI, { kind: 'number' }),
  isinf: (x) => call('not', call('isfinite', x)),
  isnan: (x) => call('is null', x),
  if: (when, then, otherwise) => choice([{ when, then }], otherwise),
  concat: (...args) => call('concat', ...args.map(asText)),
  concat_ws: (...args) => call('concat_ws', ...args.map(asText)),
  regexp_extract: (...args) =>
    call(
      'regexp_extract',
      ...(args.length === 3 && textOf(args[2]) !== undefined
        ? args.toSpliced(2, 0, integer(0))
        : args),
    ),
  date_part: datePart,
  date_trunc: (unit, time) => call('date_trunc', unitOf(unit), time),
  date_diff: (unit, start, end) => call('date_diff', unitOf(unit), start, end),
  date_add: (time, span) => call('+', time, span),
  make_timestamp: (year, month, day, hour, minute, second) =>
    Object.entries({ hour, minute, second }).reduce(
      (sum, [unit, count]) => call('+', sum, interval(count, text(unit))),
      call('make_date', year, month, day),
    ),
  epoch_ms: (x) =>
    x.type.kind === 'integer'
      ? call('+', EPOCH, interval(x, text('millisecond')))
      : cast(call('floor', call('round', call('*', call('epoch', x), integer(1000)), integer(3))), {
          kind: 'integer',
        }),
  strftime: (a, b) =>
    call('strftime', ...(textOf(b) === undefined && textOf(a) !== undefined ? [b, a] : [a, b])),
};

function unknown(name: string): Error {
  const foreign = FOREIGN.get(name);
  const hint = /^(now|today|random|uuid|current_\w+)$/.test(name)
    ? ' A formula gives the same result every time. Take the value from another node, as {{name.out.val}}.'
    : /^(int|float|str|date|double|text)$/.test(name)
      ? ` Write a cast, as in x::${name.replace('str', 'text')}.`
      : foreign
        ? ` Did you mean ${usageOf(foreign)}?`
        : didYouMean(name, Object.keys(HELP).map(nameIn));
  return new Error(notForRows(name) ?? `There is no function "${name}".${hint}`);
}

/** What makes a call of this name. Throws if there is no such function. */
export function functionNamed(written: string): (args: Formula[]) => Formula {
  const lowered = written.toLowerCase();
  const name = ALIASES.get(lowered) ?? lowered;
  const [, unit] =
    /^to_(year|month|week|day|hour|minute|second|millisecond|microsecond)s$/.exec(name) ?? [];
  const usage = usageOf(unit ? 'to_days' : name);
  if (!usage) throw unknown(name);
  const listed = usage
    .slice(usage.indexOf('(') + 1, -1)
    .split(', ')
    .filter(Boolean);
  const repeats = listed.includes('…');
  const least = repeats ? listed.length - 2 : listed.filter((one) => !one.endsWith('?')).length;
  return (args) => {
    if (args.length < least || (!repeats && args.length > listed.length))
      throw new Error(`Write it as ${written}(${listed.join(', ')}).`);
    if (unit) return interval(args[0], text(unit));
    return name in SHORTHANDS || !(name in SIGNATURES)
      ? SHORTHANDS[name](...args)
      : call(name as FunctionName, ...args);
  };
}
