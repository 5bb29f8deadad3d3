// A formula in pandas. That has no logic of three values, so a test is printed as a mask of the
// rows where it is true, or of those where it is false.
import {
  columnsIn,
  type Call,
  type Cast,
  type Formula,
  type ValueType,
} from '../../table/formula/tree';
import { atom, type Expression } from '../expression';
import type { Facts } from '../facts';
import {
  constant,
  isCall,
  isLiteral,
  isNarrow,
  isNull,
  isNumeric,
  isSingle,
  joined,
  lookupIn,
  same,
  test,
  withRanges,
  zoneIn,
  type Literal,
} from '../formulas';
import { noForm } from '../no-form';
import { inPattern, pythonText } from '../quote';
import {
  basic,
  CASE_NOTE,
  driftIn,
  hasOddCase,
  checkSubstring,
  patternOf,
  TRUTHS,
  varies,
  whole,
  strippedBy,
  type Basic,
  type Part,
} from './rewrites';
import { either, infix, invoke, listOf, method, number, prefix, then, type Script } from './script';

const COMPARISONS = {
  '=': ['==', '!='],
  '<>': ['!=', '=='],
  '<': ['<', '>='],
  '<=': ['<=', '>'],
  '>': ['>', '<='],
  '>=': ['>=', '<'],
};
const TESTS = [
  ...(Object.keys(COMPARISONS) as (keyof typeof COMPARISONS)[]),
  ...(['and', 'or', 'not', 'in', 'is null', 'is distinct from'] as const),
  ...(['contains', 'starts_with', 'ends_with', 'regexp_matches'] as const),
];
const DTYPES: Partial<Record<ValueType['kind'], string>> = {
  text: 'string',
  boolean: 'boolean',
  date: 'datetime64[ns]',
  timestamp: 'datetime64[ns]',
  interval: 'timedelta64[ns]',
};

const isConstant = (formula: Formula): boolean => columnsIn(formula).length === 0;

export class PandasFormulas {
  constructor(
    readonly script: Script,
    readonly facts: Facts,
  ) {}

  /** A Series, or a scalar for a constant. With `isWhole` it may be an array. */
  value(given: Formula, isWhole = false): Expression {
    const formula = basic(given, this.facts);
    const digits = driftIn(formula);
    const value = this.unrounded(formula, isWhole);
    if (digits === undefined) return value;
    return this.isScalar(formula)
      ? atom(invoke('round', value, String(digits)))
      : method(value, 'round', String(digits));
  }

  series(formula: Formula): Expression {
    const value = this.value(formula);
    return this.isScalar(formula) ? this.repeated(value) : value;
  }

  /** True just where the formula is `truth`, and so never where it is missing. */
  mask(given: Formula, truth = true): Expression {
    const formula = basic(given, this.facts);
    if (isLiteral(formula))
      return this.repeated(atom(formula.value === String(truth) ? 'True' : 'False'));
    if (!isCall(formula, ...TESTS)) {
      const isPlain = truth && formula.node === 'column' && !this.facts.hasGaps(formula);
      return isPlain
        ? this.value(formula)
        : method(this.series(formula), 'eq', truth ? 'True' : 'False');
    }
    const { name, args } = formula;
    const [first, ...others] = args;
    const decided = (mask: Expression): Expression =>
      truth ? mask : infix('&', prefix('~', mask), ...this.present([first]));
    switch (name) {
      case 'not':
        return this.mask(first, !truth);
      case 'and':
      case 'or': {
        const parts = (name === 'and' ? withRanges(args) : args).flatMap((part) => {
          if (!Array.isArray(part)) return this.mask(part, truth);
          const [value, low, high] = part;
          if (!truth || !this.isScalar(low) || !this.isScalar(high))
            return [
              this.mask(test('>=', value, low), truth),
              this.mask(test('<=', value, high), truth),
            ];
          return method(
            this.compared(value, [low, high]),
            'between',
            this.operand(low),
            this.operand(high),
          );
        });
        return truth === (name === 'and') ? infix('&', ...parts) : either(parts);
      }
      case 'is null':
        return method(this.compared(first, [], true), truth ? 'isna' : 'notna');
      case 'is distinct from': {
        const gaps = args.map((one) => test('is null', one));
        return this.mask(
          truth
            ? joined('or', [test('<>', ...args), test('<>', ...gaps)])
            : joined('or', [test('=', ...args), test('and', ...gaps)]),
        );
      }
      case 'in': {
        // A list of doubles holds no value of a column of singles.
        const column = first.node === 'column' ? this.facts.stored(first.name) : undefined;
        if (column && isSingle(column))
          return this.mask(test('or', ...others.map((one) => test('=', first, one))), truth);
        const items = listOf(others.map((one) => this.value(one)));
        return decided(method(this.compared(first, others, true), 'isin', items));
      }
      case 'contains':
      case 'starts_with':
      case 'ends_with':
      case 'regexp_matches': {
        if (name !== 'regexp_matches' && varies(args[1])) {
          const test = (a: string, b: string) =>
            name === 'contains' ? `${b} in ${a}` : `${a}.${name.replace('_', '')}(${b})`;
          return method(this.rowwise(args, test), 'eq', truth ? 'True' : 'False');
        }
        const text = name === 'regexp_matches' ? patternOf(formula, this.facts) : constant(args[1]);
        const mask = method(
          this.compared(first, [], true),
          `str.${name === 'regexp_matches' ? 'contains' : name.replace('_', '')}`,
          pythonText(text),
          name === 'contains' && inPattern(text) !== text && 'regex=False',
          this.facts.hasGaps(first) && `na=${truth ? 'False' : 'True'}`,
        );
        return truth ? mask : prefix('~', mask);
      }
      default: {
        if (args.some(isNull)) return this.repeated(atom('False'));
        const operator = COMPARISONS[name][Number(!truth)];
        const left = this.compared(first, others, /[=!]=/.test(operator));
        const mask = infix(operator, left, this.operand(args[1]));
        return operator === '!=' ? infix('&', mask, ...this.present(args)) : mask;
      }
    }
  }

