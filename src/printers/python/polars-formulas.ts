// A formula in Polars, whose logic and missing values are SQL's.
import type { Call, Cast, Formula, ValueType } from '../../table/formula/tree';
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
  lookupIn,
  same,
  test,
  withRanges,
  zoneIn,
  type Literal,
} from '../formulas';
import { mayGiveNaN } from '../not-a-number';
import { noForm } from '../no-form';
import { inPattern, pythonList, pythonText } from '../quote';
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

const DTYPES: Partial<Record<ValueType['kind'], string>> = {
  integer: 'Int64',
  number: 'Float64',
  decimal: 'Float64',
  text: 'String',
  boolean: 'Boolean',
  date: 'Date',
  timestamp: 'Datetime',
  time: 'Time',
  interval: 'Duration',
};

/** These give integers of fewer than 64 bits. */
const NARROW =
  /^(length|strpos|sign|year|quarter|month|week|isoyear|day|isodow|dayofyear|hour|minute|second)$/;

export class PolarsFormulas {
  constructor(
    readonly script: Script,
    readonly facts: Facts,
  ) {}

  polars(name: string, ...args: Parameters<typeof invoke>[1][]): Expression {
    return atom(invoke(this.script.use(`pl.${name}`), ...args));
  }

  typed(value: Expression, type: ValueType['kind'], isLenient = false): Expression {
    return method(
      value,
      'cast',
      this.script.use(`pl.${DTYPES[type]}`),
      isLenient && 'strict=False',
    );
  }

  /** A column as it is stored, but with no NaN. */
  column(name: string): Expression {
    const column = this.polars('col', pythonText(name));
    return this.facts.hasNaN(name) ? method(column, 'fill_nan', 'None') : column;
  }

  /** A column as the graph orders it. */
  ordered(name: string): Expression {
    const [column, order] = [this.column(name), this.facts.orderOf(name)];
    if (!order) return column;
    const labels = (this.facts.stored(name)?.categories() ?? []).map(String);
    const text = this.typed(column, 'text');
    return order === 'by value' ? text : method(text, 'cast', `pl.Enum(${pythonList(labels)})`);
  }

  expression(given: Formula): Expression {
    const formula = basic(given, this.facts);
    const digits = driftIn(formula);
    const value = this.unrounded(formula);
    return digits === undefined ? value : method(value, 'round', String(digits));
  }

  /** Where Polars takes a plain value too. Text is that only with `takesText`, and otherwise a column's name. */
  operand(given: Formula, takesText = true): Expression {
    const formula = basic(given, this.facts);
    return (
      (isLiteral(formula) && (takesText || formula.type.kind !== 'text') && this.plain(formula)) ||
      this.expression(formula)
    );
  }

  isNarrow(given: Formula): boolean {
    const formula = basic(given, this.facts);
    if (formula.type.kind !== 'integer') return false;
    if (formula.node === 'column') {
      const column = this.facts.stored(formula.name);
      return this.script.narrow.has(formula.name) || (column !== undefined && isNarrow(column));
    }
    if (formula.node === 'case')
      return [formula.otherwise, ...formula.branches.map(({ then }) => then)].every(
        (one) => isLiteral(one) || this.isNarrow(one),
      );
    if (formula.node !== 'call') return false;
    return (
      NARROW.test(formula.name) ||
      (!isCall(formula, '+', '-', '*', 'negate') && formula.args.some((one) => this.isNarrow(one)))
    );
  }

  /** An operand of arithmetic. Narrow integers would wrap round. */
  widened(given: Formula, mayBePlain = false): Expression {
    const formula = basic(given, this.facts);
    if (mayBePlain && isLiteral(formula)) return this.operand(formula);
    return this.isNarrow(formula)
      ? this.typed(this.unrounded(formula), 'integer')
      : this.unrounded(formula);
  }

  /** Two operands of which at least one is an expression. */
  pair([a, b]: Formula[]): [Expression, Expression] {
    return [this.widened(a, !isLiteral(basic(b, this.facts))), this.widened(b, true)];
  }

