// Conditions, conversions and cells are all printed by way of formulas. These make and match them.
import { DataType, DateUnit, Precision } from 'apache-arrow';
import { Column } from '../table';
import { numericData } from '../table/build-flat';
import { typeOf } from '../table/formula/storage';
import type { Call, Formula, FunctionName, ValueType } from '../table/formula/tree';
import { isOrdered, labelColumn, type Key } from '../table/relational/keys';
import { shortestSingle, textReader } from '../table/text/format';
import { noForm } from './no-form';

export { typeOf };

export type Literal = Extract<Formula, { node: 'literal' }>;

export const [BOOLEAN, INTEGER, NUMBER, TEXT, DATE] = (
  ['boolean', 'integer', 'number', 'text', 'date'] as const
).map((kind): ValueType => ({ kind }));

export const columnOf = (column: Column): Formula => ({
  node: 'column',
  name: column.name,
  type: typeOf(column),
});

export const literal = (value: string | number | boolean | null, type?: ValueType): Literal => ({
  node: 'literal',
  value: value === null ? null : String(value),
  type: type ?? (typeof value === 'string' ? TEXT : typeof value === 'number' ? INTEGER : BOOLEAN),
});

export const call = (name: FunctionName, type: ValueType, ...args: Formula[]): Call => ({
  node: 'call',
  name,
  type,
  args,
});

export const test = (name: FunctionName, ...args: Formula[]): Call => call(name, BOOLEAN, ...args);

export function joined(name: 'and' | 'or', tests: readonly Formula[]): Formula {
  const parts = tests.flatMap((one) => (isCall(one, name) ? one.args : one));
  return parts.length > 1 ? test(name, ...parts) : (parts[0] ?? literal(name === 'and'));
}

export const choice = (when: Formula, then: Formula, otherwise: Formula): Formula => ({
  node: 'case',
  type: otherwise.type,
  branches: [{ when, then }],
  otherwise,
});

export const isCall = <Name extends FunctionName>(
  formula: Formula,
  ...names: Name[]
): formula is Call & { name: Name } =>
  formula.node === 'call' && names.includes(formula.name as Name);

export const isLiteral = (formula: Formula): formula is Literal => formula.node === 'literal';
export const isNull = (formula: Formula): boolean => isLiteral(formula) && formula.value === null;
export const isNumeric = ({ kind }: ValueType): boolean => /integer|decimal|number/.test(kind);
export const zoneIn = (type: ValueType): string | undefined =>
  type.kind === 'timestamp' ? type.zone : undefined;
export const same = (a: Formula, b: Formula): boolean => JSON.stringify(a) === JSON.stringify(b);

/** The text of an operand that the language takes only as a constant. */
export function constant(formula: Formula | undefined, fallback = ''): string {
  if (!formula) return fallback;
  if (isLiteral(formula) && formula.value !== null) return formula.value;
  if (formula.node === 'cast' && isNumeric(formula.type) && formula.value.type.kind === 'integer')
    return constant(formula.value);
  if (isCall(formula, 'negate')) return String(-Number(constant(formula.args[0])));
  return noForm('a function in it needs a constant where it is given a column');
}

export const isSingle = ({ field: { type } }: Column): boolean =>
  DataType.isFloat(type) && type.precision !== Precision.DOUBLE;

/** Arithmetic on such integers overflows where the graph's does not. */
export const isNarrow = ({ field: { type } }: Column): boolean =>
  DataType.isInt(type) && (type.bitWidth < 64 || !type.isSigned);

/** A key of `keyReader` as a literal of the column's type. */
export function literalOf(column: Column, key: Key | null): Literal {
  const type = typeOf(column);
  const arrow = column.field.type;
  if (key === null) return literal(null, type);
  if (column.kind === 'category') {
    const labels = labelColumn(column);
    return isOrdered(column)
      ? literal(textReader(labels)(Number(key)), type)
      : literalOf(labels, key);
  }
  if (type.kind === 'other' || type.kind === 'null' || type.kind === 'interval')
    return noForm(`"${column.name}" holds ${column.kind} values`);
  if (type.kind === 'boolean') return literal(key === 1);
  if (typeof key === 'number' && !Number.isFinite(key))
    return literal(key < 0 ? '-inf' : 'inf', NUMBER);
  if (type.kind === 'number')
    return literal(isSingle(column) ? shortestSingle(Number(key)) : Number(key), type);
  if (type.kind === 'integer' || type.kind === 'text') return literal(String(key), type);
  if (type.kind === 'decimal') {
    const digits = String(key)
      .replace('-', '')
      .padStart(type.scale + 1, '0');
    const point = digits.length - type.scale;
    const text = `${Number(key) < 0 ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`;
    return literal(text.replace(/\.$/, ''), type);
  }
  const isWide = DataType.isDate(arrow) ? arrow.unit !== DateUnit.DAY : arrow.bitWidth !== 32;
  const cell = Column.fromData('', numericData([isWide ? BigInt(key) : (key as number)], arrow));
  return literal(textReader(cell)(0), type);
}

/** `low <= value and value <= high` among the parts of an `and`, and the other parts as they are. */
export function withRanges(parts: readonly Formula[]): (Formula | [Formula, Formula, Formula])[] {
  const result: ReturnType<typeof withRanges> = [];
  for (let at = 0; at < parts.length; at++) {
    const [low, high = low] = [parts[at], parts[at + 1]];
    const isRange = isCall(low, '>=') && isCall(high, '<=') && same(low.args[0], high.args[0]);
    result.push(isRange ? [low.args[0], low.args[1], high.args[1]] : low);
    if (isRange) at++;
  }
  return result;
}

const unwidened = (formula: Formula): Formula =>
  formula.node === 'cast' && formula.implicit && isNumeric(formula.type) ? formula.value : formula;

/** A `case` that only swaps some values of one operand for others, as Recode makes. `gap` is for a missing one. */
export function lookupIn({ branches }: Extract<Formula, { node: 'case' }>) {
  const pairs = new Map<string | null, [Literal, Literal]>();
  let [subject, gap] = [] as unknown as [Formula?, Literal?];
  for (const branch of branches) {
    const then = unwidened(branch.then);
    for (const when of isCall(branch.when, 'or') ? branch.when.args : [branch.when]) {
      if (!isCall(when, '=', 'in', 'is null') || !isLiteral(then)) return undefined;
      if (!same(when.args[0], (subject ??= when.args[0]))) return undefined;
      if (when.name === 'is null') gap ??= then;
      for (const key of when.args.slice(1).map(unwidened)) {
        if (!isLiteral(key) || key.value === null) return undefined;
        if (!pairs.has(key.value)) pairs.set(key.value, [key, then]);
      }
    }
  }
  return subject && pairs.size > 0 ? { subject, pairs: [...pairs.values()], gap } : undefined;
}

/** The columns that a test requires to be present, if it does nothing else. */
export function requiredBy(formula: Formula): string[] | undefined {
  const names = (isCall(formula, 'and') ? formula.args : [formula]).map((part) => {
    const [subject] =
      isCall(part, 'not') && isCall(part.args[0], 'is null') ? part.args[0].args : [];
    return subject?.node === 'column' ? subject.name : undefined;
  });
  return names.includes(undefined) ? undefined : [...new Set(names as string[])];
}

/** Whether a `trim` takes off all white space, as the Text node's does. */
export const trimsAll = ({ args }: Call): boolean =>
  args.length > 1 && isLiteral(args[1]) && /^\s{10,}$/.test(args[1].value ?? '');