  unrounded(given: Formula, isWhole = false): Expression {
    const formula = basic(given, this.facts);
    switch (formula.node) {
      case 'literal':
        return this.literal(formula);
      case 'column': {
        const column = this.facts.stored(formula.name);
        const stored = this.column(formula.name);
        if (column?.kind === 'category')
          return this.typed(stored, formula.type.kind === 'text' ? 'object' : 'float64');
        if (column?.kind === 'boolean' && !isWhole && this.facts.hasGaps(formula))
          return this.typed(stored, 'boolean');
        return column && isSingle(column) && !isWhole ? this.typed(stored, 'float64') : stored;
      }
      case 'cast':
        return this.cast(formula);
      case 'case':
        return this.choice(formula, isWhole);
      case 'call': {
        if (!isCall(formula, ...TESTS))
          return FUNCTIONS[formula.name as Computed](this, formula.args, formula);
        const mask = this.mask(formula);
        if (!this.facts.hasGaps(formula)) return mask;
        const known = isCall(formula, 'and', 'or', 'not')
          ? infix('|', mask, this.mask(formula, false))
          : infix(
              '&',
              ...this.present(formula.args).concat(
                formula.args.some(isNull) ? this.repeated(atom('False')) : [],
              ),
            );
        return method(
          this.typed(mask, 'boolean'),
          'where',
          known.text || this.present(formula.args, true)[0],
        );
      }
    }
  }

  column(name: string): Expression {
    return atom(`${this.script.row}[${pythonText(name)}]`);
  }

  typed(series: Expression, dtype: string): Expression {
    if (/Int|boolean|string/.test(dtype)) this.script.hasNullables = true;
    return method(series, 'astype', pythonText(dtype));
  }

  /** An operand of arithmetic. Narrow integers would wrap round. */
  widened(given: Formula): Expression {
    const formula = basic(given, this.facts);
    const column = formula.node === 'column' ? this.facts.stored(formula.name) : undefined;
    const value = this.unrounded(formula);
    if (!column || !isNarrow(column)) return value;
    return this.typed(value, this.facts.hasGaps(formula) ? 'Int64' : 'int64');
  }

  /** The time that its zone's clocks show. */
  clock(time: Formula): Expression {
    return zoneIn(time.type)
      ? method(this.series(time), 'dt.tz_localize', 'None')
      : this.series(time);
  }

  inZone(clock: Expression, { type }: Formula): Expression {
    const zone = zoneIn(type);
    const changes = zone !== 'UTC' && 'ambiguous=True, nonexistent="shift_forward"';
    return zone ? method(clock, 'dt.tz_localize', pythonText(zone), changes) : clock;
  }

