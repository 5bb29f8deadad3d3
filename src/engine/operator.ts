import type { BehaviorSubject } from 'rxjs';
import type { CustomInput, Graph, Json, NodeRecord, Port } from '../document';
import type { AnyTable } from '../table/deferred';
import type { Step } from '../table/steps';
import type { Clock } from './animation';
import type { Reference } from './code/references';
import type { NodeError } from './errors';
import type { Fields } from './field';
import type { Hosts } from './hosts';
import type { Registry } from './registry';
import type { Runtime } from './runtime';

export type PortReference = Pick<Reference, 'path' | 'side' | 'name'> & {
  keys?: readonly string[];
};

/** What an operator can use while it runs. */
export interface RunContext {
  readonly path: string;
  /** Aborted when the run is superseded or cancelled. Its result is then ignored. */
  readonly signal: AbortSignal;
  /** @internal */
  readonly hosts: Hosts;
  /** @internal */
  readonly registry: Registry;
  /** The playhead. `context.watch(context.clock.time)` makes the node run on every frame. */
  readonly clock: Clock;
  /** @internal */
  setting<T>(name: string, fallback: T): T;
  /** Something that the user should check. The node still succeeds. */
  warn(text: string): void;
  /** Something that the user may like to know, such as what was detected or converted. */
  note(text: string): void;
  /** Shows on the node where its work is done. @internal */
  ranOn(place: 'browser' | 'kernel'): void;
  /** Says how a table was made, so that it can be given as code. @internal */
  recordStep(step: Step, tables: readonly AnyTable[], result: AnyTable): void;
  log(...values: unknown[]): void;
  /** `share` is from 0 to 1, or `undefined` when the total is unknown. */
  progress(share: number | undefined, text?: string): void;
  /** The paths of the nodes that feed an input, in edge order. */
  sourcesOf(input: string): readonly string[];
  /** @internal */
  sourcePortsOf(input: string): readonly Port[];
  /** Every node that this one depends on. @internal */
  upstream(): NodeRecord[];
  /** The values that reach this node, and those that they were made from, the nearest first. @internal */
  upstreamValues(): unknown[];
  /**
   * The value of another node's port; this node then follows it. Throws `MissingReference`. It
   * also throws when a computed path needs a node that has not run: the run is then repeated.
   * @internal
   */
  resolve(reference: PortReference): unknown;
  /** The current value of something outside the graph. The node runs again when that changes. */
  watch<T>(source: BehaviorSubject<T>): T;
  /**
   * Saves a value in one of this node's own inputs once this run has ended, with no undo step. The
   * node then runs again with it. False if the graph cannot be written to.
   * @internal
   */
  save(input: string, value: Json): boolean;
  /** The inputs that the node's record declares. @internal */
  readonly customInputs: readonly CustomInput[];
  /** Whether an input has an edge or a value, and is not just at its default. @internal */
  isSet(input: string): boolean;
  /**
   * Replaces `customInputs`, with no undo step. That makes the node anew, and aborts this run,
   * unless the graph cannot be written to. Call it only after an `await`.
   * @internal
   */
  declare(inputs: readonly CustomInput[]): void;
  /** Which pass it is of each loop around the node, from the outermost. @internal */
  readonly passes: readonly number[];
  /** For a function that this node gave out and that fails later: blames this node. Throw the result. @internal */
  blame(error: unknown): NodeError;
}

/** An output that repeats an input, of this node or another, and so needs no run. */
export interface Forward {
  readonly port: Port;
  /** The type of a port that the operator does not declare itself. */
  readonly type?: string;
  /** Takes the first item of a list input. */
  readonly first?: boolean;
}

/** The graph that runs an operator. */
export interface OperatorOwner {
  /** @internal */
  readonly runtime: Runtime;
  invalidate(): void;
  setStale(text: string | undefined): void;
}

interface Declarations {
  createInputs(): Fields;
  createOutputs(): Fields;
}

/** A kind of node. Extend it as `class SliceOp extends Operator<SliceOp>`. */
export abstract class Operator<Self extends Declarations = Declarations> {
  static displayName = 'Operator';
  static description = '';
  static category = 'Custom';
  /** Further words that find the operator in a search. */
  static keywords: readonly string[] = [];
  /** A sink has an effect outside the graph, so it always runs. Other nodes run when needed. */
  static sink = false;
  /** For a sink that only shows its input. Other sinks sit out the frames of an animation. */
  static followsFrames = false;
  /** False when the result depends on the outside world. Running the cell then runs it again. */
  static cacheable = true;
  /** Whether the user may declare further inputs. They reach `execute` beside the others. */
  static customInputs = false;
  /** Outputs that repeat an input (output name to input name), without waiting for the others. @internal */
  static mirrors: Readonly<Record<string, string>> = {};
  /** All outputs are mirrors or forwards, and `execute` is never called. @internal */
  static passive = false;
  /** For a node that is just a value: the input that holds it, which `.par.value` then reads. @internal */
  static constant?: string;
  /** @internal */
  static loopRole?: 'begin' | 'end' | 'meta';

  readonly inputs: ReturnType<Self['createInputs']>;
  readonly outputs: ReturnType<Self['createOutputs']>;
  /** Lasts between runs, for as long as the node is in the graph. */
  readonly state: Record<string, unknown> = {};
  /** @internal */
  owner?: OperatorOwner;

  /** Must have no effects: opening a notebook constructs operators, and must run nothing. */
  constructor(readonly id = '/node') {
    this.inputs = this.createInputs() as typeof this.inputs;
    this.outputs = this.createOutputs() as typeof this.outputs;
  }

  /** All ports by name. An input hides an output of the same name. */
  get fields(): Omit<typeof this.outputs, keyof typeof this.inputs> & typeof this.inputs {
    return { ...this.outputs, ...this.inputs };
  }

  abstract createInputs(): Fields;
  abstract createOutputs(): Fields;

  /** Gives the outputs, or a promise of them. It must not change its inputs. */
  abstract execute(inputs: never, context: RunContext): unknown;

  /** Which edges of each lazy input are needed, given the other inputs. `counts` are edge counts. @internal */
  select?(inputs: never, counts: Record<string, number>): Record<string, readonly number[]>;

  /** Outputs that follow from the graph around the node, as a container's do. @internal */
  forwards?(graph: Graph): Record<string, Forward>;

  /** The inputs to save anew when a node that feeds this one is renamed, for text that goes by its name. @internal */
  renameSource?(saved: NodeRecord['inputs'], from: string, to: string): Record<string, Json>;

  /** Releases what the node holds, when it leaves the graph. */
  dispose(): void {}

  /** Asks for another run, because something outside the graph changed. */
  invalidate(): void {
    this.owner?.invalidate();
  }

  /** Says that the result is out of date, and offers a refresh. The next run clears it. */
  setStale(text: string | undefined): void {
    this.owner?.setStale(text);
  }
}

export type OperatorClass = (new (id?: string) => Operator) & Omit<typeof Operator, 'prototype'>;
