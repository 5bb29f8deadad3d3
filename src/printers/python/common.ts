// Parts of steps that are alike in pandas and Polars.
import { freeName } from '../../table';
import type { Renaming } from '../../table/deferred/plan';
import type { Step } from '../../table/steps';
import type { Facts } from '../facts';
import { pythonRenaming } from '../quote';
import { invoke, listOf, type Script } from './script';

/** Columns are chosen by naming those that stay, or those that go if that is shorter. */
export function picking(names: Renaming, facts: Facts) {
  const kept = names.map(([from]) => from);
  const dropped = facts.names.filter((name) => !kept.includes(name));
  const isInOrder = facts.names
    .filter((name) => kept.includes(name))
    .every((name, at) => name === kept[at]);
  const drops = isInOrder && dropped.length < kept.length;
  const renamed = names.filter(([from, to]) => from !== to);
  return {
    kept: !drops && kept,
    dropped: drops && dropped.length > 0 && dropped,
    renamed: renamed.length > 0 && renamed,
  };
}

/** Both refuse, for an unpivot's new columns, a name that one of the old columns has. */
export function melting(
  { nameAs, valueAs }: Omit<Step<'unpivot'>, 'kind' | 'columns'>,
  facts: Facts,
) {
  const names = [nameAs, valueAs].map((as) => [freeName(as, new Set(facts.names)), as] as const);
  const changed = names.filter(([free, as]) => free !== as);
  return {
    name: names[0][0],
    value: names[1][0],
    renamed: changed.length > 0 && pythonRenaming(changed),
  };
}

export const sliceOf = ({ start, end }: Step<'slice'>): string | undefined =>
  start === 0 && end >= 0 ? `.head(${end})` : undefined;

export const areaOf = (script: Script, polygon: readonly [number, number][]): string =>
  script.define(
    'area',
    invoke(script.use('shapely.Polygon'), listOf(polygon.map(([x, y]) => `(${x}, ${y})`))),
  );
