// DuckDB's functions that neither pandas nor Polars has, in terms of those that they do.
import { SPACES } from '../../table/formula/texts';
import { columnsIn, type Call, type Formula, type FunctionName } from '../../table/formula/tree';
import type { Facts } from '../facts';
import {
  call,
  choice,
  constant,
  INTEGER,
  isCall,
  isLiteral,
  isNumeric,
  literal,
  NUMBER,
  same,
  test,
  TEXT,
  trimsAll,
} from '../formulas';
import { noForm } from '../no-form';
import { mayGiveNaN } from '../not-a-number';
import { inPattern, pythonDict } from '../quote';

type Rewrite = (formula: Call, facts: Facts) => Formula;

function like({ name, args: [text, pattern, escape] }: Call): Formula {
  const parts: string[] = [];
  let isEscaped = false;
  for (const one of constant(pattern)) {
    const wild = isEscaped ? undefined : { '%': '.*', _: '.' }[one];
    isEscaped = !isEscaped && one === constant(escape);
    if (!isEscaped) parts.push(wild ?? inPattern(one));
  }
  const [opens, closes] = [parts[0] === '.*', parts.length > 1 && parts.at(-1) === '.*'];
  const middle = parts.slice(Number(opens), closes ? -1 : undefined);
  const isWild = middle.some((part) => part[0] === '.');
  if (name === 'like' && !isWild) {
    const plain = opens ? (closes ? 'contains' : 'ends_with') : closes ? 'starts_with' : '=';
    return test(plain, text, literal(middle.map((part) => part.replace(/^\\/, '')).join('')));
  }
  const regex = `${opens ? '' : '^'}${middle.join('')}${closes ? '' : '$'}`;
  const options = `${name === 'ilike' ? 'i' : ''}${isWild ? 's' : ''}`;
  return test('regexp_matches', text, literal(regex), literal(options));
}

const SECONDS = { week: 604_800, day: 86_400, hour: 3600, minute: 60, second: 1 };

function dateDifference({ args: [unit, from, to] }: Call): Formula {
  const name = constant(unit);
  const less = (part: FunctionName): Formula =>
    call('-', INTEGER, call(part, INTEGER, to), call(part, INTEGER, from));
  if (name === 'year') return less('year');
  if (name === 'month' || name === 'quarter') {
    const years = call('*', INTEGER, less('year'), literal(name === 'month' ? 12 : 4));
    return call('+', INTEGER, years, less(name));
  }
  const isDays = name === 'day' || name === 'week';
  const [first, last] = [from, to].map((time): Formula => {
    if (!isDays) return call('date_trunc', time.type, unit, time);
    const isDate = time.node === 'cast' && time.value.type.kind === 'date';
    return isDate ? time.value : { node: 'cast', type: { kind: 'date' }, value: time };
  });
  if (isDays) {
    const days = call('-', INTEGER, last, first);
    return name === 'day' ? days : call('//', INTEGER, days, literal(7));
  }
  const seconds = call('epoch', NUMBER, call('-', { kind: 'interval' }, last, first));
  const length = SECONDS[name as 'hour'] ?? (name === 'millisecond' ? 1e-3 : 1e-6);
  const value = length === 1 ? seconds : call('/', NUMBER, seconds, literal(length, NUMBER));
  return { node: 'cast', type: INTEGER, value };
}

/** A part of a text, which is missing and not empty where there is none, as the libraries have it. */
export type Part = Call & { isBare?: boolean };

function nullif({ args: [given, other], type }: Call, facts: Facts): Formula {
  const without = (value: Formula): Formula =>
    choice(test('=', value, other), literal(null, type), value);
  if (!isCall(given, 'split_part', 'regexp_extract') || !same(other, literal('')))
    return without(given);
  const [text, mark, place] = given.args;
  const [bare, at] = [{ ...given, isBare: true }, Number(constant(place, '0'))];
  const mayBeEmpty =
    given.name === 'split_part'
      ? facts.some<string>(
          text,
          JSON.stringify(given),
          (one) => one.split(constant(mark)).at(at > 0 ? at - 1 : at) === '',
        )
      : facts.some<boolean>(
          test('and', test('regexp_matches', text, mark), test('=', given, other)),
          'true',
          Boolean,
        );
  return mayBeEmpty || (at === 0 && given.name === 'split_part') ? without(bare) : bare;
}

const REWRITES = {
  nullif,
  isfinite: ({ args }) => test('<', call('abs', NUMBER, ...args), literal('inf', NUMBER)),
  concat: ({ args }, facts) =>
    args
      .map((one) => (facts.hasGaps(one) ? call('coalesce', TEXT, one, literal('')) : one))
      .reduce((a, b) => call('||', TEXT, a, b)),
  like,
  ilike: like,
  regexp_full_match: ({ args: [text, pattern, ...options] }) =>
    test('regexp_matches', text, literal(`^(?:${constant(pattern)})$`), ...options),
  dayofweek: ({ args }) => call('%', INTEGER, call('isodow', INTEGER, ...args), literal(7)),
  date_diff: dateDifference,
} satisfies Partial<Record<FunctionName, Rewrite>>;

/** The functions that each of the two has to print. */
export type Basic = Exclude<FunctionName, keyof typeof REWRITES>;