  /** pandas rounds a half to the even side, and the graph away from zero. */
  rounded(formula: Formula, digits: number, value = this.series(formula)): Expression {
    const isHalf = (one: unknown): boolean =>
      Math.abs((Math.abs(Number(one) * 10 ** digits) % 1) - 0.5) < 1e-6;
    if (!this.facts.some(formula, `half ${digits}`, isHalf))
      return method(value, 'round', digits !== 0 && String(digits));
    const scale = number(String(Number(`1e${digits}`)));
    let scaled = digits === 0 ? value : infix('*', value, scale);
    if (digits !== 0 && formula.type.kind === 'decimal') scaled = method(scaled, 'round', '6');
    const half = this.isNegative(formula)
      ? this.numpy('copysign', number('0.5'), value)
      : number('0.5');
    const whole = this.numpy('trunc', infix('+', scaled, half));
    return digits === 0 ? whole : infix('/', whole, scale);
  }

  isNegative(...formulas: Formula[]): boolean {
    return formulas.some((one) => this.facts.some(one, 'negative', (value) => value < 0));
  }

  /** A divisor that is missing where it is zero. */
  divisor(formula: Formula): Expression {
    if (!this.facts.some(formula, 'zero', (value) => value === 0)) return this.value(formula);
    const value = this.series(formula);
    return method(value, 'where', infix('!=', value, number('0')));
  }

  numpy(name: string, ...args: Expression[]): Expression {
    return atom(invoke(this.script.use(`np.${name}`), ...args));
  }

  pandas(name: string, ...args: Parameters<typeof invoke>[1][]): Expression {
    return atom(invoke(this.script.use(`pd.${name}`), ...args));
  }

  /** `.str` takes only constants, so with a column as an operand each row is worked out in Python. */
  rowwise(args: readonly Formula[], code: (...values: string[]) => string): Expression {
    const names = args.map((one, at) => (at === 0 || !this.isScalar(one) ? 'abc'[at] : undefined));
    const values = args.map((one, at) => {
      const name = names[at];
      return !name ? this.value(one).text : one.type.kind === 'integer' ? `int(${name})` : name;
    });
    const own = args.filter((_, at) => names[at]);
    const known = args.flatMap((one, at) =>
      names[at] && this.facts.hasGaps(one) ? `pd.notna(${names[at]})` : [],
    );
    const value =
      code(...values) + (known.length > 0 ? ` if ${known.join(' and ')} else None` : '');
    const rows = `for ${names.filter(Boolean).join(', ')} in ${invoke('zip', ...own.map((one) => this.series(one)))}`;
    return this.repeated(atom(`[${value} ${rows}]`));
  }

  /** `.str` gives a missing value both for a missing text and for no such part. */
  orEmpty(part: Expression, formula: Part): Expression {
    if (formula.isBare || !this.facts.some<string>(formula, 'empty', (value) => value === ''))
      return part;
    const [text] = formula.args;
    const hasText = this.facts.some<string>(formula, 'text', (value) => value !== '');
    const filled = method(hasText ? part : this.typed(part, 'object'), 'fillna', '""');
    const [known] = this.present([text]);
    return known ? method(filled, 'where', known) : filled;
  }

  isScalar(given: Formula): boolean {
    const formula = basic(given, this.facts);
    if (isLiteral(formula)) return formula.value !== null;
    if (formula.node === 'cast')
      return (
        formula.value.type.kind === 'date' &&
        formula.type.kind === 'timestamp' &&
        !formula.type.zone &&
        this.isScalar(formula.value)
      );
    return (
      isCall(formula, '+', '-', '*', 'negate', '||', 'interval') &&
      formula.args.every((one) => this.isScalar(one)) &&
      !(formula.type.kind === 'integer' && formula.args[0].type.kind === 'date')
    );
  }

  private repeated(value: Expression, dtype?: string): Expression {
    return this.pandas('Series', value, `${this.script.row}.index`, dtype && `dtype="${dtype}"`);
  }

  present(formulas: readonly Formula[], always = false): Expression[] {
    return formulas
      .filter((one) => !isNull(one) && (always || this.facts.hasGaps(one)))
      .map((one) => method(this.compared(one, [], true), 'notna'));
  }

