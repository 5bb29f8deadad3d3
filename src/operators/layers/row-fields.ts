import { z } from 'zod';
import { didYouMean } from '../../document';
import {
  ColorField,
  Field,
  NumberField,
  StringField,
  type Accessor,
  type FieldOptions,
  type SomeField,
} from '../../engine';
import { COLOR_SCALES, SIZE_SCALES } from '../../scales';
import { COLOR_OPTIONS } from '../color/column-colors';

const ONE_COLUMN = COLOR_OPTIONS.extend({
  column: z.string(),
  /** How values spread over the colours or sizes. Left out, it is chosen from the values. */
  scale: z.enum([...new Set([...COLOR_SCALES, ...SIZE_SCALES])]).optional(),
  /** For a size: the least and the greatest, in the layer's units. */
  range: z.tuple([z.number().min(0), z.number().min(0)]).optional(),
});
const COLUMNS = z.strictObject({ columns: z.array(z.string()).min(2).max(3) });

export type ColumnBinding = z.infer<typeof ONE_COLUMN>;
export type ColumnsBinding = z.infer<typeof COLUMNS>;
export type SizeShape = 'radius' | 'width' | 'height';
export type RowValue<T> = T | Accessor | ColumnBinding | ColumnsBinding;

export const isColumnBinding = (value: unknown): value is ColumnBinding =>
  typeof (value as ColumnBinding | null)?.column === 'string';
export const isColumnsBinding = (value: unknown): value is ColumnsBinding =>
  Array.isArray((value as ColumnsBinding | null)?.columns) && typeof value === 'object';

/** A layer's `get…` input. It takes a constant, an accessor, or a column of the layer's data. */
export class RowField<T = unknown> extends Field<RowValue<T>> {
  readonly expected: string;
  /** Set for a size, whose column gets a scale and a legend. */
  sizeShape?: SizeShape;

  constructor(
    readonly kind: 'number' | 'color' | 'position' | 'vec2' | 'vec3' | 'string' | 'shape' | 'value',
    /** Checks a constant. */
    readonly constant: SomeField | z.ZodType,
    value: T,
    options: FieldOptions,
  ) {
    super(value, { ...options, accessor: true, editor: 'row' });
    const constants = constant instanceof Field ? constant.expected : 'a list of numbers';
    this.expected = `${kind === 'shape' ? '' : `${constants}, `}an accessor, or ${kind === 'position' ? '{"columns":["lng","lat"]}' : '{"column":"name"}'}`;
  }

  protected createSchema(): z.ZodType {
    const constant = this.constant instanceof Field ? this.constant.schema : this.constant;
    return z.union([
      constant,
      ONE_COLUMN,
      ...(this.constant instanceof Field || this.kind === 'shape' ? [] : [COLUMNS]),
    ]);
  }

  override parse(value: unknown): RowValue<T> {
    const [issue] = (isColumnBinding(value) && ONE_COLUMN.safeParse(value).error?.issues) || [];
    if (!issue) return super.parse(value);
    const key = String(issue.path[0] ?? '');
    const given = (value as Record<string, unknown>)[key];
    const hint =
      issue.code === 'invalid_value' && didYouMean(String(given), issue.values.map(String));
    throw new Error(
      hint
        ? `has no ${key} "${given as string}".${hint}`
        : `has a column with a bad ${key || 'key'}. ${issue.message}.`,
    );
  }

  override accepts(source: SomeField): boolean {
    const alike =
      this.constant instanceof Field
        ? this.constant.accepts(source)
        : /^(vec|point)[23]$/.test(source.kind);
    return alike || super.accepts(source);
  }
}

/** Combine XY and its like give a vector as an object. */
const NAMED_VECTOR = z.union([
  z
    .object({ lng: z.number(), lat: z.number(), alt: z.number().optional() })
    .transform(({ lng, lat, alt }) => (alt === undefined ? [lng, lat] : [lng, lat, alt])),
  z
    .object({ x: z.number(), y: z.number(), z: z.number().optional() })
    .transform(({ x, y, z: up }) => (up === undefined ? [x, y] : [x, y, up])),
]);
export const vectorOf = (length: number) =>
  z.union([z.array(z.number()), NAMED_VECTOR]).refine((vector) => vector.length === length);

export const rowNumber = (value: number, description: string) =>
  new RowField('number', new NumberField(), value, { description });
export const rowSize = (sizeShape: SizeShape, value: number, description: string) =>
  Object.assign(rowNumber(value, `${description} A column can have a scale.`), { sizeShape });
export const rowColor = (value: string, description: string) =>
  new RowField('color', new ColorField(), value, { description });
export const rowText = (value: string, description: string) =>
  new RowField('string', new StringField(), value, { description });
export const rowVector = (value: number[], description: string) =>
  new RowField(value.length === 2 ? 'vec2' : 'vec3', vectorOf(value.length), value, {
    description,
  });
/** For what deck.gl takes as it is, such as a list of times. */
export const rowValue = (value: number | null, description: string) =>
  new RowField('value', z.union([z.number(), z.array(z.number()), z.null()]), value, {
    description,
  });
/** The lines, polygons or cells to draw. Null stands for the column that fits. */
export const rowShape = (description: string) =>
  new RowField('shape', z.null(), null, { description, primary: true });

const POSITION = z.union([z.array(z.number()).min(2).max(3), NAMED_VECTOR, z.null()]);

/** Null stands for the table's geometry column. */
export const rowPosition = (description: string) =>
  new RowField<number[] | null>('position', POSITION, null, { description });
