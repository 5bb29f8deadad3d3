import { hcl } from 'd3-color';
import { schemeTableau10 } from 'd3-scale-chromatic';
import type { Column } from '../table';
import { categoriesOf, tally } from './categories';
import type { Cell } from '../table/cells';
import { hasWord, isContinuous } from './columns';
import type { ColorOptions } from './number-colors';
import { MISSING_COLOR, rampOf } from './schemes';
import { spreadOf } from './spread';

export const OTHER_COLOR = '#c7bfb0';
/** Tableau's tenth is a grey, like those of missing and rare values. These go on from its ninth. */
const COLORS = [
  ...schemeTableau10.slice(0, 9),
  ...'#5b3fc4 #a6d854 #8c1d40 #8ecbf5 #1b6b4f #e34fc0 #7a7a12 #ffc69c #16b8d9 #cdb4f0 #b84a00'.split(
    ' ',
  ),
];
const GOLDEN_ANGLE = 137.508;
/** Whole numbers that span fewer than this are labels, each with its own entry in a legend. */
const MAX_LABELS = 12;
/** A reader can tell this many steps of a ramp apart. */
const MAX_STEPS = 7;
const LABEL_WORDS =
  /^(clusters?|class|labels?|groups?|type|kind|category|cat|segment|zone|region|district|code|id|community|component|topic|route|line|k|status|species|target)$/;

const AMOUNT_WORDS = /^(count|n|num|total|sum|amount|cases|deaths|qty|quantity)$/;

export const namesLabels = (name: string): boolean => hasWord(name, LABEL_WORDS);

/** The colour of a category. `undefined` stands for the rare ones together. */
export type Palette = (cell: Cell | undefined) => string;

const colorAt = (rank: number): string =>
  COLORS[rank] ??
  hcl((rank * GOLDEN_ANGLE) % 360, 38 + (rank % 2) * 14, 48 + (rank % 3) * 14).formatHex();

/** Whether each of a column's values gets a colour of its own, rather than a place on a ramp. */
export function holdsLabels(column: Column): boolean {
  if (!isContinuous(column)) return true;
  const { unit, min, max, sorted } = spreadOf(column);
  if ((unit !== 'whole' && unit !== 'year') || hasWord(column.name, AMOUNT_WORDS)) return false;
  return (
    max - min < MAX_LABELS ||
    (namesLabels(column.name) &&
      new Set(sorted).size <= 5 * MAX_LABELS &&
      new Set(sorted).size < sorted.length)
  );
}

/**
 * A colour for each value of `all`, which is the column before any filter, so that a category keeps its
 * colour whichever rows are shown. Values that only `shown` has come after those.
 */
export function paletteOf(
  all: Column,
  shown = all,
  { scheme, reverse }: ColorOptions = {},
): Palette {
  const cellsOf = (column: Column, most: number): Cell[] =>
    categoriesOf(column, most).categories.flatMap(({ cell }) => cell ?? []);
  const hasMissing = tally(all).cells.includes(null);
  // The commonest get the colours that are easiest to tell apart.
  const lists = [
    cellsOf(all, 10 + Number(hasMissing)),
    cellsOf(all, COLORS.length),
    tally(all).cells,
    tally(shown).cells,
  ];
  const ranked = [...new Set(lists.flat())].filter((cell) => cell !== null);
  const isAmount =
    isContinuous(all) && ranked.length > 2 && ranked.length <= MAX_STEPS && !namesLabels(all.name);
  const ramp = scheme || isAmount ? rampOf(scheme ?? 'viridis') : undefined;
  const order = ramp ? [...new Set([...cellsOf(all, Infinity), ...ranked])] : ranked;
  const ranks = new Map<Cell, number>(
    (reverse ? order.reverse() : order).map((cell, rank) => [cell, rank]),
  );
  return (cell) => {
    if (cell === null) return MISSING_COLOR;
    const rank = cell === undefined ? undefined : ranks.get(cell);
    if (rank === undefined) return OTHER_COLOR;
    return ramp
      ? ramp(ranks.size > 1 ? 0.08 + (0.86 * rank) / (ranks.size - 1) : 0.5)
      : colorAt(rank);
  };
}
