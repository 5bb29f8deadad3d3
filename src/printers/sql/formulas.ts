// A formula is DuckDB's already. It needs help only with NaN, narrow numbers and time zones.
import type { Call, Cast, Formula, FunctionName, ValueType } from '../../table/formula/tree';
import { atom, ATOM, operatorsOf, within, type Expression } from '../expression';
import type { Facts } from '../facts';
import {
  constant,
  isCall,
  isLiteral,
  isNarrow,
  isNull,
  isSingle,
  lookupIn,
  trimsAll,
  withRanges,
  zoneIn,
  type Literal,
} from '../formulas';
import { mayGiveNaN } from '../not-a-number';
import { sqlText } from '../quote';

export const { infix, prefix, number, rankOf } = operatorsOf([
  'OR',
  'AND',
  'NOTx',
  'IS, IS NOT, IS DISTINCT FROM, IS NOT DISTINCT FROM',
  '=, <>, <, <=, >, >=, IN, NOT IN, LIKE, NOT LIKE, ILIKE, NOT ILIKE, BETWEEN',
  '||',
  '+, -',
  '*, /, //, %',
  '-x',
]);

export const fn = (name: string, ...args: (Expression | string)[]): Expression =>
  atom(`${name}(${args.map((one) => (typeof one === 'string' ? one : one.text)).join(', ')})`);

export const typed = (value: Expression, type: string): Expression =>
  atom(`${within(value, ATOM)}::${type}`);

export const when = (test: Expression, value: Expression): Expression =>
  atom(`CASE WHEN ${test.text} THEN ${value.text} END`);

const TYPES: Partial<Record<ValueType['kind'], string>> = {
  integer: 'BIGINT',
  number: 'DOUBLE',
  text: 'VARCHAR',
};

export const typeName = (type: ValueType, digits = 38): string =>
  type.kind === 'decimal'
    ? `DECIMAL(${digits}, ${type.scale})`
    : zoneIn(type)
      ? 'TIMESTAMPTZ'
      : type.kind === 'integer' && type.wide
        ? 'HUGEINT'
        : (TYPES[type.kind] ?? type.kind.toUpperCase());

export function sqlLiteral({ value, type }: Literal): Expression {
  if (value === null) return atom('NULL');
  if (type.kind === 'text') return atom(sqlText(value));
  if (type.kind === 'boolean') return atom(value);
  if (/inf|nan/.test(value)) return typed(atom(sqlText(value)), 'DOUBLE');
  if (/date|time/.test(type.kind)) {
    const name = /\.\d{7}/.test(value) && !zoneIn(type) ? 'TIMESTAMP_NS' : typeName(type);
    return { text: `${name} ${sqlText(value)}`, rank: ATOM - 1 };
  }
  // So many digits would not come through a decimal unchanged.
  return number(type.kind === 'number' && /^[-\d.]{17,}$/.test(value) ? `${value}e0` : value);
}

const OPERATORS = /^([-+*/%=<>]|\/\/|\|\||<[=>]|>=)$/;
/** These read the clocks of a time's zone, where DuckDB would read those of its session. */
const ON_CLOCKS =
  /^(year|quarter|month|week|isoyear|day|dayofweek|isodow|dayofyear|hour|minute|second|dayname|monthname|last_day|date_diff|strftime)$/;

export class SqlFormulas {
  constructor(
    readonly facts: Facts,
    private readonly termOf: (name: string) => Expression,
  ) {}

  /** A column as it is stored, but with no NaN. */
  column(name: string): Expression {
    return this.facts.hasNaN(name) ? fn('nullif', this.termOf(name), "'NaN'") : this.termOf(name);
  }

  /** A column as the graph orders it. */
  ordered(name: string): Expression {
    const order = this.facts.orderOf(name);
    if (!order) return this.column(name);
    const labels = (this.facts.stored(name)?.categories() ?? []).map((label) =>
      sqlText(String(label)),
    );
    const text = typed(this.column(name), 'VARCHAR');
    return order === 'by value' ? text : typed(text, `ENUM(${labels.join(', ')})`);
  }

  expression(formula: Formula): Expression {
    switch (formula.node) {
      case 'literal':
        return sqlLiteral(formula);
      case 'column': {
        const column = this.facts.stored(formula.name);
        const isOther = column && (column.kind === 'category' || isSingle(column));
        return isOther
          ? typed(this.column(formula.name), typeName(formula.type))
          : this.column(formula.name);
      }
      case 'cast':
        return this.cast(formula);
      case 'case': {
        const lookup = lookupIn(formula);
        const isSimple =
          lookup &&
          !lookup.gap &&
          lookup.pairs.length === formula.branches.length &&
          lookup.pairs.length > 1;
        const branches = isSimple
          ? lookup.pairs
          : formula.branches.map(({ when, then }) => [when, then]);
        const parts = [
          isSimple ? `CASE ${this.expression(lookup.subject).text}` : 'CASE',
          ...branches.map(
            ([test, value]) =>
              `WHEN ${this.expression(test).text} THEN ${this.expression(value).text}`,
          ),
          ...(isNull(formula.otherwise) ? [] : [`ELSE ${this.expression(formula.otherwise).text}`]),
        ];
        return atom(
          parts.join(' ').length > 70 ? `${parts.join('\n    ')}\nEND` : `${parts.join(' ')} END`,
        );
      }
      case 'call': {
        const value = this.call(formula);
        return mayGiveNaN(formula, this.facts) ? fn('nullif', value, "'NaN'") : value;
      }
    }
  }