  /** A column is compared with constants as it is stored. */
  compared(given: Formula, others: readonly Formula[], isEquality: boolean): Expression {
    const formula = basic(given, this.facts);
    const column = formula.node === 'column' ? this.facts.stored(formula.name) : undefined;
    const labels = column?.categories();
    const isAsStored =
      column &&
      formula.type.kind !== 'decimal' &&
      others.every(
        (one) => isLiteral(one) && (!labels || (isEquality && labels.includes(one.value))),
      );
    return isAsStored ? this.column(column.name) : this.expression(formula);
  }

  isNegative(...formulas: Formula[]): boolean {
    return formulas.some((one) => this.facts.some(one, 'negative', (value) => value < 0));
  }

  /** A divisor that is missing where it is zero. */
  divisor(formula: Formula): Expression {
    if (!this.facts.some(formula, 'zero', (value) => value === 0)) return this.operand(formula);
    return method(this.expression(formula), 'replace', '0', 'None');
  }

  rounded(formula: Formula, digits: number, value = this.expression(formula)): Expression {
    const mode = 'mode="half_away_from_zero"';
    if (digits >= 0 && (formula.type.kind !== 'decimal' || digits === 0))
      return method(value, 'round', String(digits), mode);
    // A decimal's half may lie just under that of the float which stands for it.
    const scale = number(String(10 ** Math.abs(digits)));
    const scaled =
      digits < 0 ? infix('/', value, scale) : method(infix('*', value, scale), 'round', '6');
    return infix(digits < 0 ? '*' : '/', method(scaled, 'round', '0', mode), scale);
  }

  orEmpty(part: Expression, text: Formula, formula: Part): Expression {
    if (formula.isBare || !this.facts.some<string>(formula, 'empty', (value) => value === ''))
      return part;
    const filled = method(part, 'fill_null', '""');
    if (!this.facts.hasGaps(text)) return filled;
    return method(
      this.polars('when', method(this.expression(text), 'is_not_null')),
      'then',
      filled,
    );
  }

  private unrounded(formula: Formula): Expression {
    switch (formula.node) {
      case 'literal':
        return this.literal(formula);
      case 'column': {
        const column = this.facts.stored(formula.name);
        const isOther =
          column &&
          (column.kind === 'category' || isSingle(column) || formula.type.kind === 'decimal');
        return isOther
          ? this.typed(this.column(formula.name), formula.type.kind)
          : this.column(formula.name);
      }
      case 'cast':
        return this.cast(formula);
      case 'case':
        return this.choice(formula);
      case 'call': {
        const value = FUNCTIONS[formula.name as Basic](this, formula.args, formula);
        return mayGiveNaN(formula, this.facts) ? method(value, 'fill_nan', 'None') : value;
      }
    }
  }

  private plain({ value, type }: Literal): Expression | undefined {
    if (value === null) return undefined;
    if (isNumeric(type)) return /inf|nan/.test(value) ? atom(`float("${value}")`) : number(value);
    if (type.kind === 'boolean') return atom(value === 'true' ? 'True' : 'False');
    return type.kind === 'text' ? atom(pythonText(value)) : undefined;
  }

  private literal(formula: Literal): Expression {
    const { value, type } = formula;
    const zone = zoneIn(type);
    const dtype = zone ? `Datetime(time_zone=${pythonText(zone)})` : DTYPES[type.kind];
    if (value === null) return this.polars('lit', 'None', dtype && `pl.${dtype}`);
    const plain = this.plain(formula);
    if (plain) return this.polars('lit', plain);
    const [, clock, offset] = /^(.*?)((?<=:.*)[-+][\d:]+)?$/.exec(value) ?? [];
    const parts = clock
      .replace(/( 00:00:00|:00)$/, type.kind === 'time' ? '$&' : '')
      .split(/[- :.]/);
    if (clock.includes('.')) parts.push((parts.pop() as string).padEnd(6, '0'));
    if (parts.some(({ length }) => length === 0 || length > 6))
      noForm(`it names the time ${value}`);
    const args = parts.map((part) => String(Number(part)));
    if (!zone) return this.polars(type.kind === 'timestamp' ? 'datetime' : type.kind, ...args);
    if (zone === 'UTC') return this.polars('datetime', ...args, 'time_zone="UTC"');
    const instant = pythonText(clock + offset.replace(/^...$/, '$&:00'));
    return method(this.polars('lit', instant), 'str.to_datetime', `time_zone=${pythonText(zone)}`);
  }

