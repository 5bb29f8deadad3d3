// Makes the nodes of a tree. Each is given its type, its operands are cast to fit, and one that
// reads no column becomes a literal.
import { isOrdered } from '../relational/keys';
import type { Column } from '../column';
import { unitNamed } from './calendar';
import { evaluatorOf } from './evaluate';
import { OPERATIONS } from './operations';
import { typeOf } from './storage';
import { readsOffset } from './time-text';
import { operandsOf, SIGNATURES, UNITS } from './tree';
import type { Call, Cast, Formula, FunctionName, Kind, ValueType } from './tree';
import { conversion, KIND_NAMES, literalText, scaleOf, zoneIn, type Value } from './values';

/** `between` and its like repeat an operand, so a short text can stand for a vast tree. */
const MAX_NODES = 20_000;

export const literal = (value: Value, type: ValueType): Formula => ({
  node: 'literal',
  value: literalText(value, type),
  type,
});
export const NULL = literal(null, { kind: 'null' });
export const text = (value: string): Formula => literal(value, { kind: 'text' });
export const integer = (value: number): Formula => literal(value, { kind: 'integer' });

/** The labels of the ordered categories among the columns of trees. */
const orders = new WeakMap<Formula, unknown[]>();

export function columnOf(column: Column): Formula {
  const formula: Formula = { node: 'column', name: column.name, type: typeOf(column) };
  if (isOrdered(column) && formula.type.kind === 'text')
    orders.set(formula, column.categories() ?? []);
  return formula;
}

export const textOf = (formula: Formula | undefined): string | undefined =>
  formula?.node === 'literal' && formula.type.kind === 'text'
    ? (formula.value ?? undefined)
    : undefined;

const measures = new WeakMap<Formula, { size: number; isConstant: boolean }>();
const measureOf = (formula: Formula) =>
  measures.get(formula) ?? { size: 1, isConstant: formula.node === 'literal' };

function finished(formula: Formula): Formula {
  const parts = operandsOf(formula).map(measureOf);
  const size = parts.reduce((sum, part) => sum + part.size, 1);
  if (size > MAX_NODES)
    throw new Error('This formula has too many parts. Make it several columns.');
  const isConstant = parts.every((part) => part.isConstant);
  if (isConstant && formula.type.kind !== 'interval')
    return literal(evaluatorOf(formula)(0), formula.type);
  measures.set(formula, { size, isConstant });
  return formula;
}

function intervalIn(written: string): Formula {
  const word = String.raw`(-?\d+(?:\.\d+)?)\s*([a-z]+)|(-?)(\d+):(\d\d)(?::(\d\d(?:\.\d+)?))?`;
  const fault = new Error(
    `'${written}' is no interval. Write it as '3 days' or '1 year 6 months'.`,
  );
  if (written.trim() === '' || written.replace(new RegExp(word, 'gi'), '').trim() !== '')
    throw fault;
  const parts = Array.from(written.matchAll(new RegExp(word, 'gi')), (match) => {
    const [, count, name, sign, hours, minutes, seconds = 0] = match;
    let amount = name ? +count : Number(`${sign}1`) * (+hours * 3600 + +minutes * 60 + +seconds);
    let unit = name ? unitNamed(name) : 'second';
    // A fraction is carried down to smaller units.
    for (let smaller; unit && amount % 1 !== 0 && (smaller = SMALLER[unit]); unit = smaller[0])
      amount = Number((amount * smaller[1]).toPrecision(15));
    if (!unit) throw fault;
    return call('interval', integer(Math.trunc(amount)), text(unit));
  });
  return parts.reduce((sum, part) => call('+', sum, part));
}

const SMALLER: Record<string, [(typeof UNITS)[number], number] | undefined> = {
  year: ['month', 12],
  quarter: ['month', 3],
  month: ['day', 30],
  week: ['day', 7],
  day: ['hour', 24],
  hour: ['minute', 60],
  minute: ['second', 60],
  second: ['microsecond', 1e6],
  millisecond: ['microsecond', 1e3],
};

