import {
  addNodes,
  getParentPath,
  nodeId,
  toName,
  type Graph,
  type JsonObject,
  type Port,
} from '../../document';
import { profilesOf, type Profile } from '../../scales';
import type { Table } from '../../table';
import { chartStep } from './chart-starter';
import { mapSteps } from './map-starter';

export type Starter = 'map' | 'chart' | 'table';

/** One node of a chain: what it is, the input that takes the previous node, and the output that feeds the next. */
export type Step = {
  name: string;
  type: string;
  inputs?: JsonObject;
  takes: string;
  gives: string;
};

export const OUT: Step = { name: 'out', type: 'OutOp', takes: 'vis', gives: '' };

export const toPython = (name: string): Step => ({
  name,
  type: 'ToPythonOp',
  inputs: { name },
  takes: 'data',
  gives: '',
});

/** The step that reads those of these columns that are times held as text, if any are. */
export function converting(profiles: readonly Profile[]): Step[] {
  const changes = profiles
    .filter(({ role, column }) => role === 'time' && /^(text|category)$/.test(column.kind))
    .map(({ name, column }) => ({
      column: name,
      type: column.values().some((text) => String(text).includes(':')) ? 'timestamp' : 'date',
    }));
  const step = { name: 'dates', type: 'ColumnsOp', takes: 'data', gives: 'data' };
  return changes.length > 0 ? [{ ...step, inputs: { changes } }] : [];
}

/**
 * The nodes that each starter adds after a table. One that the table does not suit is missing.
 * The columns in `made` are shown before others.
 */
export async function startersFor(
  table: Table,
  numRows = table.numRows,
  made: readonly string[] = [],
): Promise<Partial<Record<Starter, Step[]>>> {
  const profiles = profilesOf(table, made);
  const [map, chart] = [await mapSteps(table, profiles, numRows), chartStep(profiles)];
  return {
    ...(map && { map: [...map, OUT] }),
    ...(chart && {
      chart: [
        ...converting(profiles.filter(({ name }) => name === chart.inputs?.xField)),
        chart,
        OUT,
      ],
    }),
    table: [OUT],
  };
}

/** Wires some nodes, one after another, to a port that gives the table. `end` is the last one's output. */
export function addChain(
  graph: Graph,
  source: Port,
  steps: readonly Step[],
): { graph: Graph; end: Port; paths: string[] } {
  const chain = { graph, end: source, paths: [] as string[] };
  for (const { name, type, inputs, takes, gives } of steps) {
    const id = nodeId(toName(name), getParentPath(source.path), chain.graph.nodes);
    const edge = { from: chain.end, to: { path: id, side: 'par' as const, name: takes } };
    chain.graph = addNodes(chain.graph, [{ id, type, inputs }], [edge]);
    chain.end = { path: id, side: 'out', name: gives };
    chain.paths.push(id);
  }
  return chain;
}

export const addStarter = (graph: Graph, source: Port, steps: readonly Step[]): Graph =>
  addChain(graph, source, steps).graph;
