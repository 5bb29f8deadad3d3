export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Point {
  readonly id: string;
  readonly width: number;
  readonly height: number;
}

/** The nodes of one container, where they are now, and the edges among them as pairs of ids. */
export interface LayoutInput {
  readonly nodes: readonly Box[];
  readonly edges: readonly (readonly [string, string])[];
}

export interface LayoutOptions {
  readonly direction: 'LR' | 'RL' | 'TB' | 'BT';
  readonly alignment: 'center' | 'UL' | 'UR' | 'DL' | 'DR';
  readonly nodeSpacing: number;
  readonly rankSpacing: number;
  readonly ranker: 'auto' | 'network-simplex' | 'tight-tree' | 'longest-path';
}

/** Top left corners by id. */
export type Positions = Record<string, Point>;

/** A way to arrange nodes. Any overlaps that it leaves are removed afterwards. */
export type Layouter = (
  input: LayoutInput,
  options: LayoutOptions,
) => Positions | Promise<Positions>;

export const DEFAULT_LAYOUT_OPTIONS: LayoutOptions = {
  direction: 'LR',
  alignment: 'center',
  // A node's one line of remarks fits in this.
  nodeSpacing: 28,
  rankSpacing: 44,
  ranker: 'auto',
};