export function cast(
  value: Formula,
  type: ValueType,
  options: Pick<Cast, 'orNull' | 'implicit' | 'digits' | 'bits'> = {},
): Formula {
  const from = value.type;
  if (type.kind === 'interval' && textOf(value) !== undefined)
    return intervalIn(textOf(value) as string);
  if (type.kind === 'interval' && from.kind === 'null') return call('interval', NULL, text('day'));
  if (!conversion(from, type))
    throw new Error(`There is no cast from ${KIND_NAMES[from.kind]} to ${KIND_NAMES[type.kind]}.`);
  return finished({ node: 'cast', value, type, ...options });
}

/** Adds a cast only where one is needed. */
export function fitted(value: Formula, type: ValueType): Formula {
  const from = value.type;
  const isAlike = from.kind === type.kind && zoneIn(from) === zoneIn(type);
  if (isAlike) return value;
  if (type.kind === 'decimal' && textOf(value) !== undefined)
    return cast(value, { kind: 'decimal', scale: type.scale, loose: true });
  // A decimal keeps its own scale.
  return cast(value, type.kind === 'decimal' ? { kind: 'decimal', scale: 0, loose: true } : type, {
    implicit: true,
  });
}

/** Each kind becomes those after it of its own accord. */
const LADDERS: Kind[][] = [
  ['boolean', 'integer', 'decimal', 'number'],
  ['date', 'timestamp'],
];

function exactType(types: ValueType[], scale = Math.max(...types.map(scaleOf))): ValueType {
  const decimals = types.filter((type) => type.kind === 'decimal');
  if (decimals.length === 0) return types.find((type) => 'wide' in type) ?? { kind: 'integer' };
  if (scale > 38)
    throw new Error(
      'The result has over 38 decimal places. Cast a term to double, as in x::double.',
    );
  return { kind: 'decimal', scale, ...(decimals.every(({ loose }) => loose) && { loose: true }) };
}

/** Literals follow the zone of a column, or its lack of one. */
function timestampType(values: Formula[]): ValueType {
  const read = values.filter(({ node }) => node !== 'literal');
  const zone = (read.length > 0 ? read : values).map(({ type }) => zoneIn(type)).find(Boolean);
  return zone ? { kind: 'timestamp', zone } : { kind: 'timestamp' };
}

/** The one type for values that are compared or chosen among. A text in quotes takes that of the others. */
function commonType(values: Formula[], readsText = false): ValueType {
  const present = values.filter(({ type }) => type.kind !== 'null');
  const firm = present.filter((value) =>
    readsText ? value.type.kind !== 'text' : textOf(value) === undefined,
  );
  const types = (firm.length > 0 ? firm : present).map(({ type }) => type);
  const kinds = [...new Set(types.map(({ kind }) => kind))];
  const ladder =
    kinds.length < 2 ? kinds : LADDERS.find((one) => kinds.every((kind) => one.includes(kind)));
  if (kinds.includes('other'))
    throw new Error('A list, shape or the like can only be tested with "is null".');
  if (!ladder) {
    const [first, second] = [kinds[0], kinds.at(-1) as Kind].map((kind) => KIND_NAMES[kind]);
    throw new Error(
      `This mixes ${first} and ${second}. Cast one of them, as in x::text or x::double.`,
    );
  }
  const kind = ladder.findLast((one) => kinds.includes(one)) ?? 'null';
  if (kind === 'integer' || kind === 'decimal') return exactType(types);
  return kind === 'timestamp' ? timestampType(firm) : { kind };
}

function unified(values: Formula[], name?: FunctionName): Formula[] {
  const type = commonType(values, name === '=' || name === '<>' || name === 'in');
  const all = values.map((value) => fitted(value, type));
  // 4.1 is compared with a 32-bit float as that float's 4.1.
  const isSingle = values.every((value) => value.node === 'literal' || 'single' in value.type);
  if (!isSingle || values.every(({ node }) => node === 'literal')) return all;
  return all.map((value) =>
    value.node === 'literal' && /\d/.test(value.value ?? '')
      ? literal(Math.fround(Number(value.value)), type)
      : value,
  );
}

