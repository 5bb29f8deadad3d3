import type { Points } from './attribute';
import type { Bounds } from './extent';
import { northing } from './framing';

export type Summary = 'SUM' | 'MEAN' | 'MIN' | 'MAX' | 'COUNT';

/** Latitudes are looked up in a table with this many entries for each row of cells, which spares a logarithm for each point. */
const FINENESS = 64;

export const MAX_LATITUDE = 84;

/** What a map shows, and its size in pixels. */
export interface View {
  readonly bounds: Bounds;
  readonly width: number;
  readonly height: number;
}

/** The part of a view that can hold rows, with its size in cells of about `side` pixels. */
export function cellsIn(
  { bounds: [west, south, east, north], width, height }: View,
  side: number,
): View {
  const right = Math.min(east, west + 360);
  return {
    bounds: [west, Math.max(-MAX_LATITUDE, south), right, Math.min(MAX_LATITUDE, north)],
    width: Math.max(1, Math.ceil(((right - west) / (east - west || 1)) * (width / side))),
    height: Math.ceil(height / side),
  };
}

/** Points counted, or their weights summarised, in the cells of a Web Mercator picture. Its first row is the northernmost. */
export class DensityGrid {
  readonly counts: Uint32Array;
  private readonly totals?: Float64Array;
  /** For each step of latitude, the row at its southern and its northern edge. */
  private readonly rows: Int32Array;

  constructor(
    readonly bounds: Bounds,
    readonly width: number,
    readonly height: number,
    private readonly summary: Summary,
    /** One for all points, or one for each. */
    private readonly weights: number | ArrayLike<number>,
  ) {
    const [, south, , north] = bounds;
    this.counts = new Uint32Array(width * height);
    if (typeof weights !== 'number' && summary !== 'COUNT')
      this.totals = new Float64Array(width * height).fill(
        { MIN: Infinity, MAX: -Infinity, SUM: 0, MEAN: 0 }[summary],
      );
    const steps = height * FINENESS;
    this.rows = Int32Array.from({ length: steps + 2 }, (_, step) =>
      this.rowAt(south + ((north - south) * step) / steps),
    );
  }

  /** The cell at a place, or -1. */
  cellAt(longitude: number, latitude: number): number {
    const { bounds, width, rows } = this;
    const [west, south, east, north] = bounds;
    const along =
      longitude >= west && longitude < west + 360
        ? longitude - west
        : (((longitude - west) % 360) + 360) % 360;
    if (!(along < east - west && latitude >= south && latitude <= north)) return -1;
    const step = Math.floor(((latitude - south) / (north - south)) * (rows.length - 2));
    const row = rows[step] === rows[step + 1] ? rows[step] : this.rowAt(latitude);
    return row * width + Math.floor((along / (east - west)) * width);
  }

  add({ xs, ys, rows, stride }: Points, from: number, to: number): void {
    const { counts, totals, summary } = this;
    const weights = this.weights as ArrayLike<number>;
    for (let index = from; index < to; index++) {
      const at = (rows ? rows[index] : index) * stride;
      const cell = this.cellAt(xs[at], ys[at]);
      if (cell < 0) continue;
      counts[cell]++;
      if (!totals) continue;
      if (summary === 'MIN') totals[cell] = Math.min(totals[cell], weights[index]);
      else if (summary === 'MAX') totals[cell] = Math.max(totals[cell], weights[index]);
      else totals[cell] += weights[index];
    }
  }

  /** Adds rows that were counted elsewhere. `total` is their weights' sum, or their extreme. */
  addCounted(cell: number, count: number, total: number): void {
    const { totals, summary } = this;
    this.counts[cell] += count;
    if (!totals) return;
    if (summary === 'MIN') totals[cell] = Math.min(totals[cell], total);
    else if (summary === 'MAX') totals[cell] = Math.max(totals[cell], total);
    else totals[cell] += total;
  }

  /** NaN for a cell with no point. */
  valueOf(cell: number): number {
    const { summary, totals } = this;
    const count = this.counts[cell];
    if (!count) return NaN;
    if (summary === 'COUNT') return count;
    if (!totals) return (this.weights as number) * (summary === 'SUM' ? count : 1);
    return summary === 'MEAN' ? totals[cell] / count : totals[cell];
  }

  private rowAt(latitude: number): number {
    const [top, bottom] = [northing(this.bounds[3]), northing(this.bounds[1])];
    const row = Math.floor(((top - northing(latitude)) / (top - bottom)) * this.height);
    return Math.max(0, Math.min(this.height - 1, row));
  }
}
