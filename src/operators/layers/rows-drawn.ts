import type { Fields, RunContext } from '../../engine';
import { formatCount, requireNumbers } from '../../scales';
import { range, type Table } from '../../table';
import { cached } from './attribute';
import type { Props } from './layer';
import { isColumnBinding, type ColumnBinding, type RowField } from './row-fields';
import { largestFirst } from './sizes';

function inDrawingOrder(data: Table, fields: Fields, inputs: Props): Table {
  const name = Object.keys(fields).find((one) => {
    const shape = (fields[one] as RowField).sizeShape;
    return (shape === 'radius' || one === 'getWidth') && isColumnBinding(inputs[one]);
  });
  return name && data.numRows > 1 ? largestFirst(data, inputs[name] as ColumnBinding) : data;
}

/** A row with no weight would count for 1, and so falsify a sum or a mean. */
function withWeights(data: Table, inputs: Props, context: RunContext): Table {
  const isCount = (inputs.colorAggregation ?? inputs.aggregation) === 'COUNT';
  const binding = inputs.getColorWeight ?? inputs.getWeight;
  if (isCount || data.numRows === 0 || !isColumnBinding(binding)) return data;
  const kept = cached(data, binding, 'weighted', () => {
    const values = requireNumbers(data.column(binding.column), 'A weight');
    const rows = range(0, data.numRows).filter((row) => Number.isFinite(values[row]));
    return rows.length < data.numRows ? data.take(rows) : data;
  });
  const [lost, all] = [data.numRows - kept.numRows, data.numRows].map(formatCount);
  if (kept !== data)
    context.warn(`Rows with no "${binding.column}" are left out: ${lost} of ${all}.`);
  return kept;
}

/** The rows that a layer draws, in the order that it draws them. */
export const rowsDrawn = (data: Table, fields: Fields, inputs: Props, context: RunContext): Table =>
  inDrawingOrder(withWeights(data, inputs, context), fields, inputs);