  /** The tests that must all hold. */
  conjuncts(test: Formula, not = ''): Expression[] {
    return withRanges(isCall(test, 'and') ? test.args : [test]).map((part) => {
      if (!Array.isArray(part)) return this.expression(part);
      const [value, low, high] = this.compared(part).map((one) => within(one, rankOf('||')));
      return { text: `${value} ${not}BETWEEN ${low} AND ${high}`, rank: rankOf('BETWEEN') };
    });
  }

  /** An operand of arithmetic. Narrow integers would overflow. */
  widened(formula: Formula): Expression {
    const column = formula.node === 'column' ? this.facts.stored(formula.name) : undefined;
    const value = this.expression(formula);
    return column && isNarrow(column)
      ? typed(value, column.field.type.bitWidth === 64 ? 'HUGEINT' : 'BIGINT')
      : value;
  }

  private clock(time: Formula): Expression {
    const zone = zoneIn(time.type);
    return zone ? fn('timezone', sqlText(zone), this.expression(time)) : this.expression(time);
  }

  private inZone(clock: Expression, { type }: Formula): Expression {
    const zone = zoneIn(type);
    return zone ? fn('timezone', sqlText(zone), clock) : clock;
  }

  /** A column is compared with constants as it is stored, though categories have only equality. */
  private compared([given, ...others]: readonly Formula[], isEquality = false): Expression[] {
    const first = given.node === 'cast' && given.implicit ? given.value : given;
    const isAsStored =
      first.node === 'column' &&
      first.type.kind === given.type.kind &&
      others.every(isLiteral) &&
      (isEquality || this.facts.stored(first.name)?.kind !== 'category');
    return [
      isAsStored ? this.column(first.name) : this.expression(given),
      ...others.map((one) => this.expression(one)),
    ];
  }

  private cast(formula: Cast): Expression {
    const { value, type, orNull, implicit, digits, bits } = formula;
    const isMoved = /date|time/.test(type.kind) && zoneIn(type) !== zoneIn(value.type);
    if (isMoved && zoneIn(type) && zoneIn(value.type)) return this.expression(value);
    if (
      implicit &&
      !isMoved &&
      (value.type.kind !== 'text' || isLiteral(value)) &&
      type.kind !== 'text'
    )
      return this.expression(value);
    if (value.node === 'column' && value.type.kind === 'text' && type.kind === 'text')
      return typed(this.column(value.name), 'VARCHAR');
    const name =
      isMoved && zoneIn(type)
        ? 'TIMESTAMP'
        : bits && bits < 64
          ? `INT${bits / 8}`
          : typeName(type, digits);
    const given = isMoved ? this.clock(value) : this.expression(value);
    const cast = orNull ? atom(`try_cast(${given.text} AS ${name})`) : typed(given, name);
    const isNaN =
      type.kind === 'number' &&
      value.type.kind === 'text' &&
      this.facts.some<string>(value, 'nan', (text) => /nan/i.test(text));
    return isMoved ? this.inZone(cast, formula) : isNaN ? fn('nullif', cast, "'NaN'") : cast;
  }

  /** With `not`, the opposite of a test that has a word for that. */
  private call(formula: Call, not = ''): Expression {
    const { name, args, type } = formula;
    const [first, second] = args;
    const all = (): Expression[] => args.map((one) => this.expression(one));
    if (
      zoneIn(type) &&
      (name === '+' || name === '-') &&
      !(isCall(second, 'interval') && /hour|minute|second/.test(constant(second.args[1])))
    )
      return this.inZone(infix(name, this.clock(first), this.expression(second)), formula);
    if (/^[-+*]$/.test(name))
      return infix(
        name,
        ...args.map((one) =>
          first.type.kind === 'date' && one.type.kind === 'integer' && !isLiteral(one)
            ? typed(this.expression(one), 'INTEGER')
            : this.widened(one),
        ),
      );
    if (/^[=<>]/.test(name))
      return infix(name, ...this.compared(args, name === '=' || name === '<>'));
    if (name === '//' || name === '%') {
      const mayBeZero = this.facts.some(second, 'zero', (value) => value === 0);
      return infix(
        name,
        this.expression(first),
        mayBeZero ? fn('nullif', this.expression(second), '0') : this.expression(second),
      );
    }
    // DuckDB 1.3 refuses these of an infinity, or rounds it to 0.
    if (
      /^(sin|cos|tan|round)$/.test(name) &&
      (name !== 'round' || second) &&
      this.facts.hasInfinity(first)
    ) {
      const [value, result] = [
        this.expression(first),
        SPECIAL[name]?.call(this, formula, not) ?? fn(name, ...all()),
      ];
      return fn('if', fn('isfinite', value), result, name === 'round' ? value : 'NULL');
    }
    if (OPERATORS.test(name)) return infix(name, ...all());
    if (ON_CLOCKS.test(name)) return fn(name, ...args.map((one) => this.clock(one)));
    return SPECIAL[name]?.call(this, formula, not) ?? fn(name, ...all());
  }

