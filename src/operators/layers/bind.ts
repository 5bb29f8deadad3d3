import { isAccessor, type Accessor, type Fields, type SomeField } from '../../engine';
import { countOf, type Legend } from '../../scales';
import { hexToColor } from '../../engine/code/utils/color';
import { asFeature, type Column, type Table } from '../../table';
import { cached, eachRow, type Attribute, type ScaleContext } from './attribute';
import { colorsBySign, colorsOf } from './colors';
import { keepsToPlaces } from './labels';
import type { LayerParts, Props } from './layer';
import { numbersOf } from './numbers';
import { placedPositions } from './placing';
import { positionsOf } from './positions';
import { BLUE } from './props';
import { isColumnBinding, RowField, type ColumnBinding, type ColumnsBinding } from './row-fields';
import { sizesFor } from './sizes';

type Source = Accessor | ColumnBinding | ColumnsBinding;

const isPerRow = (source: unknown): source is Source =>
  isAccessor(source) || (typeof source === 'object' && source !== null && !Array.isArray(source));

export function valuesOf(table: Table, source: Source): unknown[] {
  return cached(table, source, 'values', () => {
    if (isColumnBinding(source)) return Array.from(table.column(source.column).values());
    const values = new Array<unknown>(table.numRows);
    const read: Accessor = isAccessor(source)
      ? source
      : (row) => source.columns.map((name) => (row as Props)[name]);
    if (!isAccessor(source)) source.columns.forEach((name) => table.column(name));
    eachRow(table, read, (value, index) => (values[index] = value));
    return values;
  });
}

function toVectors({ value }: Attribute, size: number): Attribute {
  const at = (index: number): number => value[Math.floor(index / size) * 3 + (index % size)] || 0;
  const length = (value.length / 3) * size;
  return { value: Float32Array.from({ length }, (_, index) => at(index)), size };
}

/** Tiles bring their own features, so accessors run as those arrive, on their properties. */
function forFeatures(source: Source, name: string, { kind, defaultValue }: RowField) {
  if (!isAccessor(source) && (kind === 'color' || !isColumnBinding(source)))
    throw new Error(`Tiles have no column to make a scale from. Connect an accessor to "${name}".`);
  return ({ properties }: { properties: Props }, { index }: { index: number }): unknown => {
    const value = isAccessor(source)
      ? source(asFeature({ ...properties }), { index, data: [] })
      : properties[(source as ColumnBinding).column];
    const known = value ?? defaultValue;
    return kind === 'color' && typeof known === 'string' ? hexToColor(known) : known;
  };
}

type Bound = Pick<LayerParts, 'props' | 'attributes' | 'values' | 'legends' | 'labels'>;

/** Places come first, since colours may ask where rows are. */
const turnOf = ({ kind }: SomeField): number =>
  kind === 'position' ? 0 : kind === 'color' ? 2 : 1;

/** Sorts inputs into constant props, and a value for each row. With no table, rows come in tiles. */
export async function bindInputs(
  { table, shapes, bounds }: Partial<LayerParts>,
  fields: Fields,
  inputs: Props,
  context: ScaleContext,
): Promise<Bound> {
  const { signal } = context;
  const inDegrees = inputs.coordinateSystem === 'default';
  const props: Props = {};
  const sizeProps: Props = {};
  const attributes: Record<string, Attribute> = {};
  const values: Record<string, unknown[]> = {};
  const legends: (Legend | undefined)[] = [];
  let labels: Bound['labels'];
  let signed: { column: string; count: number } | undefined;
  for (const name of Object.keys(inputs).sort((a, b) => turnOf(fields[a]) - turnOf(fields[b]))) {
    const field = fields[name];
    const { kind, defaultValue } = field;
    // With no rows a table may have no columns either.
    const source = field instanceof RowField && table?.numRows === 0 ? defaultValue : inputs[name];
    if (source === null || source === undefined || kind === 'shape') continue;
    if (!(field instanceof RowField && isPerRow(source))) {
      props[name] = kind === 'color' ? hexToColor(source as string) : source;
    } else if (!table) {
      props[name] = forFeatures(source, name, field);
    } else if (kind === 'color') {
      const canName = (column: Column): boolean =>
        (Boolean(shapes) || 'getPosition' in attributes) &&
        keepsToPlaces({ table, shapes, attributes, props }, column);
      const colors = (attributes[name] = await colorsOf(
        table,
        source as Accessor,
        context,
        canName,
      ));
      legends.unshift(colors.legend);
      if (colors.named) labels = { column: colors.named, perRow: false };
    } else if (
      field.sizeShape &&
      isColumnBinding(source) &&
      (field.sizeShape !== 'height' || inputs.extruded)
    ) {
      const size = {
        name,
        shape: field.sizeShape,
        binding: source,
        fallback: defaultValue as number,
        inputs,
        bounds: inDegrees ? (context.whole?.bounds ?? bounds) : undefined,
      };
      const { attribute, legend, negative, props: own } = await sizesFor(table, size, context);
      attributes[name] = attribute;
      legends.push(legend);
      Object.assign(sizeProps, own);
      if (negative > 0) signed = { column: source.column, count: negative };
    } else if (kind === 'number') {
      attributes[name] = await numbersOf(
        table,
        source as Accessor,
        name,
        defaultValue as number,
        signal,
      );
    } else if (kind === 'string' || kind === 'value') {
      values[name] = valuesOf(table, source);
    } else if (kind === 'position') {
      attributes[name] = await placedPositions(table, source, name, inDegrees, signal);
    } else {
      const positions = await positionsOf(table, source, name, signal);
      attributes[name] = cached(table, positions, kind, () =>
        toVectors(positions, kind === 'vec2' ? 2 : 3),
      );
    }
  }
  if (table && signed) {
    const { column, count } = signed;
    const plain = ['getFillColor', 'getColor'].find((name) => inputs[name] === BLUE);
    const isColored = Object.keys(inputs).some(
      (name) =>
        fields[name].kind === 'color' && (inputs[name] as ColumnBinding | null)?.column === column,
    );
    if (plain) {
      const colors = (attributes[plain] = cached(table, table, `sign ${column}`, () =>
        colorsBySign(table.column(column), BLUE),
      ));
      legends.unshift(colors.legend);
    } else if (!isColored) {
      context.warn(
        `"${column}" is negative in ${countOf(count, 'row')}, sized by magnitude. Colour by it to tell them apart.`,
      );
    }
  }
  return {
    props: { ...props, ...sizeProps },
    attributes,
    values,
    labels,
    legends: legends.filter((one) => one !== undefined),
  };
}
