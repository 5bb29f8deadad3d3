// The round steps that a brush or a box snaps to, so that a cube can answer its moves.

/** About how many steps a brush has along a side, the finest first. */
export const STEP_COUNTS = [300, 150, 75, 40, 25];

/** The least of 1, 2 or 5 times a power of ten that is no less. */
export function roundUp(width: number): number {
  const power = Math.floor(Math.log10(width));
  const widths = [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`));
  return widths.find((one) => one >= width) ?? width;
}
