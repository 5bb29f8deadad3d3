import type { Points } from './attribute';

/** West, south, east, north. East is above 180 when it lies across the antimeridian. */
export type Bounds = readonly [number, number, number, number];

const METRES_IN_A_DEGREE = 111_320;

/** The length of the longer side. */
export function metresAcross([west, south, east, north]: Bounds = [0, 0, 0, 0]): number {
  const width = (east - west) * Math.cos(((south + north) * Math.PI) / 360);
  return Math.max(width, north - south) * METRES_IN_A_DEGREE;
}

/** Gathers boxes, and gives the narrowest one around them all, wherever on the globe that is. */
export class Extent {
  /** A position that is made of numbers, but not of degrees. */
  stray?: readonly [number, number];

  private readonly occupied = new Uint8Array(360);
  private west = Infinity;
  private south = Infinity;
  private east = -Infinity;
  private north = -Infinity;

  constructor(private readonly inDegrees = true) {}

  /** False, and nothing is added, if the box has no place on the map. */
  add(west: number, south: number, east = west, north = south): boolean {
    if (!Number.isFinite(west + south + east + north)) return false;
    if (this.inDegrees) {
      // Rounding in a reprojection leaves a pole a hair past 90°.
      if (west < -360 || east > 540 || south < -90.001 || north > 90.001) {
        this.stray ??= [west, south < -90 ? south : north];
        return false;
      }
      for (let x = Math.floor(west); x <= east && x < west + 361; x++)
        this.occupied[(x + 540) % 360] = 1;
    }
    if (west < this.west) this.west = west;
    if (east > this.east) this.east = east;
    if (south < this.south) this.south = south;
    if (north > this.north) this.north = north;
    return true;
  }

  /** Adds a range of points, many times faster than `add`. False, and nothing is added, if any has no place. */
  addPoints({ xs, ys, rows, stride }: Points, from: number, to: number): boolean {
    let west = Infinity;
    let south = Infinity;
    let east = -Infinity;
    let north = -Infinity;
    const occupied = new Uint8Array(1024);
    for (let index = from; index < to; index++) {
      const at = (rows ? rows[index] : index) * stride;
      const x = xs[at];
      const y = ys[at];
      if (Number.isNaN(x + y)) return false;
      if (x < west) west = x;
      if (x > east) east = x;
      if (y < south) south = y;
      if (y > north) north = y;
      occupied[(x + 360) & 1023] = 1;
    }
    if (!new Extent(this.inDegrees).add(west, south, east, north)) return false;
    this.add(west, south);
    this.add(east, north);
    for (let degree = 0; degree < occupied.length; degree++)
      this.occupied[(degree + 180) % 360] |= occupied[degree];
    return true;
  }

  /** By how many degrees something lies past ±180°, rounding aside. */
  get overhang(): number {
    const degrees = this.inDegrees ? Math.max(-this.west, this.east) - 180 : 0;
    return degrees > 0.001 ? degrees : 0;
  }

  get bounds(): Bounds | undefined {
    if (this.west > this.east) return undefined;
    const mayWrap = this.inDegrees && this.east - this.west > 180;
    // Data around the Pacific is fitted across the antimeridian; data all over the world is not.
    const across = mayWrap ? aroundWidestGap(this.occupied) : undefined;
    const isShorter = across && across[1] - across[0] <= Math.min(250, this.east - this.west - 30);
    const [west, east] = isShorter
      ? across
      : this.east - this.west > 340 && this.overhang > 0
        ? [-180, 180]
        : [this.west, this.east];
    return [west, this.south, east, this.north];
  }
}

export function joinBounds(
  all: readonly (Bounds | undefined)[],
  inDegrees = true,
): Bounds | undefined {
  const extent = new Extent(inDegrees);
  for (const bounds of all) if (bounds) extent.add(...bounds);
  return extent.bounds;
}

/** The span of longitudes that leaves out the widest empty stretch, wherever that is. */
function aroundWidestGap(occupied: Uint8Array): [number, number] {
  const degrees = [...occupied.keys()].filter((degree) => occupied[degree]);
  const gapAfter = (at: number): number => (degrees[at + 1] ?? degrees[0] + 360) - degrees[at];
  const widest = [...degrees.keys()].reduce((best, at) =>
    gapAfter(at) >= gapAfter(best) ? at : best,
  );
  const west = (degrees[widest + 1] ?? degrees[0]) - 180;
  return [west, west + 361 - gapAfter(widest)];
}
