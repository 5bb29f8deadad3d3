import { BehaviorSubject } from 'rxjs';
import {
  didYouMean,
  expressionOf,
  isValidName,
  jsonEqual,
  type Graph,
  type Json,
  type NodeRecord,
  type Track,
} from '../document';
import { animatedValue } from './animation/interpolate';
import { BatchedSubject } from './batched-subject';
import { tokenOf } from './cache';
import { findReferences, type Reference } from './code/references';
import { messageOf } from './errors';
import type { Fields, SomeField } from './field';
import { createCustomField, createDeclaredField, ListField } from './fields';
import type { Forward, Operator, OperatorClass } from './operator';
import type { Registry } from './registry';
import { IDLE, type NodeStatus } from './status';

/** What an input holds when no edge feeds it. */
export interface Constant {
  /** Equal for equal values. */
  readonly token: string;
  readonly value?: unknown;
  readonly expression?: string;
  readonly problem?: string;
  readonly references: readonly Reference[];
}

/** One pass of a loop. */
export interface Pass {
  readonly index: number;
  readonly total: number;
  /** What the loop carried out of each earlier pass, as far as it was kept. */
  readonly carried: ReadonlyMap<number, unknown>;
}

/** With no prototype, so that a port named "constructor" is unknown. `Object.create(null)` would make a slow dictionary. */
const noFields = (): Fields => Object.setPrototypeOf({}, null) as Fields;

/** A node of a running graph: its record, its operator and its status. */
export class GraphNode {
  readonly path: string;
  /** Missing when the type is unknown. */
  readonly operatorClass?: OperatorClass;
  readonly operator?: Operator;
  readonly inputs = noFields();
  /** Replaced when a container's ports change. */
  outputs = noFields();
  forwards: ReadonlyMap<string, Forward> = new Map();
  /** Only inputs that are not at their default. */
  readonly constants = new Map<string, Constant>();
  readonly status = new BatchedSubject<NodeStatus>(IDLE);
  /** The display has yet to show its latest change. */
  isTouched = false;
  /** Why the node cannot run, whatever its inputs. */
  readonly problem?: string;
  /** Parts of its record or edges that have no effect. */
  complaints: readonly string[] = [];
  stale?: string;
  tracks: readonly Track[] = [];
  /** The playhead, as far as the node has tracks to follow it. */
  time = 0;

  private readonly overrides = new Map<string, unknown>();
  private inspected?: BehaviorSubject<Pass>;

  constructor(
    public record: NodeRecord,
    registry: Registry,
  ) {
    this.path = record.id;
    try {
      this.operatorClass = registry.require(record.type);
      this.operator = new this.operatorClass(record.id);
      Object.assign(this.inputs, this.operator.inputs);
      Object.assign(this.outputs, this.operator.outputs);
      if (this.operatorClass.customInputs) this.addCustomInputs();
    } catch (error) {
      this.problem = messageOf(error);
    }
    for (const name of Object.keys(record.inputs)) this.readConstant(name);
  }

  /** Whether the node only forwards, and never runs. */
  get passive(): boolean {
    return this.record.bypass === true || this.operatorClass?.passive === true;
  }

  /** For a loop's Begin: the pass that its body shows outside the loop's own run. */
  get inspectedPass(): BehaviorSubject<Pass> {
    return (this.inspected ??= new BehaviorSubject<Pass>({
      index: 0,
      total: 0,
      carried: new Map(),
    }));
  }

  get references(): Reference[] {
    return [...this.constants.values()].flatMap((constant) => constant.references);
  }

  /** Whether `record` can be taken in without making the operator anew. */
  fits(record: NodeRecord, registry: Registry): boolean {
    return (
      record.type === this.record.type &&
      registry.get(record.type) === this.operatorClass &&
      jsonEqual(record.customInputs, this.record.customInputs)
    );
  }

  hasTracks(tracks: readonly Track[]): boolean {
    return tracks.length === this.tracks.length && tracks.every((one) => this.tracks.includes(one));
  }

  tracksOf(input: string): Track[] {
    return this.tracks.filter((track) => track.input === input);
  }

  update(record: NodeRecord, tracks: readonly Track[], time: number): void {
    const [before, oldTracks] = [this.record.inputs, this.tracks];
    [this.record, this.tracks, this.time] = [record, tracks, time];
    const edited = Object.keys({ ...before, ...record.inputs }).filter(
      (name) => !jsonEqual(before[name], record.inputs[name]),
    );
    const keyed = [...oldTracks, ...tracks].filter(
      (track) => !oldTracks.includes(track) || !tracks.includes(track),
    );
    for (const name of new Set([...edited, ...keyed.map(({ input }) => input)])) {
      this.overrides.delete(name);
      this.readConstant(name);
    }
  }

  /** Reads the tracks at another time, which ends their inputs' previews. True if a value changed. */
  seek(time: number): boolean {
    this.time = time;
    let hasChanged = false;
    for (const name of new Set(this.tracks.map(({ input }) => input))) {
      const before = this.constants.get(name);
      this.overrides.delete(name);
      this.readConstant(name);
      hasChanged ||= before !== this.constants.get(name);
    }
    return hasChanged;
  }

