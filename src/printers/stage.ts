import type { ReadOptions } from '../operators/files/formats/options';
import type { Parameter } from '../operators/python/signature';
import type { Span } from '../sql/host';
import type { AnyTable } from '../table/deferred';
import type { Step } from '../table/steps';

/** A table among a stage's inputs, by its place there, or else a plain value. */
export type Operand = { input: number } | { value: unknown };

/** How a table came about. */
export type Making =
  | { kind: 'step'; step: Step }
  | { kind: 'variable'; name: string; classes: readonly string[] }
  | { kind: 'rows' }
  /** With no `bytes` it is Parquet that the kernel scans, and with no `path` a folder of that. */
  | { kind: 'file'; path: string; bytes?: Uint8Array; options: ReadOptions; isSound: boolean }
  /** `names` are what the query calls its first inputs. */
  | { kind: 'query'; query: string; names: string[]; references: (Span & Operand)[] }
  | {
      kind: 'call';
      name: string;
      classes: readonly string[];
      args: (Operand & { key?: string; parameter?: Parameter })[];
    }
  | { kind: 'unknown'; reason: string };

/** One table on the way to a result. */
export interface Stage {
  readonly path: string;
  /** The kind of node, as the canvas names it. */
  readonly title: string;
  readonly making: Making;
  readonly inputs: readonly Stage[];
  /** Missing at first for a table between two steps of one node, which the run did not keep. */
  table?: AnyTable;
}

export type MakingOf<Kind extends Making['kind']> = Extract<Making, { kind: Kind }>;
