import { isContinuous, type Fit } from '../../scales';
import type { Table } from '../../table';
import { FEW_VALUES, type Roles } from '../table/summary';
import { histogramBins, liesDown } from './bars';
import { distinctNumbers } from './encoding';
import type { MarkSettings } from './fields';
import { binCounts } from './heatmap';
import { MAX_POINTS, USUAL_BINS as LINE_BINS } from './lines';
import type { MarkInputs } from './mark';

/**
 * What each column is to a chart. Undefined for a chart that needs the rows themselves. `rows` are
 * those that set its axes, if they are in the browser.
 */
export function rolesOf(
  type: string,
  settings: MarkSettings,
  fits: MarkInputs['fits'],
  schema: Table,
  rows?: Table,
): Roles | undefined {
  const { xField, yField, colorField, facetField, aggregate, bins, sort } = settings;
  if (type === 'box' || aggregate === 'median' || sort === 'rows') return undefined;
  const categories = facetField ? [facetField] : [];
  const binned: [string, number, Fit][] = [];
  const along = (name: string, count: number, fit: Fit = {}): void => {
    if (!name) return;
    // From such rows a line or a heatmap gives each value its own place, so bins must not blur them.
    const most = type === 'heatmap' ? FEW_VALUES : MAX_POINTS;
    const isExact =
      rows && type !== 'histogram' && !fit.unit && distinctNumbers(rows.column(name), most);
    if ((count > 0 || fit.unit) && !isExact && isContinuous(schema.column(name)))
      binned.push([name, count, fit]);
    else categories.push(name);
  };
  let measure = yField;
  const isGrid = type === 'heatmap' || type === 'scatter';
  if (isGrid) {
    const [across, up] = binCounts(bins, type === 'scatter');
    along(xField, across, fits.x);
    along(yField, up, fits.y);
    measure = colorField && isContinuous(schema.column(colorField)) ? colorField : '';
    // A scatter plot colours a few whole numbers as categories, and needs the extent to know.
    if (!measure) along(colorField, 0);
    else if (type === 'scatter' && schema.column(colorField).kind === 'integer')
      along(colorField, 12);
  } else {
    const isBars =
      type === 'bar' ||
      (type === 'histogram' && xField !== '' && !isContinuous(schema.column(xField)));
    const lies = isBars && liesDown(schema, settings);
    const count = type === 'histogram' ? histogramBins(bins, fits.x) : bins || LINE_BINS;
    if (lies) along(yField, 0);
    else along(xField, isBars ? 0 : count, fits.x);
    along(colorField, 0);
    if (lies) measure = xField;
  }
  const isUnsummed = aggregate === 'count' && type !== 'scatter' && type !== 'heatmap';
  return {
    categories,
    binned,
    measure: (!isUnsummed && measure) || undefined,
    needsMeans: type === 'scatter',
    // Facets share the bins of a grid among them.
    hasPlainBins: type === 'histogram' || (isGrid && !facetField && binned.length <= 2),
  };
}
