import { z } from 'zod';
import { JsonField, type FieldOptions } from '../../engine';
import type { Cell } from '../../scales';
import type { Clause } from '../../table/relational/select';

export { boundToNumber, type Clause } from '../../table/relational/select';

const cell = z.union([z.string(), z.number(), z.boolean(), z.null()]);
const bound = z.union([z.number(), z.iso.datetime({ offset: true }), z.iso.date()]);
const position = z.tuple([z.number(), z.number()]);

const clause: z.ZodType<Clause> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('range'), column: z.string(), min: bound, max: bound }),
  z.object({ type: z.literal('values'), column: z.string(), values: z.array(cell) }),
  z.object({
    type: z.literal('rows'),
    columns: z.array(z.string()).min(1),
    keys: z.array(z.array(cell)),
  }),
  z.object({
    type: z.literal('area'),
    columns: z.array(z.string()).min(1).max(2),
    polygon: z.array(position).min(3),
  }),
]);

/**
 * What the user picked in a chart or on a map: the rows that meet every clause. It speaks of values
 * and not of row numbers, so it can be saved, and applied to any table that has the columns.
 */
export type Selection = Clause[];

const selection = z.array(clause);

/**
 * A view saves its selection in an input of this kind, and mirrors it to an output. That output
 * does not depend on the view's data, so two views can filter each other without a cycle.
 */
export class SelectionField extends JsonField<Selection> {
  constructor(options: FieldOptions = {}) {
    super(selection, [], {
      kind: 'selection',
      expected: 'a selection',
      accepts: ['json'],
      ...options,
    });
  }
}

/** A selection in a few words, for a caption. */
export function describeSelection(clauses: Selection): string {
  const show = (value: Cell): string =>
    value === null
      ? '(missing)'
      : String(value).replace(/T00:00:00\.000Z$|(?<=T.*)\.000(?=Z$)/, '');
  const parts = clauses.map((part) => {
    if (part.type === 'range') return `${part.column} from ${show(part.min)} to ${show(part.max)}`;
    if (part.type === 'area') return 'inside an area';
    if (part.type === 'rows') return `${part.keys.length} picked`;
    const more = part.values.length > 3 ? ` and ${part.values.length - 3} more` : '';
    return `${part.column}: ${part.values.slice(0, 3).map(show).join(', ')}${more}`;
  });
  return parts.join('; ');
}
