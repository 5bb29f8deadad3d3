import type { Pieces } from '../../../operators/layers';
import { remembered } from './draft';

/** deck.gl takes in about this many coordinates in 20 ms. */
const BATCH_NUMBERS = 70_000;
/** Each batch is a layer, and deck.gl can pick from only 255 on a map. */
const MAX_BATCHES = 48;

export type Piece = Float64Array | { readonly positions: Float64Array };

const numbersIn = (piece: Piece): number => ('positions' in piece ? piece.positions : piece).length;

/** Runs of shapes, in order, with about as many coordinates in each. */
export const batchesOf = remembered((pieces: Pieces<Piece>): Pieces<Piece>[] => {
  const { items, rows } = pieces;
  const total = items.reduce((sum, item) => sum + numbersIn(item), 0);
  const count = Math.min(MAX_BATCHES, Math.ceil(total / BATCH_NUMBERS));
  if (count <= 1) return [pieces];
  const batches: Pieces<Piece>[] = [];
  let from = 0;
  let seen = 0;
  items.forEach((item, at) => {
    seen += numbersIn(item);
    if (seen * count < total * (batches.length + 1)) return;
    batches.push({ items: items.slice(from, at + 1), rows: rows.slice(from, at + 1) });
    from = at + 1;
  });
  return batches;
});
