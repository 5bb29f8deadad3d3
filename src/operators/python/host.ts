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

/** What `graphcell/_pushdown/source.py` says of an object that it keeps. */
export interface Description {
  readonly handle: string;
  readonly engine: string;
  readonly isLazy: boolean;
  readonly numRows: number | null;
}

export interface Reading {
  /** Equal for equal contents. */
  readonly digest: string;
  readonly notes: readonly string[];
  /** Its Python class and the bases of that, such as `polars.LazyFrame`. */
  readonly classes?: readonly string[];
  /** Missing when the digest is the one already known. */
  readonly parcel?: Parcel;
  /** What the kernel keeps of a table that it sent whole. */
  readonly twin?: Description | null;
}

/** What a node says when it asks for a value that the kernel may keep for it. */
export type Terms = {
  readonly owner: string;
  /** The handle that the node still uses. The kernel lets go of its others. */
  readonly held: string | null;
  /** The digest of what the node has. */
  readonly known: string | null;
  readonly runOn: string;
  readonly limit: number;
  readonly maxRows: number;
};

export interface ReadOptions extends Partial<Terms> {
  /** From then on it hears of changes to this name, in place of any it followed before. */
  readonly follower?: Follower;
  /** The value is then the function's signature. */
  readonly isFunction?: boolean;
  /** The follower keeps what it has, unless its cell is being run or a cell above has changed that. */
  readonly mayKeep?: boolean;
}

/** A call of a function gives a reading, or else a `failure`. */
export interface Called extends Reading {
  readonly prints: readonly string[];
  readonly warnings: readonly string[];
  readonly failure?: string;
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
  listFunctions(): Promise<string[]>;
  read(name: string, options: ReadOptions, transfer: Transfer): Promise<Reading>;
  unfollow(follower: Follower): void;
  /** Runs a plan or SQL, or opens Parquet. Aborting the transfer stops the engine. */
  query(
    type: 'query' | 'count' | 'sql' | 'scan',
    request: JsonObject,
    transfer: Transfer,
  ): Promise<Reading & { count?: number }>;
  /** Calls a function that was read. `bytes` hold the arguments that are not in the kernel. */
  call(request: JsonObject, bytes: Uint8Array, transfer: Transfer): Promise<Called>;
  /** Has the kernel's libraries work on bytes, such as a file that the browser cannot read. */
  convert(request: JsonObject, bytes: Uint8Array, transfer: Transfer): Promise<Uint8Array>;
  /** Lets go of a table that the kernel kept, or, given an `owner`, of all that it kept for a node. */
  release(handle: string): void;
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
