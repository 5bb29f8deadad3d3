// A dashboard of one table: how many rows are selected, its map, and its most telling columns.
import { addEdge, getBaseName, type Graph, type JsonObject, type Port } from '../../document';
import { Model, type Registry } from '../../engine';
import { isKey, telling, type Profile } from '../../scales';
import { correlation, TWINS } from './chart-starter';
import { linkViews } from './link';
import { addChain, addStarter, converting, OUT, toPython, type Step } from './starter';

const MAX_CHARTS = 4;
/** More bars than this cannot be read in a third of the width. */
const MAX_BARS = 30;

/** Times, amounts and categories take turns, so that the charts ask different questions. */
function chartedColumns(profiles: readonly Profile[]): Profile[] {
  const amounts = telling(profiles, 'measure', 'count')
    .slice(0, 3 * MAX_CHARTS)
    .filter((one, at, all) => !all.slice(0, at).some((other) => correlation(one, other) > TWINS));
  const categories = telling(profiles, 'category', 'calendar').filter((one) => !isKey(one));
  const [few, many] = [true, false].map((isFew) =>
    categories.filter(({ distinct }) => distinct <= MAX_BARS === isFew),
  );
  const times = telling(profiles, 'time').slice(0, 1);
  const turns = Array.from({ length: MAX_CHARTS }, (_, at) => [amounts[at], few[at], times[at]]);
  return [...turns.flat().filter(Boolean), ...many.slice(0, 1)].slice(0, MAX_CHARTS);
}

const chartOf = ({ name, role }: Profile, height: number): Step => ({
  name: `by ${name}`,
  type: 'ChartOp',
  inputs: {
    ...(role !== 'category' && role !== 'calendar' && { chartType: 'histogram' }),
    xField: name,
    height,
  },
  takes: 'data',
  gives: 'chart',
});

const shown = (steps: readonly Step[], span: string): Step[] => [
  ...steps,
  { ...OUT, inputs: { span } },
];

export interface Exploring {
  readonly profiles: readonly Profile[];
  readonly map?: readonly Step[];
  /** The Python variable for the selected rows. With none, they stay in the graph. */
  readonly variable?: string;
}

export function addExplore(
  registry: Registry,
  before: Graph,
  source: Port,
  { profiles, map, variable }: Exploring,
): Graph {
  const columns = chartedColumns(profiles);
  if (columns.length === 0 && !map)
    throw new Error('No column has places, numbers, times or categories to explore.');
  // The map shares its row with the first chart. The others fill rows of two or three.
  const inFirstRow = map ? 1 : 0;
  const rest = columns.length - inFirstRow;
  const spanOf = (at: number): string =>
    at < inFirstRow ? 'third' : (['full', 'full', 'half', 'third'][rest] ?? 'half');
  const views = columns.map((column, at) =>
    shown([chartOf(column, at < inFirstRow ? 320 : 190)], spanOf(at)),
  );
  const sized = (step: Step): Step =>
    step.gives === 'vis' ? { ...step, inputs: { ...step.inputs, height: 320 } } : step;
  if (map) views.unshift(shown(map.map(sized), columns.length > 0 ? 'two thirds' : 'full'));

  const whole = addChain(before, source, converting(columns));
  const inputs: JsonObject = { label: `rows of ${getBaseName(source.path)}` };
  const count: Step = { name: 'count', type: 'BigNumberOp', inputs, takes: 'data', gives: 'chart' };
  const counted = addChain(whole.graph, whole.end, [count, OUT]);
  const model = new Model(registry);
  model.update(views.reduce((graph, steps) => addStarter(graph, whole.end, steps), counted.graph));
  const added = [...model.nodes.keys()].filter((path) => !before.nodes.has(path));
  const linked = linkViews(model, new Set(added));
  const selected: Port = { path: linked.path, side: 'out', name: 'data' };
  const [path] = counted.paths;
  const graph = [
    { from: selected, to: { path, side: 'par', name: 'data' } as const },
    { from: whole.end, to: { path, side: 'par', name: 'total' } as const },
  ].reduce((edited, edge) => addEdge(edited, edge), linked.graph);
  return variable ? addStarter(graph, selected, [toPython(variable)]) : graph;
}
