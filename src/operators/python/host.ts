import type { JsonObject } from '../../document';
import type { RunContext } from '../../engine';
import { Unavailable } from '../saved';

/** There is no Python to talk to. A graph that needs none runs all the same. */
export class NoKernel extends Unavailable {}

export interface KernelVariable {
  readonly name: string;
  /** The Python class. */
  readonly type: string;
  readonly isTable: boolean;
  /** Such as "1,707 × 12", when that is known without a query. */
  readonly size: string;
}

/** A value as it crosses: Arrow IPC, tagged JSON, a PNG, or what stands for a table in the kernel. */
export interface Parcel {
  readonly kind: 'table' | 'value' | 'image' | 'deferred';
  readonly bytes: Uint8Array;
}

export interface Reading {
  /** Equal for equal contents. */
  readonly digest: string;
  readonly notes: readonly string[];
  /** Its Python class and the bases of that, such as `polars.LazyFrame`. */
  readonly classes?: readonly string[];
  /** Missing when the digest is the one already known. */
  readonly parcel?: Parcel;
}

/** A node that reads or sets a variable, and hears when that changes. */
export interface Follower {
  invalidate(): void;
  setStale(text: string | undefined): void;
}

export type Transfer = Pick<RunContext, 'signal' | 'progress'>;

/** The kernel's variables, as one graph cell sees them. */
export interface KernelHost {
  listVariables(): Promise<KernelVariable[]>;
  /** From then on `follower` hears of changes to this name, in place of any it followed before. */
  read(
    name: string,
    options: { follower: Follower; known?: string; runOn: string; limit: number; maxRows: number },
    transfer: Transfer,
  ): Promise<Reading>;
  unfollow(follower: Follower): void;
  /** Runs a plan or SQL. Aborting the transfer stops the engine. */
  query(
    type: 'query' | 'count' | 'sql',
    request: JsonObject,
    transfer: Transfer,
  ): Promise<{ parcel?: Parcel; count?: number }>;
  /** Has the kernel's libraries work on bytes, such as a file that the browser cannot read. */
  convert(request: JsonObject, bytes: Uint8Array, transfer: Transfer): Promise<Uint8Array>;
  /** Lets go of an object that the kernel kept for plans. */
  release(handle: string | undefined): void;
  /** During the cell's run the value waits for the cell; otherwise it is set once changes have settled. */
  write(
    name: string,
    options: { follower: Follower; as: string },
    pack: () => Promise<Parcel>,
    transfer: Transfer,
  ): Promise<void>;
}

declare module '../../engine/hosts' {
  interface Hosts {
    kernel?: KernelHost;
    /** Draws a map or a chart as a PNG in base64. Gives `undefined` for any other value. */
    pictureOf?: (value: unknown) => Promise<string | undefined>;
  }
}
