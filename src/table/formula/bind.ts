// From a formula's text to its tree: names become columns, and sugar becomes calls.
import type { SyntaxNode } from '@lezer/common';
import { didYouMean } from '../../document/suggest';
import type { Table } from '../table';
import { isDate } from '../value-key';
import { FormulaError, notForRows } from './errors';
import { exact, multiply } from './exact';
import { asText, functionNamed, interval } from './functions';
import { childrenOf, parse } from './syntax';
import type { Cast, Formula, FunctionName, ValueType } from './tree';
import { call, cast, choice, columnOf, condition, literal, NULL, text, textOf } from './typing';
import { rangeTest, zoneIn } from './values';

export interface Scope {
  readonly schema: Table;
  /** The value of a `{{…}}` reference, given as it is written. */
  resolve(reference: string): unknown;
}

function wholeLiteral(value: bigint): Formula {
  const [narrow, wide]: ValueType[] = [{ kind: 'integer' }, { kind: 'integer', wide: true }];
  const type = [narrow, wide].find((one) => rangeTest(one)(exact(value)));
  return type ? literal(exact(value), type) : literal(Number(value), { kind: 'number' });
}

function numberLiteral(written: string): Formula {
  const digits = written.replaceAll('_', '');
  if (/^\d+$/.test(digits)) return wholeLiteral(BigInt(digits));
  if (/e/i.test(digits) || digits.length > 39) return literal(Number(digits), { kind: 'number' });
  const scale = digits.split('.')[1].length;
  return literal(exact(BigInt(digits.replace('.', ''))), { kind: 'decimal', scale, loose: true });
}

/** A value from outside the formula, such as a slider's. It is never read as a formula. */
export function literalOf(value: unknown): Formula {
  if (value == null || Number.isNaN(isDate(value) ? value.getTime() : value)) return NULL;
  if (isDate(value))
    return literal(multiply(value.getTime(), 1000), { kind: 'timestamp', zone: 'UTC' });
  if (typeof value === 'bigint' || Number.isSafeInteger(value))
    return wholeLiteral(BigInt(value as number));
  if (typeof value === 'number') return literal(value, { kind: 'number' });
  if (typeof value === 'boolean') return literal(value, { kind: 'boolean' });
  if (typeof value === 'string') return text(value);
  throw new Error(
    Array.isArray(value)
      ? 'This is a list. Put it after "in", or take one item, as in {{name.out.val.0}}.'
      : 'A formula can take a number, a text, a date, or true or false from another node.',
  );
}

const TYPES: [RegExp, ValueType, Pick<Cast, 'bits'>?][] = [
  [/^(varchar|text|string|char|bpchar|character varying)$/, { kind: 'text' }],
  [/^(double|double precision|float|float4|float8|real)$/, { kind: 'number' }],
  [/^(bigint|int8|int64|long)$/, { kind: 'integer' }],
  [/^(integer|int|int4|int32|signed)$/, { kind: 'integer' }, { bits: 32 }],
  [/^(smallint|int2|int16|short)$/, { kind: 'integer' }, { bits: 16 }],
  [/^(tinyint|int1)$/, { kind: 'integer' }, { bits: 8 }],
  [/^(hugeint|int128)$/, { kind: 'integer', wide: true }],
  [/^(boolean|bool|logical)$/, { kind: 'boolean' }],
  [/^date$/, { kind: 'date' }],
  [/^time$/, { kind: 'time' }],
  [/^(timestamp|datetime|timestamp without time zone)$/, { kind: 'timestamp' }],
  [/^(timestamptz|timestamp with time zone)$/, { kind: 'timestamp', zone: 'UTC' }],
  [/^interval$/, { kind: 'interval' }],
];

function castTo(value: Formula, written: string, sizes: number[] = [], orNull = false): Formula {
  const name = written.toLowerCase();
  const options = orNull ? { orNull } : {};
  if (/^(decimal|numeric|dec)$/.test(name)) {
    const [digits, scale = 0] = sizes.length > 0 ? sizes : [18, 3];
    if (!(sizes.every(Number.isInteger) && digits >= 1 && digits <= 38 && scale <= digits))
      throw new Error('A decimal has from 1 to 38 digits, and no more places than digits.');
    return cast(value, { kind: 'decimal', scale }, { ...options, digits });
  }
  const [, type, limits] = TYPES.find(([names]) => names.test(name)) ?? [];
  if (!type) {
    const usual = 'integer bigint double decimal text boolean date timestamp time'.split(' ');
    throw new Error(
      `There is no type "${written}".${didYouMean(name, usual) || ` Use one of ${usual.join(', ')}.`}`,
    );
  }
  if (zoneIn(type) && zoneIn(value.type)) return value;
  return cast(value, type, { ...options, ...limits });
}

