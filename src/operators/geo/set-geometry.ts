import {
  ColumnField,
  Operator,
  TableField,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { FeatureTable } from '../../table';
import { asGeometries } from '../../table/geometry/encoded';
import { geoOutput } from './fields';
import { share } from './geometries';

export class SetGeometryOp extends Operator<SetGeometryOp> {
  static displayName = 'Set Geometry';
  static description =
    'Choose the column that maps draw and geometry nodes work on. It may hold WKT, WKB or GeoJSON text.';
  static category = 'Geometry';
  static keywords = ['active', 'wkt', 'wkb', 'parse'];

  createInputs() {
    return {
      data: new TableField({ description: 'A table.' }),
      column: new ColumnField('', { description: 'The column of geometries.' }),
    };
  }

  createOutputs() {
    return { data: geoOutput('The same rows, with that column as their geometry.') };
  }

  execute({ data, column: name }: ExtractProps<typeof this.inputs>, context: RunContext) {
    if (!name) throw new Error('Choose a column for "column".');
    const given = data.column(name);
    const column = asGeometries(given);
    const lost =
      column === given ? [] : given.values().filter((value, row) => value && !column.get(row));
    const problem = `Values that are not WKT, WKB or GeoJSON are now missing: ${share(lost.length, data.numRows)}`;
    if (lost.length > 0 && lost.length === data.numRows)
      throw new Error(`"${name}" holds no WKT, WKB or GeoJSON. Choose another column.`);
    if (lost.length > 0) context.warn(`${problem}, such as "${String(lost[0]).slice(0, 40)}".`);
    return { data: new FeatureTable(data.withColumn(column).withGeometry(name)) };
  }
}
