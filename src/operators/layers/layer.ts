import type { Fields } from '../../engine';
import type { Legend } from '../../scales';
import { Table } from '../../table';
import { bytesIn, type Attribute } from './attribute';
import type { Bounds } from './extent';
import type { Excerpt } from './kernel/excerpt';
import type { RemoteRows } from './kernel/remote-rows';
import type { Shapes } from './shapes';

export type Props = Record<string, unknown>;

const NO_TABLE = new Table([]);

/** A deck.gl layer extension, described without deck.gl. */
export class MapExtension {
  constructor(
    readonly type: string,
    /** For its constructor. */
    readonly options: Props,
    /** For the layer, with the fields that say how to read them. */
    readonly props: Props = {},
    readonly fields: Fields = {},
  ) {}
}

export interface LayerParts {
  /** The rows that are drawn, for tooltips. It has no columns when tiles or a file are drawn. */
  readonly table: Table;
  /** By the name of the deck.gl accessor that each replaces. */
  readonly attributes: Readonly<Record<string, Attribute>>;
  /** The same, for what is not made of numbers. */
  readonly values: Readonly<Record<string, readonly unknown[]>>;
  readonly props: Readonly<Props>;
  readonly legends: readonly Legend[];
  /** What the colour of a cell of many rows shows, for a legend that is made as it is drawn. */
  readonly summary?: string;
  readonly extensions: readonly MapExtension[];
  readonly shapes?: Shapes;
  readonly bounds?: Bounds;
  /** The columns that say where a row is, when a selection can test them. */
  readonly place?: readonly string[];
  /** The column that a selection names rows by. */
  readonly selectBy?: string;
  /** The column whose values are written on the map: beside each row, or once for each value. */
  readonly labels?: { readonly column: string; readonly perRow: boolean };
  /** The columns that a tooltip shows, each with a d3 format. With none it shows all. */
  readonly tooltip?: readonly { readonly column: string; readonly format: string }[];
  /** Says which rows are only there for context, and need not be in sight. */
  readonly isBackdrop?: (row: number) => boolean;
  /** For a layer whose rows stay in the kernel. Its `table` then only shows roughly where they lie. */
  readonly remote?: RemoteRows;
  /** For what the kernel gave of such a layer, for one view. */
  readonly excerpt?: Excerpt;
  /** The layer as deck.gl JSON, when it came that way. */
  readonly json?: Readonly<Props>;
}

/** How many rows a layer stands for. */
export const rowsIn = ({ table, remote, excerpt }: LayerParts): number =>
  excerpt?.numRows ?? remote?.survey.placed ?? table.numRows;

/** A layer, described without deck.gl, which loads only when a map is shown. */
export class MapLayer {
  readonly parts: LayerParts;
  /** False for a layer that draws tiles or a file. */
  readonly hasRows: boolean;

  constructor(
    /** The name of the deck.gl class. */
    readonly type: string,
    readonly id: string,
    parts: Partial<LayerParts>,
  ) {
    this.parts = {
      attributes: {},
      values: {},
      props: {},
      legends: [],
      extensions: [],
      ...parts,
      table: parts.table ?? NO_TABLE,
    };
    this.hasRows = this.parts.table !== NO_TABLE;
  }

  get isEmpty(): boolean {
    return this.hasRows && this.parts.table.numRows === 0;
  }

  get byteLength(): number {
    return Object.values(this.parts.attributes).reduce(
      (sum, attribute) => sum + bytesIn(attribute),
      this.parts.table.byteLength,
    );
  }

  with(parts: Partial<LayerParts>): MapLayer {
    return new MapLayer(this.type, this.id, { ...this.parts, ...parts });
  }

  withProps(props: Props): MapLayer {
    return this.with({
      props: { ...this.parts.props, ...props },
      remote: this.parts.remote?.withDots((dots) => dots.withProps(props)),
    });
  }
}