  private choice(formula: Extract<Formula, { node: 'case' }>): Expression {
    const { branches, otherwise } = formula;
    const lookup = lookupIn(formula);
    const keeps = lookup && same(lookup.subject, otherwise);
    const value = (one: Formula): string => (isNull(one) ? 'None' : this.operand(one).text);
    if (
      lookup?.subject.type.kind === 'text' &&
      /text|integer|number/.test(formula.type.kind) &&
      (keeps || (isLiteral(otherwise) && lookup.pairs.length > 1))
    ) {
      const gap =
        lookup.gap && this.facts.hasGaps(lookup.subject) ? [`None: ${value(lookup.gap)}`] : [];
      const entries = `{${[...lookup.pairs.map((pair) => pair.map(value).join(': ')), ...gap].join(', ')}}`;
      const subject = this.expression(lookup.subject);
      if (keeps) return method(subject, 'replace', entries);
      return method(
        subject,
        'replace_strict',
        entries,
        `default=${value(otherwise)}`,
        formula.type.kind === 'number' && 'return_dtype=pl.Float64',
      );
    }
    const calls = branches.map(
      ({ when, then }) =>
        invoke('.when', this.expression(when)) +
        invoke('.then', isNull(then) ? 'None' : this.operand(then, false)),
    );
    const last = isNull(otherwise) ? '' : invoke('.otherwise', this.operand(otherwise, false));
    return atom(this.script.use(`pl.${calls.join('').slice(1)}${last}`));
  }

  private cast(formula: Cast): Expression {
    const { value, type, orNull } = formula;
    const [from, zone] = [value.type.kind, zoneIn(type)];
    const isPadded =
      from === 'text' &&
      type.kind !== 'text' &&
      this.facts.some<string>(value, 'padded', (text) => /^\s|\s$/.test(text), false);
    const given = isPadded
      ? method(this.expression(value), 'str.strip_chars')
      : this.expression(value);
    const strict = orNull && 'strict=False';
    const numbers = (): Expression =>
      /number|decimal/.test(from) ? given : this.typed(given, 'number', orNull);
    const has = (pattern: RegExp) =>
      this.facts.some(value, `${pattern}`, (one) => pattern.test(String(one)));
    const inZone = (clock: Expression): Expression =>
      zone
        ? method(
            clock,
            'dt.replace_time_zone',
            pythonText(zone),
            zone !== 'UTC' && 'ambiguous="earliest"',
          )
        : clock;
    if (from === type.kind && from !== 'decimal' && zone === zoneIn(value.type)) return given;
    switch (type.kind) {
      case 'number':
        return from === 'text' && has(/nan/i) ? method(numbers(), 'fill_nan', 'None') : numbers();
      case 'decimal': {
        const isExact =
          from === 'integer' || (value.type.kind === 'decimal' && value.type.scale <= type.scale);
        return isExact ? numbers() : this.rounded(value, type.scale, numbers());
      }
      case 'integer':
        if (from === 'boolean' || !has(/\d\.\d/)) return this.typed(given, 'integer', orNull);
        return this.typed(
          from === 'number' ? method(given, 'round') : this.rounded(value, 0, numbers()),
          'integer',
          orNull,
        );
      case 'text':
        if (value.type.kind === 'decimal')
          return this.typed(method(given, 'cast', `pl.Decimal(38, ${value.type.scale})`), 'text');
        if (/integer|number|boolean|date/.test(from)) return this.typed(given, 'text');
        if (from !== 'timestamp' || zoneIn(value.type)) break;
        return then(given, '.dt.strftime("%Y-%m-%d %H:%M:%S%.6f").str.replace(r"\\.?0*$", "")');
      case 'boolean': {
        return method(method(given, 'str.to_lowercase'), 'replace_strict', TRUTHS, 'default=None');
      }
      case 'date':
        if (isCall(value, 'strptime', 'try_strptime') && !/%H/.test(constant(value.args[1])))
          return method(
            this.expression(value.args[0]),
            'str.to_date',
            pythonText(formatOf(value.args[1])),
            value.name !== 'strptime' && 'strict=False',
          );
        return from === 'text'
          ? method(
              has(/.{11}/) ? method(given, 'str.head', '10') : given,
              'str.to_date',
              '"%Y-%m-%d"',
              strict,
            )
          : method(given, 'dt.date');
      case 'timestamp':
        if (from === 'text') return inZone(method(given, 'str.to_datetime', strict));
        if (from === 'date') return inZone(this.typed(given, 'timestamp'));
        if (!zoneIn(value.type)) return inZone(given);
        return zone
          ? method(given, 'dt.convert_time_zone', pythonText(zone))
          : method(given, 'dt.replace_time_zone', 'None');
      case 'time':
        if (from === 'timestamp') return method(given, 'dt.time');
    }
    return noForm(`it casts ${from} to ${type.kind}`);
  }
}

