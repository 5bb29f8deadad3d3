import type { Layer } from '@deck.gl/core';
import type { Legend } from '../../../scales';
import type { Attribute, MapLayer, Props } from '../../../operators/layers';
import { toNumber } from '../../../operators/number/to-number';
import { isRow, range, type Table } from '../../../table';
import type { Keys } from '../../../operators/map/keys';
import type { Sight } from './crowding';

export type LayerClass = new (props: Props) => Layer;

/** What a layer may ask of the map that draws it. */
export interface Surroundings {
  readonly keys: Keys;
  readonly dark: boolean;
  /** Missing unless the map is one flat one. */
  readonly sight?: Sight;
  /** Tells the user of something that could not be loaded. */
  report(text: string): void;
  /** For a layer that learns its range of values only as it is drawn. */
  setLegend(layer: MapLayer, legend: Legend): void;
  /** For a layer whose tiles name their owners. */
  setCredits(layer: MapLayer, credits: string[]): void;
}

/** Turns a layer into deck.gl's. `props` hold its id, its extensions and its constants. */
export type Builder = (layer: MapLayer, props: Props, around: Surroundings) => Layer[];

/** Props of our own, by which a picked deck.gl layer leads back to a row. */
export interface Origin {
  source?: MapLayer;
  /** The row of each shape, where they are not one to one. */
  rows?: ArrayLike<number>;
  /** Its shapes each sum up many rows. */
  isAggregate?: boolean;
  /** Its `data` is a length and attributes. */
  isBinary?: boolean;
  /** It draws one run of a long layer's shapes. */
  isBatch?: boolean;
}

export function remembered<Key extends object, T>(compute: (key: Key) => T): (key: Key) => T {
  const known = new WeakMap<Key, T>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as T;
  };
}

/** deck.gl takes a new `data` for new rows, so a table keeps one. */
export const rowNumbers = remembered((table: Table) => range(0, table.numRows));

export const toText = (value: unknown): string =>
  value instanceof Date ? value.toISOString().replace('T00:00:00.000Z', '') : String(value ?? '');

function readerOf(name: string, values: readonly unknown[]): (row: number) => unknown {
  if (name === 'getTimestamps') return (row) => values[row];
  if (name === 'getIcon') return (row) => (isRow(values[row]) ? values[row] : toText(values[row]));
  if (name !== 'getFilterValue') return (row) => toText(values[row]);
  return (row) => (Array.isArray(values[row]) ? values[row].map(toNumber) : toNumber(values[row]));
}

const attributeReader = ({ value, size }: Attribute) =>
  size === 1
    ? (row: number) => value[row]
    : (row: number) => value.subarray(row * size, (row + 1) * size);

/** Accessors for a layer whose `data` is row numbers. deck.gl calls one again only when its values change. */
export function rowAccessors({
  attributes,
  values,
}: Pick<MapLayer['parts'], 'attributes' | 'values'>): Props {
  return Object.fromEntries([
    ...Object.entries(attributes).map(([name, attribute]) => [name, attributeReader(attribute)]),
    ...Object.entries(values).map(([name, list]) => [name, readerOf(name, list)]),
    [
      'updateTriggers',
      Object.fromEntries(
        Object.entries({ ...attributes, ...values }).map(([name, from]) => [name, [from]]),
      ),
    ],
  ]);
}

export const byRow = ({ parts }: MapLayer, props: Props): Props => ({
  ...props,
  ...rowAccessors(parts),
  data: rowNumbers(parts.table),
});

/** For props that deck.gl takes only as functions. */
export function asAccessors(props: Props, ...names: string[]): Props {
  const updateTriggers = { ...(props.updateTriggers as Props) };
  const result: Props = { ...props, updateTriggers };
  for (const name of names) {
    const value = props[name];
    if (value === undefined || typeof value === 'function') continue;
    result[name] = () => value;
    updateTriggers[name] = value;
  }
  return result;
}

/** Options for loaders.gl, which otherwise fetches its workers from the internet. */
export const IN_THIS_THREAD = { core: { worker: false } };