  /* The functions that are not written as a call of their own name. */
  static readonly special: Partial<
    Record<FunctionName, (this: SqlFormulas, formula: Call, not: string) => Expression | undefined>
  > = {
    negate({ args }) {
      return prefix('-', this.widened(args[0]));
    },
    and(formula) {
      return infix('AND', ...this.conjuncts(formula));
    },
    or({ args }) {
      // Brackets, though SQL needs none, spare the reader the ranks of AND and OR.
      return infix('OR', ...args.map((one) => atom(within(this.expression(one), rankOf('NOTx')))));
    },
    not({ args: [value] }) {
      if (isCall(value, 'is null', 'in', 'like', 'ilike', 'is distinct from'))
        return this.call(value, 'NOT ');
      const isRange =
        isCall(value, 'and') && value.args.length === 2 && withRanges(value.args).length === 1;
      return isRange
        ? this.conjuncts(value, 'NOT ')[0]
        : prefix('NOT ', atom(within(this.expression(value), ATOM)));
    },
    in({ args }, not) {
      const [value, ...items] = this.compared(args, true);
      return infix(`${not}IN`, value, fn('', ...items));
    },
    'is null'({ args }, not) {
      return infix(
        `IS ${not}`.trim(),
        atom(within(this.compared(args, true)[0], rankOf('||'))),
        atom('NULL'),
      );
    },
    'is distinct from'({ args }, not) {
      return infix(
        `IS ${not}DISTINCT FROM`,
        ...this.compared(args, true).map((one) => atom(within(one, rankOf('||')))),
      );
    },
    like(formula, not) {
      const [text, pattern, escape] = formula.args.map((one) => this.expression(one));
      const test = infix(not + formula.name.toUpperCase(), text, pattern);
      return escape ? { ...test, text: `${test.text} ESCAPE ${escape.text}` } : test;
    },
    ilike(formula, not) {
      return SPECIAL.like?.call(this, formula, not);
    },
    trim(formula) {
      if (!trimsAll(formula)) return undefined;
      const [text] = formula.args;
      // DuckDB's own leaves tabs and line ends.
      return this.facts.some<string>(text, 'line ends', (value) => /[\t\r\n]/.test(value))
        ? fn('regexp_replace', this.expression(text), "'^[\\s\\pZ]+|[\\s\\pZ]+$'", "''", "'g'")
        : fn('trim', this.expression(text));
    },
    strptime({ name, args: [text, format] }) {
      // DuckDB's `%z` does not take a Z.
      if (!/^%Y-%m-%d[ T]%H:%M:%S(\.%f)?%z$/.test(constant(format))) return undefined;
      const value = this.expression(text);
      return name === 'strptime'
        ? typed(value, 'TIMESTAMPTZ')
        : atom(`try_cast(${value.text} AS TIMESTAMPTZ)`);
    },
    try_strptime(formula, not) {
      return SPECIAL.strptime?.call(this, formula, not);
    },
    initcap({ args }) {
      const words = fn('regexp_extract_all', this.expression(args[0]), "'\\pL+|\\PL+'");
      return fn(
        'array_to_string',
        `[upper(part[1]) || lower(part[2:]) FOR part IN ${words.text}]`,
        "''",
      );
    },
    round({ args: [value, digits] }) {
      return digits && !isLiteral(digits)
        ? fn('round', this.expression(value), typed(this.expression(digits), 'INTEGER'))
        : undefined;
    },
    date_trunc(formula) {
      const [unit, time] = formula.args;
      const clock = this.clock(time);
      const start = fn('date_trunc', this.expression(unit), clock);
      if (time.type.kind === 'date') return typed(start, 'DATE');
      // The hour that clocks repeat is two hours.
      if ((zoneIn(time.type) ?? 'UTC') !== 'UTC' && /hour|minute|second/.test(constant(unit)))
        return infix('-', this.expression(time), infix('-', clock, start));
      // Before DuckDB 1.5 this gives a date.
      return this.inZone(
        /hour|minute|second/.test(constant(unit)) ? start : typed(start, 'TIMESTAMP'),
        time,
      );
    },
    interval({ args: [count, unit] }) {
      const { text } = this.expression(count);
      return {
        text: `INTERVAL ${/^\d+$/.test(text) ? text : `(${text})`} ${constant(unit).toUpperCase()}`,
        rank: ATOM - 1,
      };
    },
  };
}

const SPECIAL = SqlFormulas.special;