export function condition(value: Formula): Formula {
  if (['null', ...LADDERS[0]].includes(value.type.kind) || textOf(value) !== undefined)
    return fitted(value, { kind: 'boolean' });
  throw new Error(
    `A condition must be true or false, and this is ${KIND_NAMES[value.type.kind]}. Compare it with something.`,
  );
}

export function choice(branches: { when: Formula; then: Formula }[], otherwise = NULL): Formula {
  const given = [...branches.map(({ then }) => then), otherwise];
  const type = commonType(given);
  const results = given.map((value) => fitted(value, type));
  return finished({
    node: 'case',
    branches: branches.map(({ when }, at) => ({ when: condition(when), then: results[at] })),
    otherwise: results[branches.length],
    type,
  });
}

/** The kinds that each word of a signature takes as they are, then after `|` those that it casts to the first. */
const TAKES: Record<string, string | undefined> = {
  exact: 'integer decimal |',
  number: 'number | integer decimal',
  timestamp: 'timestamp | date',
  moment: 'timestamp date |',
  clock: 'timestamp time | date',
};

interface Parameter {
  readonly word: string;
  readonly isLiteral: boolean;
}

function parametersFor(form: string, count: number): Parameter[] | undefined {
  const listed = form.split(' -> ')[0].split(', ');
  const least = listed.filter((one) => !one.endsWith('?')).length;
  if (count < least || (count > listed.length && !form.includes('...'))) return undefined;
  return Array.from({ length: count }, (_, at) => {
    const one = listed[Math.min(at, listed.length - 1)];
    return { word: one.replace(/\W/g, ''), isLiteral: one.includes('!') };
  });
}

/** The operands cast to a form, if they fit it. With `readsText`, a text in quotes may be read as anything. */
function fittedTo(
  parameters: Parameter[],
  args: Formula[],
  readsText: boolean,
): Formula[] | undefined {
  const moment = timestampType(args.filter(({ type }) => LADDERS[1].includes(type.kind)));
  const targets = parameters.map(({ word, isLiteral }, at): ValueType | undefined => {
    const { type, node } = args[at];
    const [kept, widened = []] = (TAKES[word] ?? word)
      .split('|')
      .map((kinds) => kinds.trim().split(' '));
    if (isLiteral && node !== 'literal') return undefined;
    if (word === 'any' || (word !== 'timestamp' && kept.includes(type.kind))) return type;
    const isFree = type.kind === 'null' || (readsText && textOf(args[at]) !== undefined);
    if (!isFree && ![...kept, ...widened].includes(type.kind)) return undefined;
    if (word === 'exact' && textOf(args[at])?.includes('.')) return undefined;
    return kept[0] === 'timestamp'
      ? moment
      : ({ kind: kept[0], ...(word === 'decimal' && { scale: 0 }) } as ValueType);
  });
  if (targets.includes(undefined)) return undefined;
  try {
    return args.map((arg, at) => fitted(arg, targets[at] as ValueType));
  } catch {
    return undefined;
  }
}

function resultType(name: FunctionName, word: string, args: Formula[]): ValueType {
  const types = args.map(({ type }) => type);
  if (word === 'same') return commonType(args);
  if (word === 'timestamp') {
    const isInstant =
      name === 'to_timestamp' || (name.endsWith('strptime') && readsOffset(textOf(args[1]) ?? ''));
    return isInstant
      ? { kind: word, zone: 'UTC' }
      : (types.find(({ kind }) => kind === word) ?? { kind: word });
  }
  if (name === '//' && word === 'integer') return exactType(types);
  if (word !== 'exact') return { kind: word } as ValueType;
  if (name === '*') return exactType(types, scaleOf(types[0]) + scaleOf(types[1]));
  if (!/^(round|trunc|floor|ceil)$/.test(name)) return exactType(types);
  const places = args[1]?.node === 'literal' ? Number(args[1].value) : 0;
  return exactType([types[0]], Math.max(0, Math.min(places, scaleOf(types[0]))));
}

