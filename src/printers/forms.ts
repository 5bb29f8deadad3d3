// Each kind of step, as the few operations that a language has to print.
import type { Renaming } from '../table/deferred/plan';
import type { Formula, FormulaColumn } from '../table/formula/tree';
import type { Aggregate } from '../table/relational/aggregate';
import { fillerFor } from '../table/relational/fill';
import type { SortKey } from '../table/relational/groups';
import { keyReader } from '../table/relational/keys';
import type { Partition } from '../table/relational/sequence';
import {
  isRank,
  rankKeys,
  type WindowColumn,
  type WindowOpName,
  type WindowOptions,
} from '../table/relational/window';
import { columnsOf } from '../table/relational/select';
import type { Step, StepKind } from '../table/steps';
import { conversionOf } from './casts';
import { clauseOf, conditionOf } from './conditions';
import type { Facts } from './facts';
import { call, columnOf, joined, literal, literalOf, typeOf } from './formulas';
import { noForm } from './no-form';
import { tidied } from './tidy';

type AsItIs = 'slice' | 'distinct' | 'bin' | 'group' | 'join' | 'concat' | 'pivot' | 'unpivot';

export type Neighbours = Omit<WindowColumn, 'op'> & {
  op: WindowOpName | 'fill previous' | 'fill mean';
};
export type Windows = Omit<WindowOptions, 'columns'> & { columns: readonly Neighbours[] };

export type Operation =
  | Step<AsItIs>
  /** With `isNeeded` the next operation depends on the order, whether or not the result's counts. */
  | { kind: 'sort'; keys: readonly SortKey[]; isNeeded?: boolean }
  /** The first rows of each group of a sorted table, and those that tie with them in `tiedIn`. */
  | { kind: 'head'; partitionBy: readonly string[]; count: number; tiedIn?: SortKey }
  | ({ kind: 'window' } & Windows)
  | { kind: 'keep'; test: Formula }
  | { kind: 'inside'; columns: readonly string[]; polygon: readonly [number, number][] }
  | { kind: 'assign'; columns: readonly FormulaColumn[] }
  | { kind: 'categorize'; names: readonly string[] }
  | { kind: 'pick'; names: Renaming };

/** What a printer knows of the step that it prints. */
export interface Setting {
  /** Of its first input. */
  readonly facts: Facts;
  readonly inputs: readonly Facts[];
  readonly result: Facts;
  /** Whether anything depends on the order of its rows. */
  readonly isOrdered: boolean;
  /** What to call its result. */
  readonly word: string;
}

/** A language's way with each operation. `T` is a table in the making. */
export type Operations<T> = {
  [Kind in Operation['kind']]: (
    operation: Extract<Operation, { kind: Kind }>,
    tables: T[],
    setting: Setting,
  ) => T;
};

interface Form<Kind extends StepKind> {
  operations(step: Step<Kind>, facts: Facts): Operation[];
  /** Whether the order of its inputs counts, given that of its result. By default the two go together. */
  needsOrder?(step: Step<Kind>, isOrdered: boolean, facts: Facts): boolean;
}

/** The libraries cannot all compare lists, or values of mixed types. */
function comparing(facts: Facts, names: readonly string[]): void {
  const column = facts.schema
    .select([...new Set(names)])
    .columns.find((one) => typeOf(one).kind === 'other');
  if (column) noForm(`it compares "${column.name}", which holds ${column.kind} values`);
}

const byKeys =
  <S extends Step<AsItIs>>(keysOf: (step: S) => readonly string[]) =>
  (step: S, facts: Facts): Operation[] => (comparing(facts, keysOf(step)), [step]);

export const namesIn = (keys: readonly SortKey[]): string[] => keys.map(({ column }) => column);

/** A second key on one column settles nothing. */
function sortKeys(facts: Facts, keys: readonly SortKey[]): SortKey[] {
  comparing(facts, namesIn(keys));
  return keys.filter(({ column }, at) => namesIn(keys).indexOf(column) === at);
}

