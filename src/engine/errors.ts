import { Table } from '../table';
import { DeferredTable } from '../table/deferred/deferred-table';

/** A failure that belongs to the node `culprit`. Nodes downstream of it are blocked by the same. */
export class NodeError extends Error {
  constructor(
    readonly culprit: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.name = 'NodeError';
  }
}

/** A reference names a node or a port that does not exist. */
export class MissingReference extends Error {}

/** The message of anything thrown; code can throw values that are no errors. */
export function messageOf(thrown: unknown): string {
  if (typeof thrown === 'string') return thrown;
  const message = (thrown as Partial<Error> | null | undefined)?.message;
  return typeof message === 'string' && message ? message : `It failed with ${describe(thrown)}.`;
}

/** The language's own errors tell a user nothing, so they are given the node and the `step`. */
export function toNodeError(culprit: string, thrown: unknown, step = 'running'): NodeError {
  if (thrown instanceof NodeError) return thrown;
  const isRaw = /^(Type|Range|Reference)Error$/.test((thrown as Error | undefined)?.name ?? '');
  const message = isRaw
    ? `${culprit} met something that it did not expect while ${step}. Check what is connected to it. (${messageOf(thrown)})`
    : messageOf(thrown);
  return new NodeError(culprit, message, { cause: thrown });
}

/** A value in a few words, to follow "got" in an error. */
export function describe(value: unknown): string {
  if (value === null || value === undefined) return 'nothing';
  if (typeof value === 'string') {
    return `the text ${JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value)}`;
  }
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object') return String(value);
  if (value instanceof Table || value instanceof DeferredTable) return 'a table';
  if (value instanceof Date) return 'a date';
  return Array.isArray(value) ? `a list of ${value.length}` : 'an object';
}

/** What a cell's error says of the nodes that failed, if any did. */
export const summariseFailures = (failures: readonly NodeError[]): string | undefined =>
  failures.map(({ culprit, message }) => `${culprit}: ${message}`).join('\n') || undefined;
