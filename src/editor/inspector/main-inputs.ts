import type { GraphNode } from '../../engine';

/** Inputs that a node has no room for, but that are looked for too often to be under "More". */
const OFTEN_WANTED = new Set([
  'aggregate',
  'basemap',
  'colorField',
  'conditions',
  'drop',
  'formula',
  'getRadius',
  'getWidth',
  'projection',
  'span',
  'thenBy',
  'title',
]);

export function isMain({ inputs }: GraphNode, name: string): boolean {
  const { primary, group } = inputs[name].options;
  return OFTEN_WANTED.has(name) || (primary ?? !group);
}
