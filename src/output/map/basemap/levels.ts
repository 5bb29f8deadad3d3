/** From which zoom each level is drawn, and in degrees the side of a sheet and the rounding of a point. */
export const LEVELS = [
  { scale: '110m', minZoom: -Infinity, degrees: 360, grid: 0.02 },
  { scale: '50m', minZoom: 2, degrees: 90, grid: 0.004 },
  { scale: '10m', minZoom: 5, degrees: 15, grid: 0.002 },
];