const OPERATORS: Record<string, FunctionName | undefined> = {
  '==': '=',
  '!=': '<>',
  '^': 'pow',
  '**': 'pow',
};
const TRIMS: Record<string, FunctionName> = { both: 'trim', leading: 'ltrim', trailing: 'rtrim' };
const MARKS = new Set(['Operator', 'Not', 'Side', 'From']);

class Binder {
  constructor(
    private readonly source: string,
    private readonly scope: Scope,
  ) {}

  written = ({ from, to }: SyntaxNode): string => this.source.slice(from, to);

  /** Gives any error of `action` the place of a node. */
  at<T>({ from, to }: SyntaxNode, action: () => T): T {
    try {
      return action();
    } catch (error) {
      // Only our own plain errors: the engine's say that a reference is missing or not ready.
      if (Object.getPrototypeOf(error) !== Error.prototype) throw error;
      throw new FormulaError((error as Error).message, from, to);
    }
  }

  bind = (node: SyntaxNode): Formula =>
    this.at(node, () => {
      const formula = this.make(node);
      const isNegated = node.getChild('Not') !== null;
      return isNegated ? call('not', formula) : formula;
    });

  private make(node: SyntaxNode): Formula {
    const parts = childrenOf(node).filter(({ name }) => !MARKS.has(name));
    const operator = this.written(node.getChild('Operator') ?? node).toLowerCase();
    const bound = (): Formula[] => parts.map(this.bind);
    const inner = (quote: string) =>
      this.written(node)
        .slice(1, -1)
        .replaceAll(quote + quote, quote);
    switch (node.name) {
      case 'Number':
        return numberLiteral(this.written(node));
      case 'Text':
        return text(inner("'"));
      case 'Null':
        return NULL;
      case 'Boolean':
        return literalOf(operator === 'true');
      case 'Name':
        return this.column(this.written(node));
      case 'Quoted':
        return this.column(inner('"'), true);
      case 'Reference':
        return literalOf(this.scope.resolve(this.written(node)));
      case 'List':
        if (parts.length > 1 || operator[0] === '[')
          throw new Error(`A list can only follow "in". Put a column's name in "double quotes".`);
        return this.bind(parts[0]);
      case 'Negation':
        return this.bind(parts[0]);
      case 'And':
      case 'Or':
        return call(
          node.name === 'And' ? 'and' : 'or',
          ...this.chain(node).map((part) => this.at(part, () => condition(this.bind(part)))),
        );
      case 'Sign':
        return operator === '-' ? call('negate', ...bound()) : call('*', ...bound(), literalOf(1));
      case 'Comparison':
        if (parts[0].name === 'Comparison')
          throw new Error(
            'Comparisons cannot be chained. Write a < x and x < b, or x between a and b.',
          );
        return call(OPERATORS[operator] ?? (operator as FunctionName), ...bound());
      case 'Binary':
        if (operator === '||') return call('||', ...bound().map(asText));
        return call(OPERATORS[operator] ?? (operator as FunctionName), ...bound());
      case 'Is': {
        const [value, wanted = NULL] = bound();
        if (wanted === NULL) return call('is null', value);
        return call('not', call('is distinct from', condition(value), wanted));
      }
      case 'Distinct':
        return call('is distinct from', ...bound());
      case 'Between': {
        const [value, low, high] = bound();
        return call('and', call('>=', value, low), call('<=', value, high));
      }
      case 'In':
        return this.membership(this.bind(parts[0]), parts[1]);
      case 'Like':
        return call(
          operator.startsWith('similar') ? 'regexp_full_match' : (operator as 'like'),
          ...bound(),
        );
      case 'Cast': {
        const words = parts[1].getChildren('Name').map(this.written).join(' ');
        const sizes = parts[1].getChildren('Number').map((size) => Number(this.written(size)));
        return castTo(this.bind(parts[0]), words, sizes, operator === 'try_cast');
      }
      case 'Typed':
        return this.typed(parts[0], parts[1], parts[2]);
      case 'Case':
        return this.choice(parts);
      case 'Method':
        return this.call(parts[1], parts[2], parts[0]);
      default:
        if (parts[2]) return this.typed(parts[0], parts[1].firstChild ?? parts[1], parts[2]);
        return this.call(parts[0], parts[1]);
    }
  }

