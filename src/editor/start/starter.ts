import {
  addNodes,
  nodeId,
  ROOT,
  type Graph,
  type JsonObject,
  type NewNode,
  type Port,
} from '../../document';
import { profilesOf } from '../../scales';
import type { Table } from '../../table';
import { chartSteps } from './chart-starter';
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

/** The nodes that each starter adds after the table's source. One that the table does not suit is missing. */
export async function startersFor(
  table: Table,
  numRows = table.numRows,
): Promise<Partial<Record<Starter, Step[]>>> {
  const profiles = profilesOf(table);
  const out: Step = { name: 'out', type: 'OutOp', takes: 'vis', gives: '' };
  const [map, chart] = [await mapSteps(table, profiles, numRows), chartSteps(profiles)];
  return {
    ...(map && { map: [...map, out] }),
    ...(chart && { chart: [...chart, out] }),
    table: [out],
  };
}

/** Wires a starter's nodes, one after another, to a port that gives the table. */
export function addStarter(graph: Graph, source: Port, steps: readonly Step[]): Graph {
  let from = source;
  return steps.reduce((built, { name, type, inputs, takes, gives }) => {
    const node: NewNode = { id: nodeId(name, ROOT, built.nodes), type, inputs };
    const edge = { from, to: { path: node.id, side: 'par' as const, name: takes } };
    from = { path: node.id, side: 'out', name: gives };
    return addNodes(built, [node], [edge]);
  }, graph);
}
