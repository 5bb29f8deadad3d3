import type { Column } from '../table';
import { tally } from './categories';
import type { Categories, Category } from './dimension';

export const SORTS = ['auto', 'descending', 'ascending', 'label', 'rows'] as const;
export type Sort = (typeof SORTS)[number];

/** Whether categories have an order of their own. Labels such as "10-19" and "2024-03" do, but not "31/01/2024". */
export const hasOrder = ({ ordered, categories }: Categories): boolean =>
  ordered ||
  categories.every(
    ({ cell, label }) => cell === null || /^(?!\d\d?[-/.]\d\d?[-/.]\d)\d/.test(label),
  );

/**
 * Categories in the order asked for, with the missing one last. `auto` keeps an order of their own,
 * and is `usual` for plain text.
 */
export function sortCategories(
  column: Column,
  dimension: Categories,
  { sort, usual }: { sort: Sort; usual: Sort },
  valueOf: (category: Category) => number | undefined,
): readonly Category[] {
  const chosen = sort !== 'auto' ? sort : hasOrder(dimension) ? 'label' : usual;
  const { categories } = dimension;
  if (chosen === 'label') return categories;
  const firstSeen = new Map(
    chosen === 'rows' ? tally(column).cells.map((cell, at) => [cell, at]) : [],
  );
  const rankOf = (category: Category): number => {
    if (category.cell === null) return Infinity;
    if (chosen === 'rows') return firstSeen.get(category.cell ?? null) ?? 0;
    const value = valueOf(category);
    return value === undefined ? Number.MAX_VALUE : chosen === 'ascending' ? value : -value;
  };
  return categories.toSorted((a, b) => rankOf(a) - rankOf(b));
}
