import type { Call } from '../table/formula/tree';
import type { Facts } from './facts';

/** Whether Polars or DuckDB might give NaN, which the graph takes for a missing value and they do not. */
export function mayGiveNaN({ name, args, type }: Call, facts: Facts): boolean {
  if (type.kind !== 'number') return false;
  const isInfinite = (at: number): boolean => facts.hasInfinity(args[at]);
  const isZero = (at: number): boolean => facts.some(args[at], 'zero', (value) => value === 0);
  switch (name) {
    case '+':
    case '-':
      return isInfinite(0) && isInfinite(1);
    case '*':
      return (isInfinite(0) && isZero(1)) || (isInfinite(1) && isZero(0));
    case '/':
    case '//':
      return (isZero(1) && isZero(0)) || (isInfinite(0) && isInfinite(1));
    case '%':
      return isInfinite(0);
    case 'pow':
      return (
        facts.some(args[1], 'fraction', (value) => !Number.isInteger(value)) &&
        facts.some(args[0], 'negative', (value) => value < 0)
      );
    case 'sqrt':
    case 'ln':
    case 'log10':
    case 'log2':
      return facts.some(args[0], 'negative', (value) => value < 0);
    case 'asin':
    case 'acos':
      return facts.some(args[0], 'over one', (value) => Math.abs(value) > 1);
    case 'sin':
    case 'cos':
    case 'tan':
      return isInfinite(0);
    default:
      return false;
  }
}
