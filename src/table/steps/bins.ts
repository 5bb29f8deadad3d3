import type { Column } from '../column';
import type { Work } from '../pace';
import { binLogarithms, binNumbers, binTimes } from '../relational/bin';
import { placesOn } from '../relational/ruler';
import { zoneOf } from '../zones';
import { isComparable } from './conditions';
import { alsoNeeding, type Derivation, type Deriver } from './derivation';

const adding = (
  column: string,
  as: string,
  make: (source: Column) => Work<Column>,
): Derivation => ({
  needs: (columns) => alsoNeeding(column)(columns.filter((name) => name !== as)),
  *apply(table) {
    return table.withColumn((yield* make(table.column(column))).rename(as));
  },
});

export const binning: Deriver<'bin'> = ({ column, as, width }, [schema]) => {
  const [, whole, fraction = '', exponent] =
    /^(\d)\.?(\d*)e(.*)$/.exec(width.toExponential()) ?? [];
  const shift = fraction.length - Number(exponent);
  const [units, per] = [
    Number(`${whole}${fraction}e${Math.max(0, -shift)}`),
    Number(`1e${Math.max(0, shift)}`),
  ];
  const isExact =
    fraction.length < 6 && Math.abs(shift) < 16 && isComparable(schema.column(column));
  return {
    ...adding(column, as, (source) => binNumbers(source, width)),
    kernelStep: isExact ? () => ({ step: 'bin', column, as, units, per }) : undefined,
  };
};

export const logBinning: Deriver<'log'> = ({ column, as, per }, [schema]) => ({
  ...adding(column, as, (source) => binLogarithms(source, per)),
  kernelStep: isComparable(schema.column(column))
    ? () => ({ step: 'log', column, as, per })
    : undefined,
});

export const truncating: Deriver<'truncate'> = ({ column, as, unit, onClock }, [schema]) => {
  const source = schema.column(column);
  // Engines differ on weeks, and on the instants of other zones.
  const agrees =
    unit !== 'week' &&
    isComparable(source) &&
    (onClock || /^((Etc\/)?UTC)?$/.test(zoneOf(source) ?? ''));
  return {
    ...adding(column, as, (times) => binTimes(times, unit)),
    kernelStep: agrees ? () => ({ step: 'truncate', column, as, unit, onClock }) : undefined,
  };
};

export const canPlace = (column: Column): boolean =>
  isComparable(column) && ['number', 'integer', 'date', 'timestamp'].includes(column.kind);

export const placing: Deriver<'place'> = ({ column, as, ruler }, [schema]) => ({
  ...adding(column, as, (source) => placesOn(source, ruler)),
  kernelStep: canPlace(schema.column(column))
    ? () => ({ step: 'place', column, as, ruler })
    : undefined,
});