type Form = (print: PolarsFormulas, args: Formula[], formula: Call) => Expression;

const formatOf = (format: Formula): string =>
  constant(format).replace(
    /\.?%./g,
    (part) => ({ '.%f': '%.6f', '%f': '%6f', '.%g': '%.3f', '%g': '%3f' })[part] ?? part,
  );

/** A method of its first operand, which takes the others. */
const member =
  (name: string): Form =>
  (print, [first, ...others]) =>
    method(print.expression(first), name, ...others.map((one) => print.operand(one)));

const ofFloats =
  (name: string): Form =>
  (print, [value]) =>
    method(print.expression(value), name);

const horizontal =
  (name: string): Form =>
  (print, args) =>
    print.polars(name, ...args.map((one) => print.operand(one, false)));

const comparison: Form = (print, [a, b], { name }) => {
  const operator = { '=': '==', '<>': '!=' }[name as '='] ?? name;
  return infix(operator, print.compared(a, [b], /[=!]=/.test(operator)), print.operand(b));
};

const DURATIONS: Record<string, string> = {
  ...{ year: 'y', quarter: 'q', month: 'mo', week: 'w', day: 'd' },
  ...{ hour: 'h', minute: 'm', second: 's', millisecond: 'ms', microsecond: 'us' },
};

const sum: Form = (print, [a, b], { name }) => {
  const [time, sign] = [print.expression(a), name === '-' ? '-' : ''];
  if (a.type.kind === 'date' && b.type.kind === 'date')
    return method(infix('-', time, print.expression(b)), 'dt.total_days');
  if (a.type.kind === 'date')
    return infix(name, time, print.polars('duration', `days=${print.operand(b).text}`));
  if (
    a.type.kind !== 'timestamp' ||
    !isCall(b, 'interval') ||
    !/year|quarter|month|week|day/.test(constant(b.args[1]))
  )
    return infix(name, ...print.pair([a, b]));
  const [count, unit] = [basic(b.args[0], print.facts), DURATIONS[constant(b.args[1])]];
  const by = isLiteral(count)
    ? `"${Number(`${sign}1`) * whole(count)}${unit}"`
    : print.polars(
        'format',
        `"{}${unit}"`,
        sign ? prefix('-', print.widened(count)) : print.expression(count),
      );
  return method(time, 'dt.offset_by', by);
};

const cased =
  (name: string): Form =>
  (print, [text]) => {
    if (hasOddCase(text, print.facts)) print.script.note(CASE_NOTE);
    return method(print.expression(text), `str.to_${name}case`);
  };

