import * as Plot from '@observablehq/plot';
import { TableField } from '../../engine';
import { define } from '../../engine/testing/operators';
import { edge, liveGraph, node } from './graph';

export function graphOn(table, records) {
  const SourceOp = define(
    () => ({}),
    () => ({ data: new TableField() }),
    () => ({ data: table }),
  );
  return liveGraph([node('/source', 'SourceOp'), ...records], { operators: { SourceOp } });
}

/** A chart's mark, and the rows that each of its Plot marks would draw. */
export async function chartOf(table, inputs) {
  const chart = await graphOn(table, [
    node('/chart', 'ChartOp', inputs),
    edge('/source.data', '/chart.data'),
  ]).value('/chart.chart');
  const drawn = chart.marks[0].draw(Plot, () => true).filter(Boolean);
  const { data: shapes, channels } = drawn.find(({ tip }) => tip);
  return {
    chart,
    mark: chart.marks[0],
    drawn,
    shapes,
    tips: shapes.map(channels.title.value),
    total: drawn.reduce((sum, { data }) => sum + data.length, 0),
  };
}
