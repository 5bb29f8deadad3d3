import { z } from 'zod';
import type { Json, JsonObject } from '../../document';
import { JsonField, TableField, type CodeLanguage, type FieldOptions } from '../../engine';
import type { Table } from '../../table';
import type { SortKey } from '../../table/relational/groups';

export const tableInput = (description = 'A table, or a list of rows.') =>
  new TableField({ description });

export const tableOutput = (description: string) => ({ data: new TableField({ description }) });

const NAMES = z.union([z.array(z.string()), z.string().transform((name) => (name ? [name] : []))]);

/** Names of columns of the table on the input `of`. One name need not be put in a list. */
export class ColumnsField extends JsonField<string[]> {
  readonly of: string;

  constructor({ of = 'data', ...options }: FieldOptions & { of?: string }) {
    super(NAMES, [], {
      expected: 'a list of column names',
      accepts: ['json', 'list', 'string', 'column'],
      editor: 'columns',
      ...options,
    });
    this.of = of;
  }
}

/** One key of the records in a `RecordsField`, and how the editor asks for it. */
export type RecordPart = {
  key: string;
  label: string;
  /** Whether a record, given its other parts, has a use for this one. If not, it is hidden. */
  isUsed?(record: JsonObject): boolean;
} & (
  | { kind: 'column' | 'text' | 'expression' | 'formula'; placeholder?: string }
  /** `of` is an input that names a column, whose values are then suggested. */
  | { kind: 'operand'; placeholder?: string; of?: string }
  /** It may be left out, and the placeholder says what is then taken. */
  | { kind: 'number'; placeholder(record: JsonObject): string }
  | { kind: 'choice'; values: readonly string[] }
);

/** A list of small records, such as sort keys. A choice that is left out is its first value. */
export class RecordsField<T> extends JsonField<T[]> {
  constructor(
    /** What one record is called, as in "Add condition". */
    readonly noun: string,
    readonly parts: readonly RecordPart[],
    options: FieldOptions & { placeholder?: string },
    value: T[] = [],
  ) {
    const shape = Object.fromEntries(parts.map((part) => [part.key, schemaOf(part)]));
    super(z.array(z.strictObject(shape)) as z.ZodType<T[]>, value, {
      expected: `a list of {${parts.map((part) => part.key).join(', ')}}`,
      editor: 'records',
      ...options,
    });
  }

  withCode(value: Json, change: (text: string, language: CodeLanguage) => string): Json {
    const key = this.parts.find(({ kind }) => kind === 'formula')?.key;
    if (key === undefined || !Array.isArray(value)) return value;
    return (value as JsonObject[]).map((record) =>
      typeof record?.[key] === 'string' ? { ...record, [key]: change(record[key], 'sql') } : record,
    );
  }
}

function schemaOf(part: RecordPart): z.ZodType {
  if (part.kind === 'choice') return z.enum(part.values).default(part.values[0]);
  if (part.kind === 'number') return z.number().optional();
  return part.kind === 'operand' ? z.unknown().default('') : z.string().default('');
}

export const ORDERS = ['asc', 'desc'] as const;

export const sortKeysInput = (options: FieldOptions) =>
  new RecordsField<SortKey>(
    'key',
    [
      { key: 'column', label: 'Column', kind: 'column' },
      { key: 'order', label: 'Order', kind: 'choice', values: ORDERS },
    ],
    options,
  );

/** A frame's row labels differ on every row, and are no part of what the row says. */
export const ownColumns = ({ columnNames }: Table): string[] =>
  columnNames.filter((name) => !/^__index_level_\d+__$/.test(name));