/** The formula, or one that means the same and starts with a basic function. */
export function basic(formula: Formula, facts: Facts): Formula {
  if (formula.node === 'cast') {
    const { value, type } = formula;
    // Both libraries widen numbers by themselves.
    const isWidening = formula.implicit && isNumeric(type) && isNumeric(value.type);
    if (isWidening) return basic(value, facts);
    const { bits = 64, digits, orNull } = formula;
    const limit =
      type.kind === 'decimal' && digits
        ? 10 ** (digits - type.scale)
        : bits < 64 && 2 ** (bits - 1);
    const open = { ...formula, bits: undefined, digits: undefined };
    if (
      orNull &&
      limit &&
      facts.some(open, `over ${limit}`, (one) => Math.abs(Number(one)) >= limit)
    ) {
      const fits = test(
        'and',
        test(digits ? '>' : '>=', open, literal(-limit)),
        test('<', open, literal(limit)),
      );
      return {
        node: 'case',
        type,
        branches: [{ when: fits, then: open }],
        otherwise: literal(null, type),
      };
    }
    if (value.type.kind === 'null') return literal(null, type);
    if (type.kind === 'boolean' && isNumeric(value.type)) return test('<>', value, literal(0));
  }
  if (isCall(formula, 'in') && formula.args.slice(1).some((one) => !isPlain(basic(one, facts)))) {
    const [value, ...items] = formula.args;
    return test('or', ...items.map((item) => test('=', value, item)));
  }
  if (isCall(formula, '%') && formula.type.kind === 'decimal' && formula.type.scale > 0) {
    // As floats, 1 is not twenty times 0.05.
    const scale = literal(10 ** formula.type.scale);
    const units = formula.args.map((one) =>
      call('round', NUMBER, call('*', NUMBER, { node: 'cast', type: NUMBER, value: one }, scale)),
    );
    return call('/', NUMBER, call('%', NUMBER, ...units), scale);
  }
  if (
    isCall(formula, 'pow') &&
    facts.some(formula.args[0], 'minus infinity', (one) => one === -Infinity, false) &&
    mayGiveNaN(formula, facts)
  )
    noForm('it takes a root of minus infinity');
  const rewrite = formula.node === 'call' && (REWRITES as Record<string, Rewrite>)[formula.name];
  return rewrite ? basic(rewrite(formula as Call, facts), facts) : formula;
}

const isPlain = (formula: Formula): boolean => isLiteral(formula) && formula.value !== null;

const ASCII: Record<string, string> = { d: '0-9', w: '0-9A-Za-z_', s: '\\t\\n\\f\\r ' };

/** A call's pattern, with its options within it. In the graph `\w` and the like know only ASCII. */
export function patternOf({ name, args }: Call, facts: Facts, isGroup = false): string {
  const flags = constant(args[name === 'regexp_matches' ? 2 : 3]).replace(/[^is]/g, '');
  const narrowed = (text: string, isInClass: boolean): string =>
    text.replace(/\\([^])|\[\^?\]?(?:\\[^]|[^\]\\])*\]/g, (all, letter?: string) => {
      if (letter === undefined) return isInClass ? all : `[${narrowed(all.slice(1), true)}`;
      const [range, not] = [ASCII[letter.toLowerCase()], letter in ASCII ? '' : '^'];
      return !range || (isInClass && not) ? all : isInClass ? range : `[${not}${range}]`;
    });
  const given = constant(args[1]);
  const wide = /\\w/i.test(given) ? /(?![ -~])[\p{L}\p{M}\p{N}\p{Z}]/u : /(?![ -~])[\p{Nd}\p{Z}]/u;
  const differs =
    /\\[dws]/i.test(given) &&
    facts.some<string>(args[0], `${wide}`, (one) => wide.test(one), false);
  const pattern = differs ? narrowed(given, false) : given;
  return (flags && `(?${flags})`) + (isGroup ? `(${pattern})` : pattern);
}

/** An operand that must be a constant number. One that is left out is 0. */
export const whole = (formula?: Formula): number => Number(constant(formula, '0'));

/** What a cast to boolean takes, in small letters. */
export const TRUTHS = pythonDict([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, 'True'] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, 'False'] as const),
]);

/** Whether an operand differs from row to row. */
export const varies = (formula?: Formula): boolean =>
  formula !== undefined && columnsIn(formula).length > 0;

/** The libraries count otherwise from before the start of a text, or backwards. */
export function checkSubstring([, start, length]: Formula[], facts: Facts): void {
  const isUnder = (one: Formula, least: number): boolean =>
    facts.some(one, `under ${least}`, (value) => value < least, false);
  if (
    length
      ? isUnder(length, 0) || isUnder(start, varies(start) || varies(length) ? 1 : 0)
      : varies(start) && isUnder(start, 1)
  )
    noForm('it takes a substring backwards, or from before the start');
}

/** Decimals are computed as floats, so a result of this kind is rounded to the digits that it has. */
export const driftIn = (formula: Formula): number | undefined =>
  formula.type.kind === 'decimal' && formula.type.scale > 0 && isCall(formula, '+', '-', '*')
    ? formula.type.scale
    : undefined;

/** The characters to strip, or nothing where a library's own default does the same. */
export function strippedBy(formula: Call, facts: Facts): string | undefined {
  const [text, characters] = formula.args;
  if (trimsAll(formula)) return undefined;
  if (characters) return constant(characters);
  const has = (pattern: RegExp): boolean =>
    facts.some<string>(text, String(pattern), (value) => pattern.test(value), false);
  if (!has(/^\p{Zs}*[\p{Cc}\p{Zl}\p{Zp}]|[\p{Cc}\p{Zl}\p{Zp}]\p{Zs}*$/u)) return undefined;
  return has(/(?! )\p{Zs}/u) ? SPACES : ' ';
}

export const CASE_NOTE = 'Python changes the case of ß, İ and a last Σ otherwise than the graph.';

export const hasOddCase = (text: Formula, facts: Facts): boolean =>
  facts.some<string>(text, 'odd case', (value) => /[ßİΣŉǰﬀ-ﬆ]/.test(value), false);
