import { isJsonObject, nestingDepth, type Json, type JsonObject } from './json';
import { LIMITS } from './limits';
import { isAbsolutePath, parsePort, printPort, segmentsOf, type Port } from './paths';
import { readTimeline, readTrack, type Timeline, type Track } from './timeline';

/** An input that is declared on a Code node, a Python Function or a container. */
export type CustomInput = {
  name: string;
  type: string;
  default?: Json;
  /** For a number. */
  step?: number;
  /** Makes text a choice between these. */
  options?: string[];
  /** It was made from a function's signature, and changes with that. */
  auto?: boolean;
};

/** An input that is pinned beneath the graph. The rest refines how it shows there. */
export type Control = {
  input: string;
  label?: string;
  min?: number;
  max?: number;
  step?: number;
  /** Makes it a choice between these values. */
  options?: Json[];
};

export interface NodeRecord {
  readonly id: string;
  readonly type: string;
  readonly inputs: Readonly<JsonObject>;
  readonly customInputs?: readonly CustomInput[];
  readonly controls?: readonly Control[];
  /** The node does not run: its outputs repeat its matching inputs. */
  readonly bypass?: boolean;
  /** The node keeps its first result. */
  readonly frozen?: boolean;
}

export interface Edge {
  readonly from: Port;
  readonly to: Port;
}

/** One line of the source. With no record it is blank or not understood. */
export interface Line {
  readonly text: string;
  readonly node?: NodeRecord;
  readonly edge?: Edge;
  readonly track?: Track;
  readonly timeline?: Timeline;
  readonly problem?: string;
  /** It is no record of any version, so the graph may lack what its author meant. */
  readonly isUnreadable?: boolean;
}

const NODE_KEYS = ['id', 'type', 'inputs', 'customInputs', 'controls', 'bypass', 'frozen'];
const EDGE_KEYS = ['from', 'to'];
const TRACK_KEYS = ['track', 'keyframes'];

export function hasRecord({ node, edge, track, timeline }: Line): boolean {
  return (node ?? edge ?? track ?? timeline) !== undefined;
}

export function edgeKey({ from, to }: Edge): string {
  return `${printPort(from)}->${printPort(to)}`;
}

/** The text of `{"$expr": …}`, which stands for a computed input. */
export function expressionOf(value: unknown): string | undefined {
  return isJsonObject(value) && typeof value.$expr === 'string' ? value.$expr : undefined;
}

/** The sign of a line that git or nbdime put around a conflict. */
export const conflictMarkOf = (text: string): string | undefined =>
  /^([<|=>])\1{6,}(\s|$)/.exec(text)?.[1];

export function parseLine(text: string): Line {
  if (text.trim() === '') return { text };
  if (conflictMarkOf(text))
    return { text, problem: 'It marks a merge conflict.', isUnreadable: true };
  try {
    if (text.length > LIMITS.valueDepth && nestingDepth(text) > LIMITS.valueDepth) {
      throw new Error(`It nests deeper than ${LIMITS.valueDepth} levels.`);
    }
    const record = parseObject(text);
    if ('id' in record) return { text, node: readNode(record), ...unknownKeys(record, NODE_KEYS) };
    if ('from' in record)
      return { text, edge: readEdge(record), ...unknownKeys(record, EDGE_KEYS) };
    if ('track' in record)
      return { text, track: readTrack(record), ...unknownKeys(record, TRACK_KEYS) };
    if ('timeline' in record) {
      const timeline = readTimeline(record);
      const inner = unknownKeys(record.timeline as JsonObject, Object.keys(timeline));
      return { text, timeline, ...inner, ...unknownKeys(record, ['timeline']) };
    }
    return {
      text,
      problem: 'It is neither a node ("id", "type") nor an edge ("from", "to") nor a "track".',
      // With none of our keys it may be a record of a later version.
      isUnreadable: [...NODE_KEYS, ...EDGE_KEYS, ...TRACK_KEYS].some((key) => key in record),
    };
  } catch (error) {
    return { text, problem: (error as Error).message, isUnreadable: true };
  }
}

function parseObject(text: string): JsonObject {
  let record: unknown;
  try {
    record = JSON.parse(text);
  } catch (cause) {
    const reason = (cause as Error).message.replace(/(, (\.\.\.)?"[^]*)? is not valid JSON$/, '');
    throw new Error(`It is not valid JSON: ${reason}.`, { cause });
  }
  if (!isJsonObject(record)) throw new Error('It is not a JSON object.');
  return record;
}

function unknownKeys(record: JsonObject, known: string[]): { problem?: string } {
  const keys = Object.keys(record).filter((key) => !known.includes(key));
  if (keys.length === 0) return {};
  return { problem: `Unknown key ${keys.map((key) => `"${key}"`).join(', ')} has no effect.` };
}

function readNode(record: JsonObject): NodeRecord {
  const { id, type, inputs = {}, customInputs, controls, bypass, frozen } = record;
  if (typeof id !== 'string' || !isAbsolutePath(id)) {
    throw new Error('"id" must be a path such as "/filter".');
  }
  if (segmentsOf(id).length - 1 > LIMITS.containerDepth) {
    throw new Error(`Containers nest at most ${LIMITS.containerDepth} deep.`);
  }
  if (typeof type !== 'string') throw new Error('"type" must name an operator, as "FilterOp".');
  if (!isJsonObject(inputs)) throw new Error('"inputs" must be an object.');
  return {
    id,
    type,
    inputs,
    ...(customInputs !== undefined && { customInputs: readCustomInputs(customInputs) }),
    ...(controls !== undefined && { controls: readControls(controls) }),
    ...(bypass === true && { bypass }),
    ...(frozen === true && { frozen }),
  };
}

function readCustomInputs(value: Json): CustomInput[] {
  const isInput = (item: Json): item is CustomInput =>
    isJsonObject(item) && typeof item.name === 'string' && typeof item.type === 'string';
  if (Array.isArray(value) && value.every(isInput)) return value;
  throw new Error('"customInputs" must be a list such as [{"name":"limit","type":"number"}].');
}

function readControls(value: Json): Control[] {
  const isControl = (item: Json): item is Control =>
    isJsonObject(item) &&
    typeof item.input === 'string' &&
    typeof (item.label ?? '') === 'string' &&
    [item.min, item.max, item.step].every((number) => typeof (number ?? 0) === 'number') &&
    Array.isArray(item.options ?? []);
  if (Array.isArray(value) && value.every(isControl)) return value;
  throw new Error('"controls" must be a list such as [{"input":"val","min":0,"max":10}].');
}

function readEdge(record: JsonObject): Edge {
  const from = typeof record.from === 'string' ? parsePort(record.from) : undefined;
  const to = typeof record.to === 'string' ? parsePort(record.to) : undefined;
  if (!from) throw new Error('"from" must be a port such as "/quakes.out.data".');
  if (to?.side !== 'par') throw new Error('"to" must be an input such as "/filter.par.data".');
  return { from, to };
}
