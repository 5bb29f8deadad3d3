import type { KernelStep, Plan } from '../deferred/plan';
import type { Work } from '../pace';
import type { Table } from '../table';
import type { Step, StepKind } from './step';

/** Takes what a step finds out about the rows as it runs in the browser. */
export interface Remarks {
  warn(text: string): void;
  note(text: string): void;
}

/** A step that has been fitted to the columns of its inputs. */
export interface Derivation {
  /** For each input, the columns that are needed to give these of the result. */
  needs(columns: readonly string[]): (readonly string[])[];
  /** Runs it in the browser. Its inputs may lack the columns that are not needed. */
  apply(...inputs: Table[]): Table | Work<Table>;
  /** Missing if the kernel cannot do it alike. `others` are the plans of the inputs after the first. */
  kernelStep?(columns: readonly string[], ...others: Plan[]): KernelStep;
  /** Why an engine, such as "Polars", must not be given `kernelStep`. */
  obstacleOn?(engine: string): string | undefined;
}

/** `schemas` are the step's inputs, with or without their rows. */
export type Deriver<Kind extends StepKind> = (
  step: Step<Kind>,
  schemas: readonly Table[],
  remarks: Remarks,
) => Derivation;

export const alsoNeeding =
  (...own: string[]): Derivation['needs'] =>
  (columns) => [[...new Set([...columns, ...own])]];

export const needingAll =
  (schemas: readonly Table[]): Derivation['needs'] =>
  () =>
    schemas.map(({ columnNames }) => columnNames);