  /** A column is compared with constants as it is stored, though categories have only equality. */
  private compared(given: Formula, others: readonly Formula[], isEquality = false): Expression {
    const formula = basic(given, this.facts);
    const isAsStored =
      formula.node === 'column' &&
      others.every(isConstant) &&
      (isEquality || this.facts.stored(formula.name)?.kind !== 'category');
    return isAsStored ? this.column(formula.name) : this.series(formula);
  }

  /** In a comparison, pandas reads a time from text. */
  private operand(formula: Formula): Expression {
    const isTime = isLiteral(formula) && /date|timestamp/.test(formula.type.kind);
    return isTime ? atom(pythonText(constant(formula))) : this.value(formula);
  }

  private literal({ value, type }: Literal): Expression {
    if (value === null) {
      const zone = zoneIn(type);
      const dtype = zone ? `datetime64[ns, UTC]` : (DTYPES[type.kind] ?? 'float64');
      this.script.hasNullables ||= /string|boolean/.test(dtype);
      return this.repeated(atom('None'), dtype);
    }
    if (isNumeric(type)) return /inf|nan/.test(value) ? atom(`float("${value}")`) : number(value);
    if (type.kind === 'boolean') return atom(value === 'true' ? 'True' : 'False');
    if (type.kind === 'text') return atom(pythonText(value));
    const zone = zoneIn(type);
    const time = this.pandas('Timestamp', pythonText(value), zone && `tz=${pythonText(zone)}`);
    return type.kind === 'time' ? method(time, 'time') : time;
  }

  private choice(formula: Extract<Formula, { node: 'case' }>, isWhole: boolean): Expression {
    const { branches, otherwise } = formula;
    const lookup = lookupIn(formula);
    const keeps = lookup && same(lookup.subject, otherwise);
    if (
      lookup &&
      /text|integer/.test(lookup.subject.type.kind) &&
      (keeps || (isLiteral(otherwise) && lookup.pairs.length > 1))
    ) {
      const entries = lookup.pairs.map((pair) =>
        pair.map((one) => (isNull(one) ? 'None' : this.value(one).text)).join(': '),
      );
      const mapped = method(
        this.series(lookup.subject),
        keeps ? 'replace' : 'map',
        `{${entries.join(', ')}}`,
      );
      const [known] = this.present([lookup.subject]);
      const gap = lookup.gap ?? (keeps ? undefined : otherwise);
      const isFilled = !keeps && !isNull(otherwise);
      const filled = isFilled ? method(mapped, 'fillna', this.value(otherwise)) : mapped;
      // A gap on the way has made floats of them.
      const whole = (value: Expression): Expression =>
        isFilled && formula.type.kind === 'integer' && !this.facts.hasGaps(formula)
          ? this.typed(value, 'int64')
          : value;
      const isSettled = !known || !gap || (isFilled ? same(gap, otherwise) : isNull(gap));
      if (!isFilled || !lookup.pairs.some(([, to]) => isNull(to)))
        return isSettled
          ? whole(filled)
          : method(filled, 'where', known, !isNull(gap) && this.value(gap));
    }
    const masks = branches.map(({ when }) => this.mask(when));
    const results = [...branches.map((branch) => branch.then), otherwise];
    const isPlain = (one: Formula): boolean =>
      this.isScalar(one) && (isNumeric(one.type) || one.type.kind === 'text');
    if (isWhole && !this.script.hasNullables && results.every(isPlain)) {
      const values = results.map((one) => this.value(one));
      return masks.length === 1
        ? this.numpy('where', masks[0], ...values)
        : this.numpy(
            'select',
            atom(listOf(masks)),
            atom(listOf(values.slice(0, -1))),
            values[masks.length],
          );
    }
    return masks.reduceRight<Expression | undefined>(
      (rest, mask, at) => method(this.fillable(results[at]), 'where', mask, rest),
      isNull(otherwise) ? undefined : this.widenedValue(otherwise),
    ) as Expression;
  }

  /** A Series that can take the other values of its formula's type. */
  fillable(formula: Formula): Expression {
    const isWidened =
      formula.node === 'cast' &&
      formula.value.type.kind === 'integer' &&
      isNumeric(formula.type) &&
      formula.type.kind !== 'integer';
    if (this.isScalar(formula))
      return this.repeated(
        this.value(formula),
        formula.type.kind === 'boolean' ? 'boolean' : undefined,
      );
    if (isWidened) return this.typed(this.series(formula), 'float64');
    const isLong =
      formula.node === 'column' &&
      this.facts.hasLongIntegers(formula.name) &&
      !this.facts.hasGaps(formula);
    return isLong ? this.typed(this.series(formula), 'Int64') : this.widenedValue(formula);
  }

