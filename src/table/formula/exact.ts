// Whole numbers of any size: integers, the digits of decimals, and microseconds.

/** A bigint only where a double would not be exact, so that `===` compares them. */
export type Exact = number | bigint;

export const exact = (value: bigint): Exact =>
  value >= -Number.MAX_SAFE_INTEGER && value <= Number.MAX_SAFE_INTEGER ? Number(value) : value;

// Adding zero turns -0 into 0.
export function add(a: Exact, b: Exact): Exact {
  const sum = typeof a === 'number' && typeof b === 'number' ? a + b : NaN;
  return Number.isSafeInteger(sum) ? sum + 0 : exact(BigInt(a) + BigInt(b));
}

export const subtract = (a: Exact, b: Exact): Exact => add(a, -b);

export function multiply(a: Exact, b: Exact): Exact {
  const product = typeof a === 'number' && typeof b === 'number' ? a * b : NaN;
  return Number.isSafeInteger(product) ? product + 0 : exact(BigInt(a) * BigInt(b));
}

export const remainder = (a: Exact, b: Exact): Exact =>
  typeof a === 'number' && typeof b === 'number' ? (a % b) + 0 : exact(BigInt(a) % BigInt(b));

/** Rounds towards zero. */
export const quotient = (a: Exact, b: Exact): Exact =>
  typeof a === 'number' && typeof b === 'number'
    ? (a - (a % b)) / b + 0
    : exact(BigInt(a) / BigInt(b));

// These three take a positive divisor.
export const floored = (a: Exact, b: Exact): Exact =>
  remainder(a, b) < 0 ? add(quotient(a, b), -1) : quotient(a, b);

export const ceiled = (a: Exact, b: Exact): Exact => subtract(0, floored(-a, b));

/** Halves go away from zero. */
export const rounded = (a: Exact, b: Exact): Exact =>
  add(quotient(a, b), quotient(multiply(remainder(a, b), 2), b));

const POWERS = Array.from({ length: 80 }, (_, n) => exact(10n ** BigInt(n)));

/** Past 79 every number that we hold is rounded to zero, or overflows, all the same. */
export const tenTo = (n: number): Exact => POWERS[Math.min(n, 79)];

/** The digits of a decimal that has `shift` more places. */
export const shifted = (digits: Exact, shift: number): Exact =>
  shift < 0 ? rounded(digits, tenTo(-shift)) : multiply(digits, tenTo(shift));

export const toDouble = (digits: Exact, scale: number): number =>
  typeof digits === 'number' && scale <= 15
    ? digits / (tenTo(scale) as number)
    : Number(`${digits}e${-scale}`);