  /** What the document gives an input: its tracks at the playhead, or else its saved value. */
  ownValue(name: string): Json | undefined {
    const [saved, tracks] = [this.record.inputs[name], this.tracksOf(name)];
    if (tracks.length === 0 || !this.inputs[name]) return saved;
    return animatedValue(this.inputs[name], saved, tracks, this.time);
  }

  /** @internal */
  get isPreviewed(): boolean {
    return this.overrides.size > 0;
  }

  /** Stands in for the saved value until that changes. `undefined` ends it. */
  override(name: string, value: unknown): void {
    if (value === undefined) this.overrides.delete(name);
    else this.overrides.set(name, value);
    this.readConstant(name);
  }

  /** Shows an input's own value again, after an edge or an expression gave it another. */
  showConstant(name: string): void {
    const field = this.inputs[name];
    const constant = this.constants.get(name);
    const value = constant && 'value' in constant ? constant.value : field.defaultValue;
    if (!Object.is(field.value, value)) field.next(value);
  }

  /** Takes in what depends on the rest of the graph. */
  fitInto(graph: Graph): void {
    this.complain(graph);
    if (!this.operator || !this.operatorClass) return;
    const own = (name: string): Forward => ({ port: { path: this.path, side: 'par', name } });
    const forwards = new Map(Object.entries(this.operator.forwards?.(graph) ?? {}));
    for (const [output, input] of Object.entries(this.operatorClass.mirrors)) {
      forwards.set(output, own(input));
    }
    if (this.record.bypass) {
      for (const [output, field] of Object.entries(this.operator.outputs)) {
        const input = this.bypassSource(output, field, graph);
        if (input)
          forwards.set(output, { ...own(input), first: this.inputs[input] instanceof ListField });
      }
    }
    if (jsonEqual([...forwards], [...this.forwards])) return;
    this.forwards = forwards;
    this.outputs = Object.assign(noFields(), this.operator.outputs);
    for (const [name, { type }] of forwards) {
      if (type !== undefined) this.outputs[name] = createCustomField(type);
    }
  }

  complain(graph: Graph): void {
    if (!this.operator) return;
    const wired = graph.edgesInto(this.path).map(({ to }) => to.name);
    const animated = new Set(this.tracks.map(({ input }) => input));
    const named = [...Object.keys(this.record.inputs), ...wired, ...animated];
    const complaints = [...new Set(named)]
      .filter((name) => !(name in this.inputs))
      .map((name) => `There is no input "${name}".${didYouMean(name, Object.keys(this.inputs))}`);
    for (const name of animated) {
      if (wired.includes(name))
        complaints.push(`"${name}" is connected, so its keyframes have no effect.`);
    }
    if (!jsonEqual(complaints, this.complaints)) this.complaints = complaints;
  }

  private bypassSource(output: string, field: SomeField, graph: Graph): string | undefined {
    if (output in this.inputs) return output;
    const wired = graph.edgesInto(this.path).map(({ to }) => to.name);
    return [...wired, ...Object.keys(this.inputs)].find((name) => {
      const input = this.inputs[name];
      return input && field.accepts(input instanceof ListField ? input.item : input);
    });
  }

  private addCustomInputs(): void {
    for (const input of this.record.customInputs ?? []) {
      const { name } = input;
      if (!isValidName(name) || name in this.inputs || name === '__proto__') {
        throw new Error(
          `"${name}" cannot name an input. Use letters and digits, and a name that is free.`,
        );
      }
      try {
        this.inputs[name] = createDeclaredField(input);
        // It takes a table in the kernel if the operator's own `data` does.
        this.inputs[name].options.deferred = this.inputs.data?.options.deferred;
      } catch (cause) {
        throw new Error(`The default of "${name}" ${messageOf(cause)}`, { cause });
      }
    }
  }

  private readConstant(name: string): void {
    const field = this.inputs[name];
    if (!field) return;
    const overridden = this.overrides.has(name);
    const raw = overridden ? this.overrides.get(name) : this.ownValue(name);
    if (raw === undefined) this.constants.delete(name);
    else {
      // An override may be anything, and large, so it counts by identity.
      const token = typeof raw === 'object' && !overridden ? JSON.stringify(raw) : tokenOf(raw);
      if (token === this.constants.get(name)?.token) return;
      this.constants.set(name, { token, ...interpret(name, field, raw) });
    }
    this.showConstant(name);
  }
}

function interpret(name: string, field: SomeField, raw: unknown): Omit<Constant, 'token'> {
  const expression = expressionOf(raw);
  if (expression !== undefined) {
    return { expression, references: findReferences(expression, 'expression') };
  }
  try {
    const value = field.parse(raw);
    const references: Reference[] = [];
    field.withCode?.(value as Json, (text, language) => {
      references.push(...findReferences(text, language));
      return text;
    });
    return { value, references };
  } catch (error) {
    return { problem: `"${name}" ${messageOf(error)}`, references: [] };
  }
}