  private widenedValue(formula: Formula): Expression {
    return formula.node === 'column' ? this.widened(formula) : this.value(formula);
  }

  private cast(formula: Cast): Expression {
    const { value, type, orNull } = formula;
    const from = value.type.kind;
    if (this.isScalar(formula)) return this.value(value);
    const series = this.series(value);
    const errors = orNull && 'errors="coerce"';
    const numbers = (): Expression => {
      if (from === 'text' && orNull) return this.pandas('to_numeric', series, errors);
      return from === 'number' || from === 'decimal' ? series : this.typed(series, 'float64');
    };
    if (from === type.kind && from !== 'decimal' && zoneIn(type) === zoneIn(value.type))
      return series;
    switch (type.kind) {
      case 'number':
        return numbers();
      case 'decimal': {
        const isExact =
          from === 'integer' || (value.type.kind === 'decimal' && value.type.scale <= type.scale);
        return isExact ? numbers() : this.rounded(value, type.scale, numbers());
      }
      case 'integer': {
        if (from === 'boolean') return this.typed(series, 'Int64');
        if (from === 'decimal') return this.typed(this.rounded(value, 0), 'Int64');
        const has = (pattern: RegExp) =>
          this.facts.some(value, `${pattern}`, (one) => pattern.test(String(one)));
        let whole =
          from === 'text'
            ? this.pandas(
                'to_numeric',
                series,
                errors,
                has(/\d{16}/) && 'dtype_backend="numpy_nullable"',
              )
            : series;
        if (has(/\d\.\d/))
          whole = from === 'text' ? this.rounded(value, 0, whole) : method(whole, 'round');
        if (orNull && has(/inf|e\+/i)) whole = method(whole, 'where', 'lambda s: s.abs() < 2**63');
        return this.typed(whole, 'Int64');
      }
      case 'text':
        if (value.node === 'column' && this.facts.hasLongIntegers(value.name))
          return method(this.typed(series, 'object'), 'map', 'str', 'na_action="ignore"');
        if (from === 'integer') return this.typed(this.typed(series, 'Int64'), 'string');
        if (from === 'number') return this.typed(series, 'string');
        if (from === 'boolean') return method(series, 'map', '{True: "true", False: "false"}');
        if (from === 'date') return method(series, 'dt.strftime', '"%Y-%m-%d"');
        if (value.type.kind === 'decimal')
          return method(series, 'map', `"{:.${value.type.scale}f}".format`, 'na_action="ignore"');
        if (from !== 'timestamp' || zoneIn(value.type)) break;
        return method(
          method(series, 'dt.strftime', '"%Y-%m-%d %H:%M:%S.%f"'),
          'str.replace',
          'r"\\.?0*$"',
          '""',
          'n=1, regex=True',
        );
      case 'boolean': {
        return this.typed(method(method(series, 'str.lower'), 'map', TRUTHS), 'boolean');
      }
      case 'date':
        if (isCall(value, 'strptime', 'try_strptime') && !/%H/.test(constant(value.args[1])))
          return series;
        return method(
          from === 'text'
            ? this.pandas('to_datetime', series, 'format="%Y-%m-%d"', 'exact=False', errors)
            : this.clock(value),
          'dt.normalize',
        );
      case 'timestamp':
        if (from === 'text')
          return this.inZone(
            this.pandas('to_datetime', series, 'format="ISO8601"', errors),
            formula,
          );
        if (type.zone && zoneIn(value.type))
          return method(series, 'dt.tz_convert', pythonText(type.zone));
        return this.inZone(this.clock(value), formula);
    }
    return noForm(`it casts ${from} to ${type.kind}`);
  }
}

type Computed = Exclude<Basic, (typeof TESTS)[number]>;
type Form = (print: PandasFormulas, args: Formula[], formula: Call) => Expression;

const numpy =
  (name: string): Form =>
  (print, args) =>
    print.numpy(name, print.series(args[0]), ...args.slice(1).map((one) => print.value(one)));

