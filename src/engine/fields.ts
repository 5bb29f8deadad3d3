import { z } from 'zod';
import { didYouMean, type CustomInput, type Json } from '../document';
import { Table } from '../table';
import { DeferredTable } from '../table/deferred/deferred-table';
import type { Accessor } from './accessor';
import { Field, type FieldOptions, type SomeField } from './field';

/** `T`, or also an accessor of it when the field was declared with `accessor: true`. */
export type MaybeAccessor<T, A extends boolean> = A extends true ? T | Accessor<T> : T;
type WithAccessor<A extends boolean> = FieldOptions & { accessor?: A };

// Shared, since a large graph has thousands of fields and Zod schemas are slow to make.
const ANYTHING = z.unknown();
const TEXT = z.string();
const BOOLEAN = z.boolean();
const FUNCTION = z.custom((value) => typeof value === 'function');
const LINES = z.union([TEXT, z.array(TEXT).transform((lines) => lines.join('\n'))]);
const ANY_NUMBER = z.union([
  z.custom<number>((value) => typeof value === 'number'),
  z.bigint().transform(Number).pipe(z.int()),
]);
const channel = z.number().min(0).max(255);
const COLOR = z.union([
  z.string().regex(/^#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})$/i),
  z
    .tuple([channel, channel, channel, channel.optional()])
    .transform((rgba) => `#${rgba.map((part = 255) => toHex(part)).join('')}`),
]);
const DATE = z
  .union([z.date(), z.number(), z.iso.date(), z.iso.datetime({ offset: true, local: true })])
  // A time with no zone is read as UTC, so that a notebook means the same to every reader.
  .transform(
    (time) => new Date(typeof time === 'string' && /T[^Z+-]*$/.test(time) ? `${time}Z` : time),
  )
  .pipe(z.date());

const toHex = (byte: number): string => Math.round(byte).toString(16).padStart(2, '0');

export interface NumberOptions extends FieldOptions {
  /** Hard limits: a constant outside them is refused. An accessor's values are not checked. */
  min?: number;
  max?: number;
  /** The ends of the slider, which do not limit typed values. */
  softMin?: number;
  softMax?: number;
  step?: number;
}

export class NumberField<A extends boolean = false> extends Field<
  MaybeAccessor<number, A>,
  NumberOptions
> {
  readonly kind = 'number';

  constructor(value = 0, options?: NumberOptions & WithAccessor<A>) {
    super(value as MaybeAccessor<number, A>, options);
  }

  get expected(): string {
    const { min, max } = this.options;
    if (min !== undefined && max !== undefined) return `a number from ${min} to ${max}`;
    if (min !== undefined) return `a number of at least ${min}`;
    return max === undefined ? 'a number' : `a number of at most ${max}`;
  }

  protected createSchema(): z.ZodType {
    const { min = -Infinity, max = Infinity } = this.options;
    if (min === -Infinity && max === Infinity) return ANY_NUMBER;
    return ANY_NUMBER.refine((number) => number >= min && number <= max);
  }

  override parse(value: unknown): MaybeAccessor<number, A> {
    const { min = -Infinity, max = Infinity } = this.options;
    const fits = typeof value === 'number' && value >= min && value <= max;
    return fits ? (value as MaybeAccessor<number, A>) : super.parse(value);
  }
}

export interface StringOptions extends FieldOptions {
  placeholder?: string;
  multiline?: boolean;
}

export class StringField<A extends boolean = false> extends Field<
  MaybeAccessor<string, A>,
  StringOptions
> {
  readonly kind: string = 'string';
  readonly expected: string = 'text';
  protected readonly alsoAccepts = ['string', 'enum', 'column', 'code', 'color'];

  constructor(value = '', options?: StringOptions & WithAccessor<A>) {
    super(value as MaybeAccessor<string, A>, options);
  }

  protected createSchema(): z.ZodType {
    return TEXT;
  }
}

/** The name of a column of the table on the input `of`. */
export class ColumnField extends StringField {
  readonly kind = 'column';
  readonly expected = "a column's name";
  readonly of: string;

  constructor(value = '', options: Omit<StringOptions, 'accessor'> & { of?: string } = {}) {
    super(value, options);
    this.of = options.of ?? 'data';
  }
}

export type CodeLanguage = 'javascript' | 'expression' | 'sql' | 'json';

/** Text in a language. References to other nodes in it make the node follow them. */
export class CodeField extends StringField {
  readonly kind = 'code';
  readonly language: CodeLanguage;

  constructor(
    value = '',
    options: Omit<StringOptions, 'accessor'> & { language?: CodeLanguage } = {},
  ) {
    super(value, options);
    this.language = options.language ?? 'javascript';
  }

  protected createSchema(): z.ZodType {
    return LINES;
  }

  /** @internal */
  withCode(value: Json, change: (text: string, language: CodeLanguage) => string): Json {
    if (typeof value === 'string') return change(value, this.language);
    return Array.isArray(value) ? change(value.join('\n'), this.language).split('\n') : value;
  }
}

export class BooleanField<A extends boolean = false> extends Field<MaybeAccessor<boolean, A>> {
  readonly kind = 'boolean';
  readonly expected = 'true or false';

  constructor(value = false, options?: WithAccessor<A>) {
    super(value as MaybeAccessor<boolean, A>, options);
  }

  protected createSchema(): z.ZodType {
    return BOOLEAN;
  }
}

export class EnumField<const Value extends string = string> extends Field<Value> {
  readonly kind = 'enum';
  readonly values: readonly Value[];
  protected readonly alsoAccepts = ['string'];

  constructor(value: NoInfer<Value>, options: FieldOptions & { values: readonly Value[] }) {
    super(value, options);
    this.values = options.values;
  }

  get expected(): string {
    return `one of ${this.values.map((value) => `"${value}"`).join(', ')}`;
  }

  protected createSchema(): z.ZodType {
    return z.enum(this.values);
  }

  override parse(value: unknown): Value {
    if (this.values.includes(value as Value)) return value as Value;
    // Any short word is near to a sign such as ">".
    const hint =
      typeof value === 'string' && /\w/.test(value) ? didYouMean(value, this.values) : '';
    if (hint) throw new Error(`has no choice "${value as string}".${hint}`);
    return super.parse(value);
  }
}

/** A hex colour. `[r, g, b, a]` in 0 to 255 is taken too, and converted. */
export class ColorField<A extends boolean = false> extends Field<MaybeAccessor<string, A>> {
  readonly kind = 'color';
  readonly expected = 'a colour such as "#d62728" or [214, 39, 40]';
  protected readonly alsoAccepts = ['string'];

  constructor(value = '#0000ff', options?: WithAccessor<A>) {
    super(value as MaybeAccessor<string, A>, options);
  }

  protected createSchema(): z.ZodType {
    return COLOR;
  }
}

/** An instant. It is saved as ISO 8601 text; epoch milliseconds are taken too. */
export class DateField<A extends boolean = false> extends Field<MaybeAccessor<Date, A>> {
  readonly kind = 'date';
  readonly expected = 'a date such as "2024-03-01" or "2024-03-01T12:00:00Z"';
  protected readonly alsoAccepts = ['string', 'number'];

  constructor(value = new Date(0), options?: WithAccessor<A>) {
    super(value as MaybeAccessor<Date, A>, options);
  }

  protected createSchema(): z.ZodType {
    return DATE;
  }
}

/** Any value, untouched: a table stays a table. */
export class AnyField<T = unknown> extends Field<T> {
  readonly kind: string = 'any';
  readonly expected: string = 'any value';

  constructor(value: T = null as T, options?: FieldOptions) {
    super(value, options);
  }

  protected createSchema(): z.ZodType {
    return ANYTHING;
  }

  override parse(value: unknown): T {
    return value as T;
  }

  override checkOutput(): void {}
}

// As in Noodles.gl, an operator reads whatever keys it likes from untyped rows.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type UntypedRows = any[];

/** Plain data, usually rows. A table arrives as an array of fresh row objects. */
export class DataField<T = UntypedRows> extends AnyField<T> {
  readonly kind = 'data';

  constructor(value: T = [] as T, options?: FieldOptions) {
    super(value, options);
  }

  override parse(value: unknown): T {
    return (value instanceof Table ? value.rows() : value) as T;
  }
}

let emptyTable: Table | undefined;
/** One table for one array, so that what is cached by table survives a change of another input. */
const convertedTables = new WeakMap<object, Table>();

/** A columnar table. Rows and GeoJSON are converted. */
export class TableField<T extends Table | DeferredTable = Table> extends AnyField<T> {
  readonly kind = 'table';
  readonly expected = 'a table or a list of rows';
  protected readonly alsoAccepts = ['geojson', 'list'];

  constructor(options?: FieldOptions) {
    super((emptyTable ??= Table.fromRows([])) as T, options);
  }

  protected createSchema(): z.ZodType {
    return z.custom((value) => typeof value === 'object' && value !== null);
  }

  override parse(value: unknown): T {
    if (value instanceof Table || value instanceof DeferredTable) return value as T;
    const source = Field.prototype.parse.call(this, value) as object | undefined;
    if (source === undefined || typeof source === 'function') return source as unknown as T;
    let table = convertedTables.get(source);
    try {
      if (!table) convertedTables.set(source, (table = Table.from(source)));
    } catch (cause) {
      throw new Error(`cannot be read as a table. ${(cause as Error).message}`, { cause });
    }
    return table as T;
  }
}

export class FunctionField<T = Accessor> extends Field<T> {
  readonly kind = 'function';
  readonly expected = 'a function';

  constructor(value?: T, options?: FieldOptions) {
    super(value as T, { optional: value === undefined, ...options });
  }

  protected createSchema(): z.ZodType {
    return FUNCTION;
  }
}

export interface KindOptions extends FieldOptions {
  expected?: string;
  /** Further kinds of output that fit. */
  accepts?: readonly string[];
}

/** A structured value that is saved as JSON and checked by a schema of its own. */
export class JsonField<T> extends Field<T> {
  readonly kind: string;
  readonly expected: string;
  protected readonly alsoAccepts: readonly string[];

  constructor(
    private readonly ownSchema: z.ZodType<T>,
    value: NoInfer<T>,
    options: KindOptions & { kind?: string } = {},
  ) {
    super(value, options);
    this.kind = options.kind ?? 'json';
    this.expected = options.expected ?? 'a value of another shape';
    this.alsoAccepts = options.accepts ?? ['json', 'list'];
  }

  protected createSchema(): z.ZodType {
    return this.ownSchema;
  }
}

/** A value that only arrives by edge, such as a layer. Edges are checked by `kind`. */
export class PortField<T> extends AnyField<T | null> {
  readonly expected: string;
  protected readonly alsoAccepts: readonly string[];

  constructor(
    readonly kind: string,
    options: KindOptions = {},
  ) {
    super(null, options);
    this.expected = options.expected ?? `${/^[aeiou]/.test(kind) ? 'an' : 'a'} ${kind}`;
    this.alsoAccepts = options.accepts ?? [];
  }
}

/** An input that takes any number of edges, and gives their values in line order. */
export class ListField<Item extends SomeField = AnyField> extends Field<Item['defaultValue'][]> {
  readonly kind = 'list';

  constructor(
    readonly item: Item = new AnyField() as SomeField as Item,
    options?: FieldOptions,
  ) {
    super([], options);
  }

  get expected(): string {
    return this.item.expected;
  }

  protected createSchema(): z.ZodType {
    return z.array(this.item.schema);
  }

  override parse(values: unknown): Item['defaultValue'][] {
    if (!Array.isArray(values)) throw new Error('expects a list, or edges.');
    return values.map((value) => this.item.parse(value));
  }

  override accepts(source: SomeField): boolean {
    return this.item.accepts(source);
  }
}

/** The types that a user can give to an input of a Code node or a container. */
export const CUSTOM_INPUT_TYPES: Record<string, (value?: never) => SomeField> = {
  any: (value) => new AnyField<unknown>(value),
  number: (value) => new NumberField(value, { accessor: true }),
  string: (value) => new StringField(value, { accessor: true }),
  boolean: (value) => new BooleanField(value, { accessor: true }),
  color: (value) => new ColorField(value, { accessor: true }),
  date: (value) => new DateField(value, { accessor: true }),
  table: () => new TableField(),
  function: () => new FunctionField(),
};

/** A field of a type that the user named. Types such as "layer" are checked by kind alone. */
export function createCustomField(type: string, defaultValue?: unknown): SomeField {
  if (!Object.hasOwn(CUSTOM_INPUT_TYPES, type)) {
    return type === 'data' ? new AnyField(defaultValue ?? []) : new PortField(type);
  }
  const create = CUSTOM_INPUT_TYPES[type];
  return defaultValue === undefined ? create() : create(create().parse(defaultValue) as never);
}

/** The field of a declared input, with its choices or its step if it has any. */
export function createDeclaredField(input: CustomInput): SomeField {
  const { type, default: value, options, step } = input;
  const values = type === 'string' && Array.isArray(options) ? options.map(String) : [];
  if (values.length > 0)
    return new EnumField(new EnumField('', { values }).parse(value ?? values[0]), { values });
  const field = createCustomField(type, value);
  if (field instanceof NumberField && typeof step === 'number' && step > 0)
    field.options.step = step;
  return field;
}
