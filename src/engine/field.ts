import type { Unsubscribable } from 'rxjs';
import type { z } from 'zod';
import type { DeferredTable } from '../table/deferred';
import type { Json, JsonObject } from '../document';
import type { CodeLanguage } from './fields';
import { BatchedSubject } from './batched-subject';
import { describe } from './errors';

export interface FieldOptions {
  description?: string;
  /** What the editor calls the port, where its name does not read well as words. */
  label?: string;
  /** The heading that the input is listed under in the inspector. */
  group?: string;
  /** Whether the node shows this input even when it is unchanged. By default the first few do. */
  primary?: boolean;
  /** Whether the input matters, given the node's saved inputs. It is shown only then. @internal */
  isUsed?(inputs: Readonly<JsonObject>): boolean;
  /** The input also takes nothing, and the operator then gets `undefined`. */
  optional?: boolean;
  /** The input also takes an accessor: a function of one row. */
  accessor?: boolean;
  /** The input is evaluated only if the operator's `select` asks for it. @internal */
  lazy?: boolean;
  /** The input takes a table whose rows are still in the kernel. Any other gets all its rows first. @internal */
  deferred?: boolean | ((table: DeferredTable) => boolean);
  /** The input carries a value to a loop's next pass, so an edge into it closes no cycle. @internal */
  feedback?: boolean;
  /** The name of a registered field editor to use in place of the one for this kind. */
  editor?: string;
}

/** The graph that a field's operator belongs to. */
export interface FieldOwner {
  setValue(field: SomeField, value: unknown): void;
  connect(source: SomeField, target: SomeField): Unsubscribable;
}

// Subjects are invariant in their value, so only `any` covers every field.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type SomeField = Field<any>;
export type Fields = Record<string, SomeField>;

/** The plain values of a record of fields, as `execute` takes and gives them. */
export type ExtractProps<F extends Fields> = { [Name in keyof F]: F[Name]['defaultValue'] };

/** Kinds whose values are known only at run time, so that they connect to anything. */
const OPEN_KINDS = ['any', 'data'];

/** A typed port: a subject that holds the port's latest value. */
export abstract class Field<
  T,
  Options extends FieldOptions = FieldOptions,
> extends BatchedSubject<T> {
  /** Decides what connects, the port's colour and its editor. */
  abstract readonly kind: string;
  /** Completes "expects …" in errors. */
  abstract readonly expected: string;
  /** Further kinds of output that fit this input. */
  protected readonly alsoAccepts: readonly string[] = [];
  /** @internal */
  owner?: FieldOwner;

  private createdSchema?: z.ZodType;

  constructor(
    readonly defaultValue: T,
    readonly options: Options = {} as Options,
  ) {
    super(defaultValue);
  }

  /** Called once, on first use. The schema may convert, as from rows to a table. */
  protected abstract createSchema(): z.ZodType;

  get schema(): z.ZodType {
    return (this.createdSchema ??= this.createSchema());
  }

  /** Checks and converts a value. The error's message completes a sentence about the input. */
  parse(value: unknown): T {
    if (this.options.optional && (value === null || value === undefined)) return undefined as T;
    if (this.options.accessor && typeof value === 'function') return value as T;
    const result = this.schema.safeParse(value);
    if (result.success) return result.data as T;
    const [{ path, message }] = result.error.issues;
    if (path.length > 0)
      throw new Error(`expects ${this.expected}. At ${path.join('.')}: ${message}.`);
    throw new Error(`expects ${this.expected}, but got ${describe(value)}.`);
  }

  /** Checks what an operator gave for this output. An output may be missing, or an accessor. @internal */
  checkOutput(value: unknown): void {
    if (value !== null && value !== undefined && typeof value !== 'function') this.parse(value);
  }

  /** A value of this field, with each piece of code in it passed through `change`. @internal */
  withCode?(value: Json, change: (text: string, language: CodeLanguage) => string): Json;

  /** Whether an edge from the output `source` fits this input. */
  accepts(source: SomeField): boolean {
    return (
      source.kind === this.kind ||
      OPEN_KINDS.includes(source.kind) ||
      OPEN_KINDS.includes(this.kind) ||
      this.alsoAccepts.includes(source.kind) ||
      (source.kind === 'function' && this.options.accessor === true)
    );
  }

  /** Validates a value and makes it current. In a running graph, what depends on it runs again. */
  setValue(value: unknown): void {
    let parsed: T;
    try {
      parsed = this.parse(value);
    } catch (cause) {
      throw new Error(`This field ${(cause as Error).message}`, { cause });
    }
    if (this.owner) this.owner.setValue(this, value);
    else this.next(parsed);
  }

  /** Sends this field's values to the input `target` until the result is unsubscribed. */
  addConnection(target: SomeField): Unsubscribable {
    if (this.owner !== target.owner) throw new Error('Both fields must be in the same graph.');
    if (this.owner) return this.owner.connect(this, target);
    if (!target.accepts(this))
      throw new Error(`The input expects ${target.expected}, not ${this.kind}.`);
    return this.subscribe((value) => target.setValue(value));
  }
}