const sum: Form = (print, [a, b], { name, type }) => {
  if (a.type.kind === 'date' && b.type.kind === 'date')
    return then(infix('-', print.series(a), print.value(b)), '.dt.days');
  if (a.type.kind === 'date')
    return infix(name, print.value(a), print.pandas('to_timedelta', print.value(b), 'unit="D"'));
  // A day on a zone's clocks is not always 24 hours.
  if (zoneIn(type) && isCall(b, 'interval') && /day|week/.test(constant(b.args[1])))
    return print.inZone(infix(name, print.clock(a), print.value(b)), a);
  return infix(name, print.widened(a), print.widened(b));
};

const extreme =
  (name: 'max' | 'min'): Form =>
  (print, args, { type }) => {
    const frame = print.pandas('concat', listOf(args.map((one) => print.fillable(one))), 'axis=1');
    const skipsBadly = /text|boolean/.test(type.kind) && print.facts.hasGaps(...args);
    return skipsBadly
      ? method(frame, 'apply', `lambda row: row.dropna().${name}()`, 'axis=1')
      : method(frame, name, 'axis=1');
  };

const cased =
  (name: string): Form =>
  (print, [text]) => {
    if (hasOddCase(text, print.facts)) print.script.note(CASE_NOTE);
    return method(print.series(text), `str.${name}`);
  };

const trim: Form = (print, [text], formula) => {
  const characters = strippedBy(formula, print.facts);
  const name = `str.${formula.name.replace('trim', 'strip')}`;
  return method(print.series(text), name, characters !== undefined && pythonText(characters));
};

const sliced = (print: PandasFormulas, text: Formula, from: number, to?: number): Expression =>
  then(print.series(text), `.str[${from || ''}:${to ?? ''}]`);

const pad: Form = (print, [text, size, filler], { name }) => {
  const length = Math.max(0, whole(size));
  if ([...constant(filler)].length !== 1) noForm('it pads with more than one character');
  const side = name === 'lpad' ? 'str.rjust' : 'str.ljust';
  const padded = method(print.series(text), side, String(length), pythonText(constant(filler)));
  const isLong = print.facts.some<string>(text, `over ${length}`, (one) => one.length > length);
  return isLong ? then(padded, `.str[:${length}]`) : padded;
};

const part =
  (rest: string, ofInterval?: string): Form =>
  (print, [time]) => {
    if (time.type.kind === 'time' || (time.type.kind === 'interval' && !ofInterval))
      noForm(`it takes a part of a ${time.type.kind}`);
    if (time.type.kind === 'interval' && print.isNegative(time))
      noForm('it takes a part of a negative interval');
    const isCalendar = rest.startsWith('iso');
    const value = then(
      print.series(time),
      `.dt.${time.type.kind === 'interval' ? ofInterval : rest}`,
    );
    return isCalendar ? print.typed(value, 'Int64') : value;
  };

const PERIODS: Record<string, string> = { year: 'Y', quarter: 'Q', month: 'M', week: 'W' };
const LENGTHS: Record<string, string> = {
  hour: 'h',
  minute: 'min',
  second: 's',
  millisecond: 'ms',
  microsecond: 'us',
};

const parsed: Form = (print, [text, format], { name, type }) =>
  print.pandas(
    'to_datetime',
    print.series(text),
    `format=${pythonText(constant(format).replaceAll('%-', '%'))}`,
    name === 'try_strptime' && 'errors="coerce"',
    zoneIn(type) && 'utc=True',
  );

