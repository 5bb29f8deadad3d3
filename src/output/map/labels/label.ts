/** Left, top, right and bottom, in pixels. */
export type Box = readonly [number, number, number, number];

export interface Label {
  readonly text: string;
  readonly position: readonly [number, number];
  /** Within a group, the greater is placed first. */
  readonly priority: number;
  /** Pixels of its mark to stay clear of. With none it is centred on its position, as for an area. */
  readonly radius?: number;
  /** `data` is the user's own. The others are the basemap's, and are kept sparse. */
  readonly kind: 'data' | 'country' | 'region' | 'city' | 'water';
  readonly minZoom?: number;
  readonly maxZoom?: number;
}

export interface LabelView {
  /** Called for every label at each frame, so it must be cheap. Undefined for a place out of sight. */
  project(position: Label['position']): ArrayLike<number> | undefined;
  readonly zoom: number;
  readonly width: number;
  readonly height: number;
  /** No label touches these, such as the legend. */
  readonly avoid?: readonly Box[];
  /** A label covers one of these, such as the data's dots, only if it has nowhere else to go. */
  readonly marks?: readonly Box[];
  /** The basemap's names never touch these, so that they hide no data. */
  readonly covered?: readonly Box[];
}
