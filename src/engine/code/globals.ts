import { getBaseName, type Side } from '../../document';
import { countFrames } from '../animation/clock';
import { MissingReference } from '../errors';
import { referencedPath } from '../model';
import type { PortReference, RunContext } from '../operator';
import { isolate } from './isolate';

type ReferenceReader = (reference: PortReference) => unknown;

/** Reads ports for user code: as copies, made once, and `undefined` with a warning when missing. */
export function createReader(context: RunContext): ReferenceReader {
  const copies = new Map<object, unknown>();
  return (reference) => {
    try {
      return isolate(context.resolve(reference), copies);
    } catch (error) {
      if (!(error instanceof MissingReference)) throw error;
      context.warn(error.message);
      return undefined;
    }
  };
}

/** What `op(path)` gives. Ports are read only when they are touched. */
export function nodeHandle(
  path: string,
  context: RunContext,
  read: ReferenceReader,
): Record<string, unknown> {
  const ports = (side: Side): object => {
    const values = new Map<string, unknown>();
    return new Proxy(Object.create(null) as object, {
      get(_target, name) {
        if (typeof name !== 'string' || name === 'then' || name === 'toJSON') return undefined;
        if (!values.has(name)) values.set(name, read({ path, side, name }));
        return values.get(name);
      },
      set() {
        throw new TypeError("Code cannot set another node's ports. Return a value instead.");
      },
    });
  };
  const id = referencedPath(path, context.path);
  return { id, name: getBaseName(id), out: ports('out'), par: ports('par') };
}

const plainUtils = async () => ({
  ...(await import('./utils')),
  ...(await import('./utils/curves')),
});

/** The names that code finds in `utils`. */
export const utilityNames = async (): Promise<string[]> => [
  ...Object.keys(await plainUtils()),
  'getDirections',
];

/** The names that all user code sees, each made only if the code mentions it. */
export const GLOBALS: Record<string, (context: RunContext, read: ReferenceReader) => unknown> = {
  d3: () => import('d3'),
  turf: () => import('@turf/turf'),
  Plot: () => import('@observablehq/plot'),
  deck: async () => ({
    ...(await import('@deck.gl/core')),
    ...(await import('@deck.gl/layers')),
    ...(await import('@deck.gl/aggregation-layers')),
    ...(await import('@deck.gl/geo-layers')),
  }),
  utils: async (context) => ({
    ...(await plainUtils()),
    getDirections: (await import('./utils/directions')).directionsFor(context),
  }),
  Temporal: async () => (await import('temporal-polyfill')).Temporal,
  sequenceTime: (context) => context.watch(context.clock.time),
  frame: (context) => context.watch(context.clock.frame),
  totalFrames: (context) => countFrames(context.watch(context.clock.sequence)),
  sequence: (context) => ({ ...context.watch(context.clock.sequence) }),
  op: (context, read) => {
    const handles = new Map<string, unknown>();
    return (path: unknown) => {
      if (typeof path !== 'string') throw new TypeError("op() takes a path, as in op('/filter').");
      if (!handles.has(path)) handles.set(path, nodeHandle(path, context, read));
      return handles.get(path);
    };
  },
  // What a Python user types. The page's own would open its print dialog.
  print: (context) => context.log.bind(context),
  console: (context) => {
    const log = (...values: unknown[]): void => context.log(...values);
    return { ...console, log, info: log, debug: log, warn: log, error: log, table: log, dir: log };
  },
};