const FUNCTIONS: Record<Computed, Form> = {
  '+': sum,
  '-': sum,
  '*': (print, args) => infix('*', ...args.map((one) => print.widened(one))),
  '/': (print, [a, b]) =>
    infix('/', print.isScalar(b) ? print.series(a) : print.value(a), print.value(b)),
  '//'(print, [a, b], { type }) {
    const [value, divisor] = [print.series(a), print.divisor(b)];
    if (type.kind !== 'integer') return infix('/', value, divisor);
    if (!print.isNegative(a, b)) return infix('//', value, divisor);
    return infix('//', infix('-', value, print.numpy('fmod', value, divisor)), divisor);
  },
  '%': (print, [a, b]) =>
    print.isNegative(a, b)
      ? print.numpy('fmod', print.series(a), print.divisor(b))
      : infix('%', print.series(a), print.divisor(b)),
  negate: (print, [value]) => prefix('-', print.widened(value)),
  coalesce: (print, [first, ...others]) =>
    others
      .filter((one) => !isNull(one))
      .reduce((filled, next) => method(filled, 'fillna', print.value(next)), print.fillable(first)),
  greatest: extreme('max'),
  least: extreme('min'),

  abs: (print, [value]) => method(print.series(value), 'abs'),
  sign: numpy('sign'),
  round: (print, [value, digits]) =>
    value.type.kind === 'integer' && whole(digits) >= 0
      ? print.series(value)
      : print.rounded(value, whole(digits)),
  trunc: (print, args, formula) =>
    formula.type.kind === 'integer' ? print.series(args[0]) : numpy('trunc')(print, args, formula),
  floor: numpy('floor'),
  ceil: numpy('ceil'),
  pow(print, [base, power]) {
    const isWhole =
      basic(base, print.facts).type.kind === 'integer' &&
      basic(power, print.facts).type.kind === 'integer';
    const series = isWhole ? print.typed(print.series(base), 'float64') : print.series(base);
    const result = infix('**', series, print.value(power));
    // To NumPy, 1 to a missing power is 1, and so is a missing value to the power 0.
    const isOne =
      print.facts.some(base, 'one', (value) => value === 1) ||
      print.facts.some(power, 'zero', (value) => value === 0);
    const known = isOne ? print.present([base, power]) : [];
    return known.length > 0 ? method(result, 'where', infix('&', ...known)) : result;
  },
  sqrt: numpy('sqrt'),
  cbrt: numpy('cbrt'),
  exp: numpy('exp'),
  ln: numpy('log'),
  log10: numpy('log10'),
  log2: numpy('log2'),
  sin: numpy('sin'),
  cos: numpy('cos'),
  tan: numpy('tan'),
  asin: numpy('arcsin'),
  acos: numpy('arccos'),
  atan: numpy('arctan'),
  atan2: numpy('arctan2'),
  radians: numpy('radians'),
  degrees: numpy('degrees'),

  '||': (print, args) => infix('+', ...args.map((one) => print.value(one))),
  concat_ws(print, [separator, ...texts]) {
    const [first, ...others] = texts.map((one) => print.series(one));
    const glue = pythonText(constant(separator));
    if (!print.facts.hasGaps(...texts))
      return others.length > 0 ? method(first, 'str.cat', listOf(others), `sep=${glue}`) : first;
    const frame = print.pandas('concat', listOf([first, ...others]), 'axis=1');
    return method(
      frame,
      'apply',
      `lambda row: ${glue}.join(row.dropna())`,
      'axis=1, result_type="reduce"',
    );
  },
  length: (print, [text]) => method(print.series(text), 'str.len'),
  lower: cased('lower'),
  upper: cased('upper'),
  initcap: cased('title'),
  strip_accents: (print, [text]) =>
    then(
      print.series(text),
      `.str.normalize("NFD").str.replace(${'"[\\u0300-\\u036f]"'}, "", regex=True).str.normalize("NFC")`,
    ),
  trim,
  ltrim: trim,
  rtrim: trim,
  substring(print, args) {
    checkSubstring(args, print.facts);
    const [text, first, count] = args;
    if (varies(first) || varies(count))
      return print.rowwise(args, (a, from, size) =>
        `${a}[${varies(first) ? `${from} - 1` : Math.max(0, whole(first) - 1) || ''}:]${size ? `[:${size}]` : ''}`.replace(
          '[:][',
          '[',
        ),
      );
    const start = whole(first);
    return sliced(
      print,
      text,
      start < 0 ? start : Math.max(0, start - 1),
      count && Math.max(0, start - 1 + whole(count)),
    );
  },
  left: (print, [text, count]) =>
    varies(count)
      ? print.rowwise([text, count], (a, n) => `${a}[:${n}]`)
      : sliced(print, text, 0, whole(count)),
  right: (print, [text, count]) =>
    varies(count)
      ? print.rowwise([text, count], (a, n) => `${a}[-${n} or len(${a}):]`)
      : sliced(print, text, -whole(count), whole(count) ? undefined : 0),
  lpad: pad,
  rpad: pad,
  repeat: (print, [text, count]) =>
    varies(count)
      ? print.rowwise([text, count], (a, n) => `${a} * ${n}`)
      : method(print.series(text), 'str.repeat', String(Math.max(0, whole(count)))),
  reverse: (print, [text]) => then(print.series(text), '.str[::-1]'),
  replace: (print, [text, from, to]) =>
    constant(from) === ''
      ? print.series(text)
      : method(
          print.series(text),
          'str.replace',
          pythonText(constant(from)),
          pythonText(constant(to)),
        ),
  split_part(print, [text, separator, place], formula) {
    const [mark, at] = [constant(separator), whole(place)];
    if (at === 0) return sliced(print, text, 0, 0);
    const parts =
      mark === ''
        ? print.series(text)
        : method(
            print.series(text),
            'str.split',
            pythonText(mark),
            mark.length > 1 && 'regex=False',
          );
    const one = then(parts, `.str[${at > 0 ? at - 1 : at}]`);
    return print.orEmpty(one, formula);
  },
  strpos: (print, [text, sought]) =>
    varies(sought)
      ? print.rowwise([text, sought], (a, b) => `${a}.find(${b}) + 1`)
      : infix(
          '+',
          method(print.series(text), 'str.find', pythonText(constant(sought))),
          number('1'),
        ),
  regexp_extract(print, [text, , group], formula) {
    const regex = patternOf(formula, print.facts, whole(group) === 0);
    const one = then(
      method(print.series(text), 'str.extract', pythonText(regex)),
      `[${Math.max(0, whole(group) - 1)}]`,
    );
    return print.orEmpty(one, formula);
  },
  regexp_replace: (print, [text, , replacement, options], formula) =>
    method(
      print.series(text),
      'str.replace',
      pythonText(patternOf(formula, print.facts)),
      pythonText(
        constant(replacement).replace(/\\[^]/g, (one) => (one === '\\0' ? '\\g<0>' : one)),
      ),
      !constant(options).includes('g') && 'n=1',
      'regex=True',
    ),

  year: part('year'),
  quarter: part('quarter'),
  month: part('month'),
  week: part('isocalendar().week'),
  isoyear: part('isocalendar().year'),
  day: part('day', 'days'),
  isodow: (print, args, formula) =>
    infix('+', part('day_of_week')(print, args, formula), number('1')),
  dayofyear: part('day_of_year'),
  hour: part('hour', 'components.hours'),
  minute: part('minute', 'components.minutes'),
  second: part('second', 'components.seconds'),
  dayname: part('day_name()'),
  monthname: part('month_name()'),
  epoch(print, [time]) {
    const start = print.pandas('Timestamp', '0', zoneIn(time.type) && 'tz="UTC"');
    const span =
      time.type.kind === 'interval' ? print.series(time) : infix('-', print.series(time), start);
    return method(span, 'dt.total_seconds');
  },
  to_timestamp: (print, [seconds], { type }) =>
    print.pandas('to_datetime', print.series(seconds), 'unit="s"', zoneIn(type) && 'utc=True'),
  last_day: (print, [time]) =>
    infix('+', method(print.clock(time), 'dt.normalize'), print.pandas('offsets.MonthEnd', '0')),
  make_date(print, args) {
    const parts = ['year', 'month', 'day'].map(
      (name, at) => `"${name}": ${print.typed(print.series(args[at]), 'float64').text}`,
    );
    return print.pandas('to_datetime', `{${parts.join(', ')}}`);
  },
  date_trunc(print, [unit, time]) {
    const [name, clock] = [constant(unit), print.clock(time)];
    if (name === 'day') return method(print.series(time), 'dt.normalize');
    if (PERIODS[name])
      return print.inZone(then(clock, `.dt.to_period("${PERIODS[name]}").dt.start_time`), time);
    const floor = (of: Expression): Expression => method(of, 'dt.floor', `"${LENGTHS[name]}"`);
    // The hour that clocks repeat is two hours.
    return (zoneIn(time.type) ?? 'UTC') === 'UTC'
      ? floor(print.series(time))
      : infix('-', print.series(time), infix('-', clock, floor(clock)));
  },
  interval(print, [count, unit]) {
    const name = constant(unit);
    if (name === 'quarter') return print.pandas('DateOffset', `months=${3 * whole(count)}`);
    if (name === 'year' || name === 'month')
      return print.pandas('DateOffset', `${name}s=${whole(count)}`);
    if (print.isScalar(count))
      return print.pandas('Timedelta', `${name}s=${print.value(count).text}`);
    return print.pandas(
      'to_timedelta',
      print.value(count),
      `unit="${LENGTHS[name] ?? name[0].toUpperCase()}"`,
    );
  },
  strftime: (print, [time, format]) =>
    method(print.series(time), 'dt.strftime', pythonText(constant(format))),
  strptime: parsed,
  try_strptime: parsed,
};
