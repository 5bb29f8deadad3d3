import type { Table } from '../table';
import { binning, logBinning, placing, truncating } from './bins';
import { celling } from './cells';
import { changingColumns } from './columns';
import type { Derivation, Deriver, Remarks } from './derivation';
import { computing } from './formula';
import { grouping } from './group';
import { joining } from './join';
import { concatenating, pivoting, unpivoting } from './reshape';
import { deduplicating, filtering, sampling, slicing, sorting } from './rows';
import { selecting } from './select';
import type { Step, StepKind } from './step';
import { filling, topping, windowing } from './windows';

export type { Derivation, Remarks } from './derivation';
export type { Step, StepKind } from './step';

const DERIVERS: { [Kind in StepKind]: Deriver<Kind> } = {
  bin: binning,
  cell: celling,
  columns: changingColumns,
  concat: concatenating,
  distinct: deduplicating,
  fill: filling,
  filter: filtering,
  formula: computing,
  group: grouping,
  join: joining,
  log: logBinning,
  pivot: pivoting,
  place: placing,
  sample: sampling,
  select: selecting,
  slice: slicing,
  sort: sorting,
  top: topping,
  truncate: truncating,
  unpivot: unpivoting,
  window: windowing,
};

const UNHEARD: Remarks = { warn: () => undefined, note: () => undefined };

/** How the browser and the kernel each do a step on tables with these columns. */
export function derivationOf<Kind extends StepKind>(
  step: Step<Kind>,
  schemas: readonly Table[],
  remarks = UNHEARD,
): Derivation {
  return DERIVERS[step.kind as Kind](step, schemas, remarks);
}
