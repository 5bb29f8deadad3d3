// How ports, and messages about them, are put to the user. The source keeps the ports' names.
import type { Model } from './model';
import type { GraphNode } from './node';

/** For names that several operators share, and that do not read well as words. */
const LABELS: Readonly<Record<string, string>> = {
  apexAlt: 'Peak altitude',
  as: 'New name',
  bbox: 'Box',
  fovy: 'Field of view',
  embed: 'Embed data',
  geojson: 'Shapes',
  getBrushingTarget: 'Target position',
  getOffset: 'Offset amount',
  getCoordinates: 'Position',
  op: 'Operation',
  pulse: 'Refresh count',
  skyports: 'Places',
  url: 'Path or URL',
  val: 'Value',
  vec: 'Vector',
  vis: 'Show',
};
const INITIALS = /\b(id|rgba?|sql|url|[xyz]|s2)\b/g;

const wordsOf = (name: string): string =>
  name
    .replace(/^get(?=[A-Z])|(?<=.)(Name|Field)$/, '')
    .replace(/(?<=[a-z\d])[A-Z]|(?<=[A-Z])[A-Z](?=[a-z])/g, ' $&')
    .toLowerCase()
    .replace(INITIALS, (initials) => initials.toUpperCase());

/** `getFillColor` is "Fill color". An input that the user added keeps the name that it was given. */
export function labelOf(node: GraphNode, name: string, side: 'par' | 'out' = 'par'): string {
  const field = (side === 'par' ? node.inputs : node.outputs)[name];
  const isUsers =
    node.record.customInputs?.some((custom) => custom.name === name) ||
    (side === 'out' && node.record.type === 'ContainerOp');
  if (!field || isUsers) return name;
  const label = field.options.label ?? (Object.hasOwn(LABELS, name) ? LABELS[name] : wordsOf(name));
  return label.charAt(0).toUpperCase() + label.slice(1);
}

const IMPERATIVE = /^(Choose|Connect|Give|Name|Set|Type|Write) /;
const QUOTED = /"(\w+)"/g;

/** Puts labels for the inputs that a message names. */
export function withLabels(node: GraphNode, message: string): string {
  // A plain word in quotes may as well be a column, unless it is asked for or expects a value.
  const isSure = (name: string): boolean =>
    /[a-z][A-Z]/.test(name) || IMPERATIVE.test(message) || message.startsWith(`"${name}" expects`);
  return message.replace(QUOTED, (quoted, name: string) =>
    name in node.inputs && isSure(name) ? `"${labelOf(node, name)}"` : quoted,
  );
}

export interface InputRequest {
  readonly input: string;
  readonly text: string;
}

/**
 * What a node asks for, if it stopped only because it is not filled in. That is so when its error
 * tells the user to fill an input that is empty, as in `Choose a column for "xField".`, and when
 * nothing at all is set on it.
 */
export function requestOf(model: Model, path: string | undefined): InputRequest | undefined {
  const node = model.nodes.get(path ?? '');
  if (!node || node.passive) return undefined;
  const { state, error = '' } = node.status.value;
  if (state !== 'error' || node.problem) return undefined;
  const bound = model.boundInputs(node);
  const named = [...error.matchAll(QUOTED)]
    .map(([, name]) => name)
    .find(
      (name) => name in node.inputs && (!bound.includes(name) || node.inputs[name].kind === 'enum'),
    );
  const input =
    bound.length === 0 ? (named ?? Object.keys(node.inputs)[0]) : IMPERATIVE.test(error) && named;
  return input ? { input, text: withLabels(node, error) } : undefined;
}