/** Each is tried on a call's name, its first signature and its operands' kinds: `upper text -> text: integer`. */
const ADVICE: readonly [RegExp, string][] = [
  [/^\+ .*: .*text/, 'Join texts with ||, or cast to a number, as in x::double.'],
  [/^\S+ text[, ].*: (?!text)/, 'Cast it, as in x::text.'],
  [/: .*boolean/, 'Cast it, as in x::integer.'],
  [/^\S+ (exact|number|decimal).*: .*text/, 'Cast the text, as in x::double.'],
  [
    /(moment|clock|timestamp).*: .*text$/,
    'Cast the text, as in x::date, or read it with strptime.',
  ],
  [/: timestamp integer$/, 'Give a unit, as in interval 3 day.'],
  [/: interval/, 'epoch(x) gives an interval in seconds.'],
];

function misfit(name: FunctionName, args: Formula[]): Error {
  const [form] = SIGNATURES[name];
  const varying = parametersFor(form, args.length)?.findIndex(
    ({ isLiteral }, at) => isLiteral && args[at].node !== 'literal',
  );
  if (varying !== undefined && varying >= 0)
    return new Error(`Value ${varying + 1} of ${name} must be the same for every row.`);
  const kinds = args.map(({ type }) => type.kind);
  const given = kinds.map((kind) => KIND_NAMES[kind]).join(' and ') || 'nothing';
  const [, advice = ''] =
    ADVICE.find(([sign]) => sign.test(`${name} ${form}: ${kinds.join(' ')}`)) ?? [];
  return new Error(`${name === 'negate' ? '-' : name} cannot take ${given}. ${advice}`.trim());
}

const RANKS: Partial<Record<FunctionName, (order: number) => boolean>> = {
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** An ordered category is compared with a label in its own order, as a Filter does. */
function byOrder(name: FunctionName, args: Formula[]): Formula | undefined {
  const side = args.findIndex((arg) => orders.has(arg));
  const [accepts, labels, label] = [RANKS[name], orders.get(args[side]), textOf(args[1 - side])];
  if (!accepts || !labels || label === undefined) return undefined;
  const place = labels.indexOf(label);
  if (place < 0)
    throw new Error(
      `'${label}' is not among the ordered categories: ${labels.slice(0, 12).join(', ')}.`,
    );
  const kept = labels.filter((_, at) => accepts(side === 0 ? at - place : place - at));
  return kept.length === 0
    ? call('<>', args[side], args[side])
    : call('in', args[side], ...kept.map((one) => text(String(one))));
}

export function unitOf(value: Formula | undefined): Formula {
  const unit = unitNamed(textOf(value) ?? '');
  if (unit) return text(unit);
  throw new Error(`The unit must be one of ${UNITS.map((one) => `'${one}'`).join(', ')}.`);
}

/** In the signatures of `+` and `*`, the higher of these comes first. */
const weightOf = (value: Formula, name: FunctionName): number =>
  (name === '+' ? ['interval', 'date', 'timestamp'] : ['interval']).indexOf(value.type.kind);

export function call(name: FunctionName, ...given: Formula[]): Formula {
  const ordered = byOrder(name, given);
  if (ordered) return ordered;
  const swaps =
    (name === '+' || name === '*') && weightOf(given[1], name) > weightOf(given[0], name);
  const operands = swaps ? given.toReversed() : given;
  for (const readsText of [false, true]) {
    for (const form of SIGNATURES[name]) {
      const parameters = parametersFor(form, operands.length);
      const args =
        parameters &&
        (form.startsWith('same')
          ? unified(operands, name)
          : form.startsWith('boolean')
            ? operands.map(condition)
            : fittedTo(parameters, operands, readsText));
      if (!args) continue;
      const type = resultType(name, form.split(' -> ')[1], args);
      if (
        parameters.some(
          ({ isLiteral }, at) => isLiteral && 'value' in args[at] && args[at].value === null,
        )
      )
        return fitted(NULL, type);
      const made: Call = { node: 'call', name, args, type };
      // This checks its patterns and formats.
      OPERATIONS[name](
        made,
        args.map(() => () => null),
      );
      return finished(made);
    }
  }
  throw misfit(name, given);
}