const trim: Form = (print, [text], formula) => {
  const characters = strippedBy(formula, print.facts);
  const side = { ltrim: '_start', rtrim: '_end' }[formula.name as 'ltrim'] ?? '';
  return method(
    print.expression(text),
    `str.strip_chars${side}`,
    characters !== undefined && pythonText(characters),
  );
};

const pad: Form = (print, [text, size, filler], { name }) => {
  const length = Math.max(0, whole(size));
  if ([...constant(filler)].length !== 1) noForm('it pads with more than one character');
  const side = name === 'lpad' ? 'str.pad_start' : 'str.pad_end';
  const padded = method(print.expression(text), side, String(length), print.operand(filler));
  const isLong = print.facts.some<string>(text, `over ${length}`, (one) => one.length > length);
  return isLong ? method(padded, 'str.head', String(length)) : padded;
};

const part =
  (name: string, per?: number): Form =>
  (print, [time]) => {
    if (time.type.kind !== 'interval') return method(print.expression(time), `dt.${name}`);
    if (per && print.isNegative(time)) noForm('it takes a part of a negative interval');
    const total = method(print.expression(time), `dt.total_${name}s`);
    return per ? infix('%', total, number(String(per))) : total;
  };

const parsed: Form = (print, [text, format], { name }) =>
  method(
    print.expression(text),
    'str.to_datetime',
    pythonText(formatOf(format).replace('%.6f', '%.f').replace('%z', '%#z')),
    name === 'try_strptime' && 'strict=False',
  );

/** Polars floors a quotient, where the graph drops its fraction. */
const remainder = (value: Expression, divisor: Expression): Expression =>
  infix('*', method(value, 'sign'), infix('%', method(value, 'abs'), atom(invoke('abs', divisor))));

