import { awaited, type Work } from '../pace';

export type Formulas = typeof import('./library');

let loaded: Formulas | undefined;

/** The parser and the evaluator, which load on first use. */
export const loadFormulas = async (): Promise<Formulas> => (loaded ??= await import('./library'));

/** The same within other work, which does not pause once they have loaded. */
export function* formulas(): Work<Formulas> {
  return loaded ?? (yield* awaited(loadFormulas()));
}
