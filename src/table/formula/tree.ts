// A formula once its names and types are settled. It is plain data, which the browser's evaluator,
// the kernel and the printers all read. Aliases and sugar (`between`, `if`, `extract`) are gone.
// A NaN is a missing value: as it is read from a column, and as any operation gives it.

export type ValueType =
  /** Integers have 64 bits, or 128 if `wide`. */
  | { kind: 'integer'; wide?: boolean }
  /** `loose` when only a literal such as 1.5 made it a decimal. A column of those holds doubles. */
  | { kind: 'decimal'; scale: number; loose?: boolean }
  /** With a zone it is an instant, and its parts are read on that zone's clocks. */
  | { kind: 'timestamp'; zone?: string }
  /** A double. A column of 32-bit floats is `single`, though what is computed from it is not. */
  | { kind: 'number'; single?: boolean }
  /** An `other`, such as a list, can only be copied or tested for null. */
  | { kind: 'boolean' | 'text' | 'date' | 'time' | 'interval' | 'null' | 'other' };

export type Kind = ValueType['kind'];

export type Formula = { type: ValueType } & (
  | { node: 'column'; name: string }
  /**
   * As DuckDB writes it, so that no digit is lost: `12`, `1.50`, `1e-05`, `inf`, `true`,
   * `2024-01-31`, `2024-01-31 13:45:10.5`. With a zone it is in UTC, and ends in `+00`.
   * Only a missing value is `null`. An interval is never a literal, but a call of `interval`.
   */
  | { node: 'literal'; value: string | null }
  | { node: 'call'; name: FunctionName; args: Formula[] }
  | { node: 'case'; branches: { when: Formula; then: Formula }[]; otherwise: Formula }
  /**
   * To `type`. With `orNull` it is `try_cast`. One that is `implicit` was not written, and SQL
   * needs none. `digits` and `bits` are the limits of `decimal(9, 2)` and `smallint`.
   */
  | {
      node: 'cast';
      value: Formula;
      orNull?: boolean;
      implicit?: boolean;
      digits?: number;
      bits?: number;
    }
);

export type Call = Extract<Formula, { node: 'call' }>;
export type Cast = Extract<Formula, { node: 'cast' }>;

/** A column that a formula step adds or replaces. It sees those before it. */
export type FormulaColumn = { as: string; formula: Formula };

/**
 * Each function's forms, of which the first that fits is taken. Operands have been cast to fit.
 *
 * - `exact` is an integer or a decimal, as it is.
 * - `same` is one type for all such operands. Only decimals may still differ, in their scale.
 * - `moment` is a date or a timestamp, as it is, and `clock` is a timestamp or a time.
 * - `!` marks a literal, `?` an operand that may be left out, and `...` one that repeats.
 *
 * A missing operand gives a missing result, unless a comment says otherwise.
 */
