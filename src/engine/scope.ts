import { BehaviorSubject } from 'rxjs';
import type { Port } from '../document';
import type { Engine } from './engine';
import { Evaluation } from './evaluation';
import type { Loop } from './loop-structure';
import { vertexKey, type Vertex } from './model';
import type { GraphNode, Pass } from './node';
import type { Link } from './plan';

const NO_TASKS: readonly Evaluation[] = [];

/**
 * A set of evaluations, made on demand. The graph has one; each loop has another for its body,
 * which borrows whatever does not depend on the loop from the scope around it.
 */
export class Scope {
  private readonly ofNodes = new Map<GraphNode, Evaluation>();
  private readonly ofInputs = new Map<GraphNode, Map<string, Evaluation>>();

  constructor(
    readonly engine: Engine,
    readonly body?: {
      readonly loop: Loop;
      /** The evaluation of the loop's End. */
      readonly owner: Evaluation;
      readonly pass: BehaviorSubject<Pass>;
    },
  ) {}

  static forLoop(loop: Loop, owner: Evaluation): Scope {
    const pass = new BehaviorSubject<Pass>({ index: 0, total: 0, carried: new Map() });
    return new Scope(owner.scope.engine, { loop, owner, pass });
  }

  task(vertex: Vertex): Evaluation {
    if (this.body && !this.body.loop.members.has(vertexKey(vertex))) {
      return this.body.owner.scope.task(vertex);
    }
    const existing = this.existing(vertex);
    if (existing) return existing;
    const { node, input } = vertex;
    const task = new Evaluation(this, node, input);
    if (input === undefined) this.ofNodes.set(node, task);
    else this.ofInputs.set(node, (this.ofInputs.get(node) ?? new Map()).set(input, task));
    return task;
  }

  /** The evaluation of a vertex, if anything has asked for it. */
  existing({ node, input }: Vertex): Evaluation | undefined {
    return input === undefined ? this.ofNodes.get(node) : this.ofInputs.get(node)?.get(input);
  }

  link(port: Port, asker?: string): Link | string {
    const location = this.engine.model.locate(port, asker);
    return typeof location === 'string'
      ? location
      : { task: this.task(location), key: location.key };
  }

  /** This scope's own evaluations: of one node, or all. */
  tasks(node?: GraphNode): Evaluation[] {
    if (!node) {
      const ofInputs = [...this.ofInputs.values()].flatMap((tasks) => [...tasks.values()]);
      return [...this.ofNodes.values(), ...ofInputs];
    }
    const own = this.ofNodes.get(node);
    return [...(own ? [own] : []), ...this.inputTasks(node)];
  }

  /** The evaluations of a node's inputs alone, as for an expression or a reference. */
  inputTasks(node: GraphNode): readonly Evaluation[] {
    const tasks = this.ofInputs.get(node);
    return tasks ? [...tasks.values()] : NO_TASKS;
  }

  /** The pass that a loop's Begin is in, as seen from this scope. */
  passOf(begin: GraphNode): BehaviorSubject<Pass> {
    if (!this.body) return begin.inspectedPass;
    return this.body.loop.begin === begin ? this.body.pass : this.body.owner.scope.passOf(begin);
  }

  remove(node: GraphNode): void {
    const tasks = this.tasks(node);
    this.ofNodes.delete(node);
    this.ofInputs.delete(node);
    for (const task of tasks) task.dispose();
    if (tasks.length > 0) this.body?.owner.force();
  }

  dispose(): void {
    const tasks = this.tasks();
    this.ofNodes.clear();
    this.ofInputs.clear();
    for (const task of tasks) task.dispose();
    this.engine.loops.scopes.delete(this);
  }
}