  /** The terms of `a or b or c`, which is not deep however long it is. */
  private chain(node: SyntaxNode): SyntaxNode[] {
    const terms = [];
    let rest = node;
    for (; rest.name === node.name; rest = rest.firstChild as SyntaxNode)
      terms.push(rest.lastChild as SyntaxNode);
    return [rest, ...terms.reverse()];
  }

  private column(name: string, isQuoted = false): Formula {
    const { schema } = this.scope;
    const alike = schema.columns.filter((one) => one.name.toLowerCase() === name.toLowerCase());
    const found = schema.find(name) ?? (alike.length === 1 ? alike[0] : undefined);
    if (found) return columnOf(found);
    if (alike.length > 1)
      throw new Error(
        `${name} could be ${alike.map((one) => `"${one.name}"`).join(' or ')}. Match its case.`,
      );
    if (/^current_(date|time|timestamp)$/i.test(name)) functionNamed(name);
    try {
      return columnOf(schema.column(name));
    } catch (cause) {
      const { message } = cause as Error;
      const hint =
        isQuoted && !message.endsWith('?') ? ` For a text, use single quotes: '${name}'.` : '';
      throw new Error(message + hint, { cause });
    }
  }

  private membership(value: Formula, list: SyntaxNode): Formula {
    const items = (list.name === 'List' ? childrenOf(list) : [list]).flatMap((item) => {
      if (item.name !== 'Reference') return this.bind(item);
      return this.at(item, () => [this.scope.resolve(this.written(item))].flat().map(literalOf));
    });
    if (list.name !== 'List' && list.name !== 'Reference') return call('contains', items[0], value);
    return items.length === 0 ? literalOf(false) : call('in', value, ...items);
  }

  /** `date '2024-01-31'`, or `interval 3 day`. */
  private typed(type: SyntaxNode, value: SyntaxNode, unit?: SyntaxNode): Formula {
    const name = this.written(type);
    if (unit && name.toLowerCase() === 'interval') {
      const count = this.bind(value);
      const given = textOf(count) === undefined ? count : cast(count, { kind: 'number' });
      return interval(given, text(this.written(unit)));
    }
    if (
      !unit &&
      value.name === 'Text' &&
      !this.scope.schema.find(name)?.name.match(/^(?!date$|time|interval$)/i)
    )
      return castTo(this.bind(value), name);
    const extra = unit ?? value;
    const reason = notForRows(name, this.written(extra).toLowerCase() === 'over');
    const advice =
      name.toLowerCase() === 'interval' ? 'Give a unit, as in interval 3 day.' : undefined;
    throw new FormulaError(
      reason ?? advice ?? `An operator is missing before ${this.written(extra)}.`,
      extra.from,
      extra.to,
    );
  }

  private choice(parts: SyntaxNode[]): Formula {
    const subject = parts[0].name === 'When' ? undefined : this.bind(parts[0]);
    const branches = parts
      .filter(({ name }) => name === 'When')
      .map((branch) => {
        const [test, then] = childrenOf(branch);
        const when = this.at(test, () =>
          subject ? call('=', subject, this.bind(test)) : condition(this.bind(test)),
        );
        return { when, then: this.bind(then) };
      });
    const otherwise = parts.find(({ name }) => name === 'Else')?.firstChild;
    return choice(branches, otherwise ? this.bind(otherwise) : NULL);
  }

  private call(callee: SyntaxNode, list: SyntaxNode, receiver?: SyntaxNode): Formula {
    const name = this.written(callee).toLowerCase();
    const given = [
      ...(receiver ? [receiver] : []),
      ...childrenOf(list).filter((one) => !MARKS.has(one.name)),
    ];
    const [first, second] = given;
    if (name === 'extract' && list.getChild('From') && given.length === 2) {
      const part = first.name === 'Name' ? text(this.written(first)) : this.bind(first);
      return functionNamed('date_part')([part, this.bind(second)]);
    }
    if (name === 'position' && given.length === 1 && first.name === 'In')
      return call('strpos', ...childrenOf(first).map(this.bind).reverse());
    const side = list.getChild('Side');
    if (name === 'trim' && (side || list.getChild('From')))
      return call(
        TRIMS[side ? this.written(side).toLowerCase() : 'both'],
        ...given.map(this.bind).reverse(),
      );
    return this.at(callee, () => functionNamed(name))(given.map(this.bind));
  }
}

/** Throws a `FormulaError`. With `isTest`, the formula must give true or false. */
export function compile(source: string, scope: Scope, isTest = false): Formula {
  const [binder, root] = [new Binder(source, scope), parse(source)];
  return binder.at(root, () => (isTest ? condition(binder.bind(root)) : binder.bind(root)));
}
