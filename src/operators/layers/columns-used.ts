import { isAccessor } from '../../engine';
import { coordinateColumns, mayHoldPlaces, shapeColumn } from '../../scales';
import type { Table } from '../../table';
import { MapExtension, type Props } from './layer';
import type { ShapeDeclaration } from './placing';
import { isColumnBinding } from './row-fields';

/** The columns that a layer may read: those that its inputs name, and those that it finds itself. */
export function columnsUsed(
  schema: Table,
  { data, ...inputs }: Props,
  shape?: ShapeDeclaration,
): string[] {
  const coordinates = inputs.getPosition || shape ? undefined : coordinateColumns(schema);
  const named = new Set<unknown>([
    shapeColumn(schema)?.name,
    ...(coordinates ?? []),
    ...(schema.geometry || coordinates || inputs.getPosition
      ? []
      : schema.columns.filter(mayHoldPlaces).map(({ name }) => name)),
    ...schema.columnNames.filter((name) => shape?.columns?.includes(name.toLowerCase())),
  ]);
  const look = (value: unknown): void => {
    if (typeof value === 'string') named.add(value);
    else if (isAccessor(value)) (value.columns ?? schema.columnNames).forEach(look);
    // A misspelt name is checked here, against all the columns, for the best suggestion.
    else if (isColumnBinding(value)) named.add(schema.column(value.column).name);
    else if (value instanceof MapExtension) look(value.props);
    else if (Array.isArray(value) || (value && Object.getPrototypeOf(value) === Object.prototype))
      Object.values(value as object).forEach(look);
  };
  look(inputs);
  return schema.columnNames.filter((name) => named.has(name));
}