export const SIGNATURES = {
  '+': [
    'exact, exact -> exact',
    'number, number -> number',
    'date, integer -> date',
    'interval, interval -> interval',
    'timestamp, interval -> timestamp',
  ],
  '-': [
    'exact, exact -> exact',
    'number, number -> number',
    'date, date -> integer',
    'date, integer -> date',
    'interval, interval -> interval',
    'timestamp, timestamp -> interval',
    'timestamp, interval -> timestamp',
  ],
  '*': ['exact, exact -> exact', 'number, number -> number', 'interval, integer -> interval'],
  /** By zero it gives an infinity. */
  '/': ['number, number -> number'],
  /** Rounds towards zero. Of doubles it is plain division. By zero it gives a missing value. */
  '//': ['integer, integer -> integer', 'number, number -> number'],
  /** Has the sign of the left side. By zero it gives a missing value. */
  '%': ['exact, exact -> exact', 'number, number -> number'],
  negate: ['exact -> exact', 'number -> number', 'interval -> interval'],

  '=': ['same, same -> boolean'],
  '<>': ['same, same -> boolean'],
  '<': ['same, same -> boolean'],
  '<=': ['same, same -> boolean'],
  '>': ['same, same -> boolean'],
  '>=': ['same, same -> boolean'],
  // These have SQL's logic of three values.
  and: ['boolean... -> boolean'],
  or: ['boolean... -> boolean'],
  not: ['boolean -> boolean'],
  /** The value, then the list. */
  in: ['same, same... -> boolean'],
  // These are never missing.
  'is null': ['any -> boolean'],
  'is distinct from': ['same, same -> boolean'],
  // These skip missing operands.
  coalesce: ['same... -> same'],
  greatest: ['same... -> same'],
  least: ['same... -> same'],
  /** The first, or a missing value where the two are equal. */
  nullif: ['same, same -> same'],

  abs: ['exact -> exact', 'number -> number'],
  sign: ['number -> integer'],
  /** Halves go away from zero. */
  round: ['exact, integer!? -> exact', 'number, integer? -> number'],
  trunc: ['exact -> exact', 'number -> number'],
  floor: ['decimal -> exact', 'number -> number'],
  ceil: ['decimal -> exact', 'number -> number'],
  pow: ['number, number -> number'],
  sqrt: ['number -> number'],
  cbrt: ['number -> number'],
  exp: ['number -> number'],
  ln: ['number -> number'],
  log10: ['number -> number'],
  log2: ['number -> number'],
  sin: ['number -> number'],
  cos: ['number -> number'],
  tan: ['number -> number'],
  asin: ['number -> number'],
  acos: ['number -> number'],
  atan: ['number -> number'],
  atan2: ['number, number -> number'],
  radians: ['number -> number'],
  degrees: ['number -> number'],
  isfinite: ['number -> boolean'],

  '||': ['text, text -> text'],
  // These skip missing operands, other than the separator.
  concat: ['text... -> text'],
  concat_ws: ['text, text... -> text'],
  /** Lengths and positions count code points, from 1. */
  length: ['text -> integer'],
  lower: ['text -> text'],
  upper: ['text -> text'],
  /** Not DuckDB's. A letter after a letter is made small, and any other a capital. */
  initcap: ['text -> text'],
  strip_accents: ['text -> text'],
  /** The characters to take off, or else spaces of any width, but not tabs or line ends. */
  trim: ['text, text? -> text'],
  ltrim: ['text, text? -> text'],
  rtrim: ['text, text? -> text'],
  substring: ['text, integer, integer? -> text'],
  left: ['text, integer -> text'],
  right: ['text, integer -> text'],
  lpad: ['text, integer, text -> text'],
  rpad: ['text, integer, text -> text'],
  repeat: ['text, integer -> text'],
  reverse: ['text -> text'],
  replace: ['text, text, text -> text'],
  /** Empty where there is no such part. A negative position counts from the end. */
  split_part: ['text, text, integer -> text'],
  strpos: ['text, text -> integer'],
  contains: ['text, text -> boolean'],
  starts_with: ['text, text -> boolean'],
  ends_with: ['text, text -> boolean'],
  /** The text, the pattern, and the escape character. */
  like: ['text, text, text!? -> boolean'],
  ilike: ['text, text, text!? -> boolean'],
  // Patterns are RE2's. The last operand has the options: `i` ignores case, and `g` replaces all.
  regexp_matches: ['text, text!, text!? -> boolean'],
  regexp_full_match: ['text, text!, text!? -> boolean'],
  /** A group, or else the whole match. Empty where nothing matches. */
  regexp_extract: ['text, text!, integer!?, text!? -> text'],
  /** In the replacement, `\1` is the first group. */
  regexp_replace: ['text, text!, text!, text!? -> text'],

  year: ['moment -> integer'],
  quarter: ['moment -> integer'],
  month: ['moment -> integer'],
  /** The ISO week, which belongs to `isoyear`. */
  week: ['moment -> integer'],
  isoyear: ['moment -> integer'],
  day: ['moment -> integer', 'interval -> integer'],
  /** Sunday is 0. */
  dayofweek: ['moment -> integer'],
  /** Monday is 1. */
  isodow: ['moment -> integer'],
  dayofyear: ['moment -> integer'],
  hour: ['clock -> integer', 'interval -> integer'],
  minute: ['clock -> integer', 'interval -> integer'],
  second: ['clock -> integer', 'interval -> integer'],
  dayname: ['moment -> text'],
  monthname: ['moment -> text'],
  /** Seconds since 1970, or in the interval. */
  epoch: ['timestamp -> number', 'interval -> number'],
  /** From seconds since 1970, in UTC. */
  to_timestamp: ['number -> timestamp'],
  last_day: ['moment -> date'],
  make_date: ['integer, integer, integer -> date'],
  /** The first operand is a `Unit`. */
  date_trunc: ['text!, timestamp -> timestamp'],
  /** How many starts of the `Unit` are passed from the first time to the second. Weeks are whole ones. */
  date_diff: ['text!, timestamp, timestamp -> integer'],
  /** So many of a `Unit`. */
  interval: ['integer, text! -> interval'],
  strftime: ['timestamp, text! -> text'],
  strptime: ['text, text! -> timestamp'],
  /** Missing where the text does not fit the format. */
  try_strptime: ['text, text! -> timestamp'],
} as const;

export type FunctionName = keyof typeof SIGNATURES;

export const UNITS = [
  'year',
  'quarter',
  'month',
  'week',
  'day',
  'hour',
  'minute',
  'second',
  'millisecond',
  'microsecond',
] as const;

export type Unit = (typeof UNITS)[number];

export function operandsOf(formula: Formula): Formula[] {
  switch (formula.node) {
    case 'call':
      return formula.args;
    case 'case':
      return [...formula.branches.flatMap(({ when, then }) => [when, then]), formula.otherwise];
    case 'cast':
      return [formula.value];
    default:
      return [];
  }
}

/** The columns that a formula reads. */
export const columnsIn = (formula: Formula): string[] =>
  formula.node === 'column' ? [formula.name] : [...new Set(operandsOf(formula).flatMap(columnsIn))];