const FUNCTIONS: Record<Basic, Form> = {
  '+': sum,
  '-': sum,
  '*': (print, args) => infix('*', ...print.pair(args)),
  '/': (print, [a, b]) =>
    infix(
      '/',
      isLiteral(basic(b, print.facts)) ? print.expression(a) : print.operand(a),
      print.operand(b),
    ),
  '//'(print, [a, b], { type }) {
    const [value, divisor] = [print.widened(a), print.divisor(b)];
    if (type.kind !== 'integer') return infix('/', value, divisor);
    return infix(
      '//',
      print.isNegative(a, b) ? infix('-', value, remainder(value, divisor)) : value,
      divisor,
    );
  },
  '%': (print, [a, b]) =>
    print.facts.hasInfinity(b)
      ? noForm('Polars gives no remainder of a division by infinity')
      : print.isNegative(a, b)
        ? remainder(print.widened(a), print.divisor(b))
        : infix('%', print.expression(a), print.divisor(b)),
  negate: (print, [value]) => prefix('-', print.widened(value)),
  '=': comparison,
  '<>': comparison,
  '<': comparison,
  '<=': comparison,
  '>': comparison,
  '>=': comparison,
  and(print, args) {
    const parts = withRanges(args).map((one) => {
      if (!Array.isArray(one)) return print.expression(one);
      const [value, ...ends] = one;
      return method(
        print.compared(value, ends, false),
        'is_between',
        ...ends.map((end) => print.operand(end, false)),
      );
    });
    return infix('&', ...parts);
  },
  or: (print, args) => either(args.map((one) => print.expression(one))),
  not: (print, [value]) =>
    isCall(value, 'is null')
      ? method(print.compared(value.args[0], [], true), 'is_not_null')
      : prefix('~', print.expression(value)),
  in(print, [value, ...items]) {
    // A list must have the very type of the column.
    const { kind } = basic(value, print.facts).type;
    if (
      !/text|integer/.test(kind) ||
      items.some((one) => basic(one, print.facts).type.kind !== kind)
    )
      return print.expression(test('or', ...items.map((one) => test('=', value, one))));
    return method(
      print.compared(value, items, true),
      'is_in',
      listOf(items.map((one) => print.operand(one))),
    );
  },
  'is null': (print, [value]) => method(print.compared(value, [], true), 'is_null'),
  'is distinct from': member('ne_missing'),
  coalesce: (print, args, formula) =>
    (args.length === 2 && !print.isNarrow(args[0]) ? member('fill_null') : horizontal('coalesce'))(
      print,
      args,
      formula,
    ),
  greatest: horizontal('max_horizontal'),
  least: horizontal('min_horizontal'),
  abs: (print, [value]) =>
    method(value.type.kind === 'integer' ? print.widened(value) : print.expression(value), 'abs'),
  sign: (print, [value]) => print.typed(method(print.expression(value), 'sign'), 'integer'),
  round: (print, [value, digits]) =>
    value.type.kind === 'integer' && whole(digits) >= 0
      ? print.expression(value)
      : print.rounded(value, whole(digits)),
  trunc(print, [given]) {
    const value = print.expression(given);
    if (given.type.kind === 'integer') return value;
    return print.isNegative(given)
      ? infix('*', method(value, 'sign'), then(value, '.abs().floor()'))
      : method(value, 'floor');
  },
  floor: ofFloats('floor'),
  ceil: ofFloats('ceil'),
  pow(print, [base, power]) {
    const isWhole = basic(base, print.facts).type.kind === 'integer';
    return infix(
      '**',
      isWhole ? print.typed(print.expression(base), 'number') : print.expression(base),
      print.operand(power),
    );
  },
  sqrt: ofFloats('sqrt'),
  cbrt: ofFloats('cbrt'),
  exp: ofFloats('exp'),
  ln: ofFloats('log'),
  log10: ofFloats('log10'),
  log2: (print, [value]) => method(print.expression(value), 'log', '2'),
  sin: ofFloats('sin'),
  cos: ofFloats('cos'),
  tan: ofFloats('tan'),
  asin: ofFloats('arcsin'),
  acos: ofFloats('arccos'),
  atan: ofFloats('arctan'),
  atan2: (print, args) => print.polars('arctan2', ...args.map((one) => print.expression(one))),
  radians: ofFloats('radians'),
  degrees: ofFloats('degrees'),

  '||': (print, [a, b]) =>
    infix('+', isLiteral(b) ? print.expression(a) : print.operand(a), print.operand(b)),
  concat_ws: (print, [separator, ...texts]) =>
    print.polars(
      'concat_str',
      ...texts.map((one) => print.expression(one)),
      `separator=${pythonText(constant(separator))}`,
      print.facts.hasGaps(...texts) && 'ignore_nulls=True',
    ),
  length: member('str.len_chars'),
  lower: cased('lower'),
  upper: cased('upper'),
  initcap: cased('title'),
  strip_accents: (print, [text]) =>
    then(
      print.expression(text),
      '.str.normalize("NFD").str.replace_all(r"\\p{M}", "").str.normalize("NFC")',
    ),
  trim,
  ltrim: trim,
  rtrim: trim,
  substring(print, args) {
    checkSubstring(args, print.facts);
    const [text, first, count] = args;
    const start = varies(first) ? undefined : whole(first);
    const offset =
      start === undefined
        ? infix('-', print.widened(first), number('1'))
        : String(start < 0 ? start : Math.max(0, start - 1));
    const length =
      count &&
      (varies(count)
        ? print.expression(count)
        : String(Math.max(0, whole(count) - Number(start === 0))));
    const part = method(print.expression(text), 'str.slice', offset, length);
    // Polars takes a missing length for all the rest.
    return varies(count) && print.facts.hasGaps(count)
      ? method(print.polars('when', method(print.expression(count), 'is_not_null')), 'then', part)
      : part;
  },
  left: member('str.head'),
  right: member('str.tail'),
  lpad: pad,
  rpad: pad,
  repeat: (print, [text, count]) =>
    whole(count) > 0
      ? print.polars('concat_str', `${listOf([print.expression(text)])} * ${whole(count)}`)
      : method(print.expression(text), 'str.head', '0'),
  reverse: member('str.reverse'),
  replace: (print, [text, from, to]) =>
    constant(from) === ''
      ? print.expression(text)
      : method(
          print.expression(text),
          'str.replace_all',
          print.operand(from),
          pythonText(constant(to)),
          'literal=True',
        ),
  split_part(print, [text, separator, place], formula) {
    const at = whole(place);
    if (at === 0) return method(print.expression(text), 'str.head', '0');
    const parts = method(print.expression(text), 'str.split', print.operand(separator));
    return print.orEmpty(
      method(parts, 'list.get', String(at > 0 ? at - 1 : at), 'null_on_oob=True'),
      text,
      formula,
    );
  },
  strpos(print, [text, sought]) {
    // `find` counts bytes.
    const before = method(
      print.expression(text),
      'str.extract',
      pythonText(`(?s)^(.*?)${inPattern(constant(sought))}`),
    );
    const place = method(
      infix('+', method(before, 'str.len_chars'), number('1')),
      'fill_null',
      '0',
    );
    return print.facts.hasGaps(text)
      ? method(print.polars('when', method(print.expression(text), 'is_not_null')), 'then', place)
      : place;
  },
  contains: (print, [text, sought]) =>
    method(
      print.expression(text),
      'str.contains',
      print.operand(sought),
      (!isLiteral(sought) || inPattern(sought.value ?? '') !== sought.value) && 'literal=True',
    ),
  starts_with: member('str.starts_with'),
  ends_with: member('str.ends_with'),
  regexp_matches: (print, [text], formula) =>
    method(print.expression(text), 'str.contains', pythonText(patternOf(formula, print.facts))),
  regexp_extract: (print, [text, , group], formula) =>
    print.orEmpty(
      method(
        print.expression(text),
        'str.extract',
        pythonText(patternOf(formula, print.facts)),
        String(whole(group)),
      ),
      text,
      formula,
    ),
  regexp_replace: (print, [text, , replacement, options], formula) =>
    method(
      print.expression(text),
      constant(options).includes('g') ? 'str.replace_all' : 'str.replace',
      pythonText(patternOf(formula, print.facts)),
      pythonText(
        constant(replacement).replace(/\$|\\([^])/g, (_, next) =>
          !next ? '$$' : /\d/.test(next) ? `\${${next}}` : next,
        ),
      ),
    ),

  year: part('year'),
  quarter: part('quarter'),
  month: part('month'),
  week: part('week'),
  isoyear: part('iso_year'),
  day: part('day'),
  isodow: part('weekday'),
  dayofyear: part('ordinal_day'),
  hour: part('hour', 24),
  minute: part('minute', 60),
  second: part('second', 60),
  dayname: (print, [time]) => method(print.expression(time), 'dt.strftime', '"%A"'),
  monthname: (print, [time]) => method(print.expression(time), 'dt.strftime', '"%B"'),
  epoch: (print, [time]) =>
    infix(
      '/',
      then(
        print.expression(time),
        time.type.kind === 'interval' ? '.dt.total_microseconds()' : '.dt.epoch("us")',
      ),
      number('1e6'),
    ),
  to_timestamp: (print, [seconds], { type }) =>
    method(
      print.typed(method(infix('*', print.expression(seconds), number('1e6')), 'round'), 'integer'),
      'cast',
      `pl.Datetime("us"${zoneIn(type) ? ', "UTC"' : ''})`,
    ),
  last_day: (print, [time]) =>
    then(print.expression(time), `${time.type.kind === 'date' ? '' : '.dt.date()'}.dt.month_end()`),
  make_date: horizontal('date'),
  date_trunc: (print, [unit, time]) =>
    method(print.expression(time), 'dt.truncate', `"1${DURATIONS[constant(unit)]}"`),
  interval: (print, [count, unit]) =>
    /year|quarter|month/.test(constant(unit))
      ? noForm('it has an interval of months that is not added to a time')
      : print.polars('duration', `${constant(unit)}s=${print.operand(count).text}`),
  strftime: (print, [time, format]) =>
    method(print.expression(time), 'dt.strftime', pythonText(formatOf(format))),
  strptime: parsed,
  try_strptime: parsed,
};
