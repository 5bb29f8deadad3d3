// A Filter's conditions and a selection's clauses, as formulas.
import type { Column, Table } from '../table';
import type { Cell } from '../table/cells';
import type { Formula } from '../table/formula/tree';
import { itemsOf, type Condition } from '../table/relational/filter';
import { isOrdered, labelColumn } from '../table/relational/keys';
import { operandFor, tryOperand } from '../table/relational/operand';
import { boundToNumber, type Clause } from '../table/relational/select';
import { COMPARISONS, labelsThatMeet } from '../table/steps/conditions';
import { valueText } from '../table/text/format';
import { columnOf, joined, literal, literalOf, NUMBER, test, TEXT, typeOf } from './formulas';
import { noForm } from './no-form';

type Comparison = '<' | '<=' | '>' | '>=';

const isMissing = (column: Column): Formula => test('is null', columnOf(column));
const isPresent = (column: Column): Formula => test('not', isMissing(column));

function comparison(column: Column, name: Comparison, value: unknown): Formula {
  const { key, above } = operandFor(column, value);
  if (above && column.kind === 'integer' && Number.isSafeInteger(key))
    return test(name, columnOf(column), literal(Number(value), NUMBER));
  // The value lies between two that the column can hold, and `key` is the lower.
  const adjusted = !above ? name : name[0] === '<' ? '<=' : '>';
  return test(adjusted, columnOf(column), literalOf(column, key));
}

function membership(column: Column, items: readonly unknown[]): Formula {
  const source = column.kind === 'category' ? labelColumn(column) : column;
  const operands = items.flatMap((item) => (item == null ? [] : (tryOperand(source, item) ?? [])));
  const keys = new Set(operands.flatMap(({ key, above }) => (above ? [] : key)));
  const values = [...keys].map((key) => literalOf(source, key));
  if (values.length === 0) return literal(false);
  return test(values.length === 1 ? '=' : 'in', columnOf(column), ...values);
}

function between(column: Column, ends: readonly unknown[]): Formula {
  const tests = ends.flatMap((end, side) =>
    end == null || end === '' ? [] : comparison(column, side === 0 ? '>=' : '<=', end),
  );
  return tests.length > 0 ? joined('and', tests) : isPresent(column);
}

const TEXT_TESTS = {
  contains: 'contains',
  'starts with': 'starts_with',
  'ends with': 'ends_with',
} as const;

export function conditionOf(schema: Table, asked: Condition): Formula {
  const { condition, value } = asked;
  const column = schema.column(asked.column);
  if (isOrdered(column) && /than|between/.test(condition))
    return membership(column, labelsThatMeet(column, asked));
  switch (condition) {
    case 'is null':
      return isMissing(column);
    case 'is not null':
      return isPresent(column);
    case 'equals':
      return membership(column, [value]);
    case 'in':
      return membership(column, itemsOf(value));
    case 'between':
      return between(column, itemsOf(value));
    case 'contains':
    case 'starts with':
    case 'ends with': {
      const { kind } = typeOf(column);
      if (!['text', 'integer', 'date'].includes(kind))
        noForm(`it searches "${column.name}" as text, but that holds ${column.kind} values`);
      const text: Formula =
        kind === 'text' ? columnOf(column) : { node: 'cast', type: TEXT, value: columnOf(column) };
      return test(TEXT_TESTS[condition], text, literal(valueText(value) ?? ''));
    }
    case 'not equals':
    case 'not in':
    case 'not between':
    case 'not contains': {
      const opposite = conditionOf(schema, { ...asked, condition: condition.slice(4) as 'in' });
      if (opposite.node !== 'call') return isPresent(column);
      if (opposite.name === 'not') return literal(false);
      return opposite.name === '=' ? test('<>', ...opposite.args) : test('not', opposite);
    }
    default:
      return comparison(column, COMPARISONS[condition], value);
  }
}

function among(column: Column, cells: readonly Cell[]): Formula {
  const present = cells.filter((cell) => cell !== null);
  return joined('or', [
    ...(present.length > 0 ? [membership(column, present)] : []),
    ...(present.length < cells.length ? [isMissing(column)] : []),
  ]);
}

/** Undefined for an area that is no box. */
export function clauseOf(schema: Table, clause: Clause): Formula | undefined {
  if (clause.type === 'values') return among(schema.column(clause.column), clause.values);
  if (clause.type === 'range') {
    const column = schema.column(clause.column);
    return between(column, [clause.min, clause.max].map(boundToNumber));
  }
  const { columns } = schema.select(clause.columns);
  if (clause.type === 'rows') {
    if (columns.length === 1) return among(columns[0], clause.keys.flat());
    const tests = clause.keys.map((key) => columns.map((column, at) => among(column, [key[at]])));
    return joined(
      'or',
      tests.map((parts) => joined('and', parts)),
    );
  }
  const { polygon } = clause;
  if (columns.length === 1) noForm('it selects geometries by an area of the map');
  if (polygon.some(([x]) => Math.abs(x) > 180)) noForm('its area crosses the antimeridian');
  const isUpright = ([x, y]: number[], at: number): boolean =>
    x === polygon.at(at - 1)?.[0] || y === polygon.at(at - 1)?.[1];
  const sides = [0, 1].map((axis) => [...new Set(polygon.map((corner) => corner[axis]))]);
  if (!polygon.every(isUpright) || sides.some(({ length }) => length !== 2)) return undefined;
  const tests = columns.flatMap((column, axis) => [
    comparison(column, '>=', Math.min(...sides[axis])),
    comparison(column, '<', Math.max(...sides[axis])),
  ]);
  return joined('and', tests);
}
