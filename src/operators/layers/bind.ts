import { isAccessor, type Accessor, type Fields, type RunContext } from '../../engine';
import type { Legend } from '../../scales';
import { hexToColor } from '../../engine/code/utils/color';
import { asFeature, type Table } from '../../table';
import { cached, eachRow, type Attribute } from './attribute';
import { colorsOf } from './colors';
import type { LayerParts, Props } from './layer';
import { numbersOf } from './numbers';
import { positionsOf } from './positions';
import { isColumnBinding, RowField, type ColumnBinding, type ColumnsBinding } from './row-fields';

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

/** Sorts inputs into constant props, and a value for each row. With no table, rows come in tiles. */
export async function bindInputs(
  table: Table | undefined,
  fields: Fields,
  inputs: Props,
  context: RunContext,
): Promise<Pick<LayerParts, 'props' | 'attributes' | 'values' | 'legends'>> {
  const { signal } = context;
  const props: Props = {};
  const attributes: Record<string, Attribute> = {};
  const values: Record<string, unknown[]> = {};
  const legends: Legend[] = [];
  for (const [name, given] of Object.entries(inputs)) {
    const field = fields[name];
    const { kind, defaultValue } = field;
    // With no rows a table may have no columns either.
    const source = field instanceof RowField && table?.numRows === 0 ? defaultValue : given;
    if (source === null || source === undefined || kind === 'shape') continue;
    if (!(field instanceof RowField && isPerRow(source))) {
      props[name] = kind === 'color' ? hexToColor(source as string) : source;
    } else if (!table) {
      props[name] = forFeatures(source, name, field);
    } else if (kind === 'color') {
      const colors = (attributes[name] = await colorsOf(table, source as Accessor, context));
      if (colors.legend) legends.push(colors.legend);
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
    } else {
      const positions = await positionsOf(table, source, name, signal);
      attributes[name] =
        kind === 'position'
          ? positions
          : cached(table, positions, kind, () => toVectors(positions, kind === 'vec2' ? 2 : 3));
    }
  }
  return { props, attributes, values, legends };
}
