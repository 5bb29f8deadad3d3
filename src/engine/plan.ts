import { getParentPath, printPort, ROOT, type Edge, type Port } from '../document';
import type { Evaluation } from './evaluation';
import { ListField } from './fields';
import type { Model, Vertex } from './model';
import type { Constant, GraphNode } from './node';
import type { Scope } from './scope';

/** One value of another evaluation's result. */
export interface Link {
  readonly task: Evaluation;
  readonly key: string;
  readonly edge?: Edge;
  /** For an edge: the port that its value really comes from. Operators may go by its name. */
  readonly origin?: Port;
}

/** Where one input gets its value: from a constant, or else from links. */
export interface Binding {
  readonly name: string;
  readonly constant?: Constant;
  readonly links: readonly Link[];
  /** The link is to the input's own expression, whose result is already parsed. */
  readonly computed?: boolean;
  readonly lazy?: boolean;
}

/** How an evaluation is wired. It holds until the graph changes. */
export interface Plan {
  readonly problem?: string;
  readonly bindings: readonly Binding[];
  /** By handle. A reference to something that does not exist has a sentence that says so. */
  readonly references: ReadonlyMap<string, Link | string>;
  /** The links that must settle before anything else is decided. */
  readonly needed: readonly Link[];
  readonly hasLazyInputs: boolean;
  /** Equal, item by item, for plans that mean the same. */
  readonly signature: readonly unknown[];
}

export function makePlan(scope: Scope, { node, input }: Vertex): Plan {
  const { model } = scope.engine;
  const bindings: Binding[] = [];
  const ports: Port[] = [];
  let problem = input === undefined ? (node.problem ?? strayProblem(model, node)) : undefined;

  if (input === undefined && node.passive) {
    for (const { port } of node.forwards.values()) ports.push(port);
  } else {
    for (const name of input === undefined ? model.boundInputs(node) : [input]) {
      const edges = model.edgesInto(node, name);
      const constant = edges.length === 0 ? node.constants.get(name) : undefined;
      const { lazy, feedback } = node.inputs[name].options;
      const isLazy = input === undefined && (lazy || feedback);
      const isComputed = constant?.expression !== undefined;
      if (isComputed && input === undefined) {
        const links = [{ task: scope.task({ node, input: name }), key: 'value' }];
        if (!isLazy) bindings.push({ name, links, computed: true });
        continue;
      }
      if (isComputed || input === undefined) ports.push(...model.referencedPorts(node, name));
      const links: Link[] = [];
      for (const edge of edges) {
        const link = edgeProblem(model, node, edge) ?? scope.link(edge.from);
        if (typeof link === 'string') problem ??= `"${name}" is not connected properly. ${link}`;
        else links.push({ ...link, edge, origin: model.origin(edge.from) });
      }
      problem ??= constant?.problem;
      bindings.push({ name, constant, links, lazy: isLazy && !constant });
    }
  }

  const references = new Map(ports.map((port) => [printPort(port), scope.link(port, node.path)]));
  const referenced = [...references.values()].filter((link) => typeof link !== 'string');
  const signature = [
    problem,
    node.record.frozen,
    node.passive,
    node.operatorClass?.loopRole && scope.engine.loops.signatureOf(node),
    ...bindings.flatMap(({ name, constant, links }) => [
      name,
      constant?.token,
      ...links.flatMap(signLink),
    ]),
    ...[...references].flatMap(([handle, link]) => [handle, ...signLink(link)]),
  ];
  return {
    problem,
    bindings,
    references,
    needed: [...bindings.flatMap(({ lazy, links }) => (lazy ? [] : links)), ...referenced],
    hasLazyInputs: bindings.some(({ lazy }) => lazy),
    signature,
  };
}

export function valueOf({ task, key }: Link): unknown {
  return task.outcome?.values?.[key];
}

export function signLink(link: Link | string): unknown[] {
  return typeof link === 'string'
    ? [link]
    : [link.task, link.key, link.origin?.path, link.origin?.name];
}

export function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (!Object.is(a[index], b[index])) return false;
  return true;
}

/** Why an edge's two ports do not fit, if both exist and they do not. */
export function edgeProblem(
  model: Model,
  target: GraphNode,
  { from, to }: Edge,
): string | undefined {
  const source = model.nodes.get(from.path);
  const name = source && model.portName(source, from.side, from.name);
  if (!source || name === undefined) return undefined;
  const given = (from.side === 'out' ? source.outputs : source.inputs)[name];
  const wanted = target.inputs[to.name];
  if (wanted.accepts(given)) return undefined;
  const gives =
    given instanceof ListField ? 'a list' : given.kind === 'table' ? 'a table' : given.expected;
  return `${printPort(to)} expects ${wanted.expected}, but ${printPort(from)} gives ${gives}.`;
}

function strayProblem(model: Model, node: GraphNode): string | undefined {
  const parent = getParentPath(node.path);
  if (parent === ROOT || model.nodes.has(parent)) return undefined;
  return `Its container ${parent} does not exist. Add it, or move this node out.`;
}
