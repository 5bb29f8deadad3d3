import { formatValue, isAccessor } from '../../engine';
import { PlotChart } from '../../operators/charts';
import { MapLayer, rowsIn } from '../../operators/layers/layer';
import { MapScene } from '../../operators/map';
import { MarkChart } from '../../operators/marks';
import { BigNumber } from '../../operators/output';
import { Table } from '../../table';
import { DeferredTable, schemaOf } from '../../table/deferred';
import type { Editor } from '../editor';

const count = (number: number): string => number.toLocaleString('en-US');

/** A value in a few words, for a node's last line. */
export function summarise(value: unknown, t: Editor['t']): string {
  if (value instanceof Table || value instanceof DeferredTable) {
    const [{ numRows }, { length }] = [value, schemaOf(value).columns];
    if (numRows === undefined) return t(length === 1 ? '1 column' : '%1 columns', length);
    return t(numRows === 1 ? '1 row × %2' : '%1 rows × %2', count(numRows), length);
  }
  if (value instanceof MapLayer) return t('layer of %1 rows', count(rowsIn(value.parts)));
  if (value instanceof MapScene)
    return t(
      value.layers.length === 1 ? 'map of 1 layer' : 'map of %1 layers',
      value.layers.length,
    );
  if (value instanceof MarkChart || value instanceof PlotChart) return t('chart');
  if (value instanceof BigNumber) return value.figure;
  if (isAccessor(value)) return t('a value for each row');
  if (Array.isArray(value) && value.length > 4) return t('list of %1', count(value.length));
  return formatValue(
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(7)) : value,
    1,
  );
}

export function formatDuration(milliseconds: number): string {
  return milliseconds < 1000
    ? `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`
    : `${(milliseconds / 1000).toFixed(1)} s`;
}
