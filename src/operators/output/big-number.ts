import {
  ColumnField,
  EnumField,
  Operator,
  PortField,
  StringField,
  TableField,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { hasWord } from '../../scales';
import type { Column } from '../../table';
import { DeferredTable, type AnyTable } from '../../table/deferred';
import { AGGREGATES, type AggregateName } from '../../table/relational/aggregate';
import { textReader } from '../../table/text/format';
import { warnOfNumberText } from '../table/number-text';
import { anyTableInput, runStep } from '../table/placing';

/** One figure in large type, as it is written. */
export class BigNumber {
  constructor(
    readonly label: string,
    readonly figure: string,
    /** What follows it in smaller type, such as "of 5,000". */
    readonly comparison = '',
  ) {}

  toString(): string {
    return `${this.label}: ${this.figure} ${this.comparison}`.trimEnd();
  }
}

/** The summaries of which a part's is a share of the whole's. */
const SHARES: AggregateName[] = ['count', 'sum', 'count distinct'];
const SMALL = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 4 });
const LARGE = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });

function figureOf(result: Column, isYear: boolean): string {
  const text = textReader(result)(0);
  if (text === null || (text === 'NaN' && result.kind === 'number')) return 'no value';
  if (result.kind !== 'number' && result.kind !== 'integer') return text;
  const size = Math.abs(Number(text));
  if (isYear && size >= 1000 && size < 3000) return Number(text).toFixed(0);
  // As a number, an integer of over 53 bits would lose its last digits.
  if (result.kind === 'integer') return LARGE.format(BigInt(text));
  if (size >= 1e18 || (size > 0 && size < 1e-6))
    return Number(Number(text).toPrecision(4)).toExponential();
  return (size < 1000 ? SMALL : LARGE).format(Number(text) || 0);
}

function labelOf(op: AggregateName, column: string): string {
  if (!column) return 'Rows';
  if (op === 'count') return `Rows with ${column}`;
  return op === 'count distinct'
    ? `Distinct ${column}`
    : `${op[0].toUpperCase()}${op.slice(1)} of ${column}`;
}

export class BigNumberOp extends Operator<BigNumberOp> {
  static displayName = 'Big Number';
  static description = 'Show one figure in large type: the count of rows, a sum or a mean.';
  static category = 'Output';
  static keywords = ['kpi', 'metric', 'indicator', 'scorecard', 'card', 'stat', 'total', 'count'];

  /** The figure of `total`, which a brush on `data` must not ask for again. */
  private readonly totals = new WeakMap<AnyTable, Map<string, string>>();

  createInputs() {
    return {
      data: anyTableInput(),
      op: new EnumField<AggregateName>('count', {
        label: 'Summary',
        values: AGGREGATES,
        description: 'How the rows become one figure. Missing values are skipped.',
      }),
      column: new ColumnField('', {
        description: 'The column to summarise. With none, rows are counted.',
      }),
      label: new StringField('', {
        placeholder: 'automatic',
        description: 'The words above the figure.',
      }),
      total: new TableField<AnyTable>({
        optional: true,
        deferred: true,
        description: 'The table that these rows are a part of, to show "1,234 of 5,000".',
      }),
    };
  }

  createOutputs() {
    return {
      chart: new PortField<BigNumber>('chart', { description: 'The figure, for an Out node.' }),
    };
  }

  async execute(
    { data, op, column, label, total }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    if (!column && op !== 'count') throw new Error(`Choose the column to take the ${op} of.`);
    if (op === 'min' || op === 'max') warnOfNumberText(data, [column], context);
    const isShare = SHARES.includes(op);
    const summarise = async (table: AnyTable): Promise<string> => {
      const result = await runStep(
        [table],
        { kind: 'group', keys: [], aggregates: [{ op, column, as: 'figure' }] },
        { reduces: true },
        context,
      );
      const row =
        result instanceof DeferredTable ? await result.fetch(['figure'], context) : result;
      return figureOf(row.column('figure'), !isShare && hasWord(column, /^(years?|yr)$/));
    };
    const figure = await summarise(data);
    const key = `${op} ${column}`;
    const hasTotal = total && total !== this.inputs.total.defaultValue;
    const whole = hasTotal && (this.totals.get(total)?.get(key) ?? (await summarise(total)));
    if (whole) this.totals.set(total, new Map([[key, whole]]));
    const comparison = !whole ? '' : isShare ? `of ${whole}` : `against ${whole} overall`;
    return { chart: new BigNumber(label || labelOf(op, column), figure, comparison) };
  }
}