function windowOf(windows: Windows, facts: Facts): Operation {
  comparing(facts, windows.partitionBy);
  return { ...windows, kind: 'window', orderBy: sortKeys(facts, windows.orderBy) };
}

const isTied = ({ partitionBy, orderBy }: Partition, isOrdered: boolean, facts: Facts): boolean =>
  isOrdered || facts.repeats([...partitionBy, ...namesIn(orderBy)]);

export const followsOrder = ({ op }: Neighbours): boolean =>
  !isRank(op) && op !== 'share of total' && op !== 'fill mean';

/** Whether pandas and Polars must have the rows in the window's order. They rank one column as it is. */
export const needsSorting = ({ columns, orderBy }: Windows, facts: Facts): boolean =>
  orderBy.length > 0 &&
  columns.some((one) => {
    const keys = isRank(one.op) ? rankKeys(one.column, orderBy) : [];
    return (
      followsOrder(one) ||
      keys.length > 1 ||
      (keys.length === 1 && !one.column && facts.hasGaps(keys[0].column))
    );
  });

const takesAnEnd = ({ op }: Pick<Aggregate, 'op'>): boolean => op === 'first' || op === 'last';
const ONLY_VIEWS = 'only views use it';

/** A step that has no form in any language gives the reason. */
const FORMS: { [Kind in StepKind]: Form<Kind> | string } = {
  filter: {
    operations({ conditions, match, formula }, { schema }) {
      const tests = conditions
        .map((condition) => conditionOf(schema, condition))
        .concat(formula ? tidied(formula) : []);
      return [{ kind: 'keep', test: joined(match === 'all' ? 'and' : 'or', tests) }];
    },
  },
  formula: {
    operations: ({ columns }) => [
      {
        kind: 'assign',
        columns: columns.map(({ as, formula }) => ({ as, formula: tidied(formula) })),
      },
    ],
  },
  select: {
    operations({ clauses }, { schema }) {
      const tests = clauses.map((clause) => clauseOf(schema, clause));
      const plain = tests.filter((test) => test !== undefined);
      const areas = clauses.flatMap((clause, at): Operation[] =>
        clause.type === 'area' && !tests[at]
          ? [{ kind: 'inside', columns: columnsOf(clause), polygon: clause.polygon }]
          : [],
      );
      return plain.length > 0 ? [{ kind: 'keep', test: joined('and', plain) }, ...areas] : areas;
    },
  },
  sort: {
    operations: ({ keys }, facts) => [{ kind: 'sort', keys: sortKeys(facts, keys) }],
    needsOrder: ({ keys }, isOrdered, facts) => isOrdered && facts.repeats(namesIn(keys)),
  },
  top: {
    operations({ key, count, partitionBy, ties }, facts) {
      const groups = partitionBy.map((column) => ({ column, order: 'asc' as const }));
      const isPresent = conditionOf(facts.schema, { column: key.column, condition: 'is not null' });
      return [
        ...(facts.hasGaps(key.column) ? [{ kind: 'keep', test: isPresent } as const] : []),
        { kind: 'sort', keys: sortKeys(facts, [...groups, key]), isNeeded: true },
        ties === 'first' && groups.length === 0
          ? { kind: 'slice', start: 0, end: count }
          : { kind: 'head', partitionBy, count, tiedIn: ties === 'all' ? key : undefined },
      ];
    },
    needsOrder: ({ key, partitionBy }, _, facts) => facts.repeats([...partitionBy, key.column]),
  },
  window: { operations: (step, facts) => [windowOf(step, facts)], needsOrder: isTied },
  fill: {
    operations(step, facts) {
      const { method, value } = step;
      const names = step.columns.filter((name) => facts.hasGaps(name) || step.columns.length === 1);
      if (names.length === 0) return [];
      if (method !== 'value') {
        const op = `fill ${method}` as const;
        const columns = names.map((column) => ({ op, column, size: 1, as: column }));
        const orderBy = method === 'mean' ? [] : step.orderBy;
        return [windowOf({ ...step, orderBy, columns, fullWindows: false }, facts)];
      }
      const columns = facts.schema.select(names).columns.map((column) => {
        const filler = fillerFor(column, value);
        const [given, type] = [columnOf(column), typeOf(filler)];
        const own: Formula =
          given.type.kind === type.kind
            ? given
            : { node: 'cast', value: given, type, implicit: true };
        return {
          as: column.name,
          formula: call('coalesce', type, own, literalOf(filler, keyReader(filler)(0))),
        };
      });
      return [{ kind: 'assign', columns }];
    },
    needsOrder: (step, isOrdered, facts) =>
      step.method === 'previous' ? isTied(step, isOrdered, facts) : isOrdered,
  },
  slice: { operations: (step) => [step], needsOrder: () => true },
  distinct: {
    operations: byKeys(({ keys }) => keys),
    needsOrder: ({ keys }, isOrdered, { names }) => isOrdered || keys.length < names.length,
  },
  columns: {
    operations({ names, casts = [], spelling }, facts) {
      if (new Set(casts.map(({ column }) => column)).size < casts.length)
        noForm('it converts one column twice');
      const columns = casts.flatMap(({ column, type }) => {
        const formula = type !== 'category' && conversionOf(facts, column, type, spelling);
        return formula ? { as: column, formula } : [];
      });
      const categories = casts.flatMap(({ column, type }) => (type === 'category' ? column : []));
      return [
        ...(columns.length > 0 ? [{ kind: 'assign', columns } as const] : []),
        ...(categories.length > 0 ? [{ kind: 'categorize', names: categories } as const] : []),
        { kind: 'pick', names },
      ];
    },
  },
  bin: { operations: (step) => [step] },
  truncate: {
    operations({ column, as, unit }, { schema }) {
      const time = columnOf(schema.column(column));
      const isWhole = time.type.kind === 'date' && /minute|hour|day/.test(unit);
      const formula = isWhole ? time : call('date_trunc', time.type, literal(unit), time);
      return [{ kind: 'assign', columns: [{ as, formula }] }];
    },
  },
  group: {
    operations: byKeys(({ keys }) => keys),
    needsOrder: ({ aggregates }) => aggregates.some(takesAnEnd),
  },
  join: {
    operations(step, facts) {
      if ([step.leftKeys, step.rightKeys].some((keys) => new Set(keys).size < keys.length))
        noForm('it has one column as two keys');
      return byKeys(() => step.leftKeys)(step, facts);
    },
  },
  concat: { operations: (step) => [step] },
  pivot: {
    operations: byKeys(({ keys, names }) => [...keys, names]),
    needsOrder: takesAnEnd,
  },
  unpivot: { operations: (step) => [step] },
  sample: 'it draws random numbers by a rule of its own',
  log: ONLY_VIEWS,
  place: ONLY_VIEWS,
  cell: ONLY_VIEWS,
};

const formOf = <Kind extends StepKind>(step: Step<Kind>): Form<Kind> | string =>
  FORMS[step.kind as Kind];

export function operationsOf(step: Step, facts: Facts): Operation[] {
  const form = formOf(step);
  return typeof form === 'string' ? noForm(form) : form.operations(step, facts);
}

export function needsOrder(step: Step, isOrdered: boolean, facts: Facts): boolean {
  const form = formOf(step);
  return typeof form === 'string' || (form.needsOrder?.(step, isOrdered, facts) ?? isOrdered);
}

/** The edges of bins are exact multiples, which a float times the width is not. Gives their decimals if so. */
export function decimalsOf(width: number): number | undefined {
  if (Number.isInteger(width * 1024)) return undefined;
  const [digits, exponent] = width.toExponential().split('e');
  return (digits.split('.')[1]?.length ?? 0) - Number(exponent);
}
