import { isContinuous } from '../../scales';
import type { Table } from '../../table';
import { liesDown, USUAL_BINS as HISTOGRAM_BINS } from './bars';
import { DENSITY_BINS } from './dots';
import { binCounts } from './heatmap';
import { USUAL_BINS as LINE_BINS } from './lines';
import type { MarkInputs } from './mark';
import type { Roles } from './summary';

type Fields = Pick<
  MarkInputs,
  'xField' | 'yField' | 'colorField' | 'facetField' | 'aggregate' | 'bins'
>;

/** What each column is to a chart. Undefined for a chart that needs the rows themselves. */
export function rolesOf(type: string, fields: Fields, schema: Table): Roles | undefined {
  const { xField, yField, colorField, facetField, aggregate, bins } = fields;
  if (type === 'box' || aggregate === 'median') return undefined;
  const categories = facetField ? [facetField] : [];
  const binned: [string, number][] = [];
  const along = (name: string, count: number): void =>
    void (
      name &&
      (count > 0 && isContinuous(schema.column(name))
        ? binned.push([name, count])
        : categories.push(name))
    );
  let measure = yField;
  if (type === 'heatmap' || type === 'scatter') {
    const [across, up] = binCounts(bins || (type === 'scatter' ? DENSITY_BINS : 0));
    along(xField, across);
    along(yField, up);
    measure = colorField && isContinuous(schema.column(colorField)) ? colorField : '';
    // A scatter plot colours a few whole numbers as categories, and needs the extent to know.
    if (!measure) along(colorField, 0);
    else if (type === 'scatter' && schema.column(colorField).kind === 'integer')
      along(colorField, 10);
  } else {
    const isBars =
      type === 'bar' ||
      (type === 'histogram' && xField !== '' && !isContinuous(schema.column(xField)));
    const lies = isBars && liesDown(schema, fields);
    along(
      lies ? yField : xField,
      isBars ? 0 : bins || (type === 'histogram' ? HISTOGRAM_BINS : LINE_BINS),
    );
    along(colorField, 0);
    if (lies) measure = xField;
  }
  const isUnsummed = aggregate === 'count' && type !== 'scatter' && type !== 'heatmap';
  return { categories, binned, measure: (!isUnsummed && measure) || undefined };
}
