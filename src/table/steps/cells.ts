// Numbers the cell of a map that each row lies in. `graphcell/_pushdown/cells.py` does the arithmetic.
import { floatColumn } from '../column';
import { isComparable } from './conditions';
import { alsoNeeding, type Deriver } from './derivation';

type Pair = [number, number];
/** Left, bottom, right and top. */
type Box = [number, number, number, number];

/** A projection of d3's, in degrees of the plane with y upwards. */
export type Sheet = {
  shape: 'equal-earth' | 'azimuthal' | 'conic';
  rotation: Pair;
  parallels?: Pair;
  /** How far from its centre it ends, in degrees. */
  horizon?: number;
  scale: number;
  shift: Pair;
  /** The places that it shows, and for an inset its room in the plane. */
  covers?: Box;
  frame?: Box;
};

/** Longitude and latitude as they are, Web Mercator in degrees of longitude, or another projection. */
export type Plane = 'degrees' | 'mercator' | Sheet[];

export type Lattice = {
  plane: Plane;
  /** The corner of the square in column 0 and row 0, or the centre of that hexagon. */
  origin: Pair;
  /** From one column, and one row, to the next. */
  pitch: Pair;
  /** Laid out as in d3-hexbin and deck.gl. */
  hexagons?: boolean;
  /** Longitudes are turned to lie within 360° east of this. */
  west?: number;
  /** Rows outside this part of the plane have no cell. */
  window?: Box;
  /** Every row is known to have a place, which spares testing it. */
  isPlaced?: boolean;
};

export type CellSettings = {
  /** Longitude and latitude. */
  columns: [string, string];
  /** The cell's number, which is missing for a row with no place, and then x and y in the plane. */
  as: [string, string, string];
  lattice: Lattice;
};

const ROW_STEP = 2 ** 26;

export function columnAndRow(cell: number): Pair {
  const row = Math.round(cell / ROW_STEP);
  return [cell - row * ROW_STEP, row];
}

/** Only the kernel takes this step: rows in the browser are counted as they are drawn. */
export const celling: Deriver<'cell'> = ({ columns, as, lattice }, [schema]) => ({
  needs: (wanted) => alsoNeeding(...columns)(wanted.filter((name) => !as.includes(name))),
  apply(table) {
    if (table.numRows > 0) throw new Error("A map's cells are numbered only in the kernel.");
    return as.reduce((result, name) => result.withColumn(floatColumn(name, [])), table);
  },
  kernelStep: columns.every((name) => isComparable(schema.column(name)))
    ? (wanted) => ({
        step: 'cell',
        columns,
        lattice,
        as: as.map((name) => (wanted.includes(name) ? name : '')) as typeof as,
      })
    : undefined,
});
