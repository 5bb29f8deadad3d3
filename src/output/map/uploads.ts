import type { DeckProps, Layer } from '@deck.gl/core';
import { isTurnOver, SLICE_ROWS } from '../../engine';
import { isPositions, type Attribute, type Points, type Props } from '../../operators/layers';
import type { Origin } from './layers/draft';

type Device = NonNullable<DeckProps['device']>;

interface BinaryData {
  readonly length: number;
  readonly attributes: Readonly<Record<string, Attribute>>;
}

/** deck.gl reads a buffer as high and low floats when the `value` beside it is of doubles. */
const AS_DOUBLES = new Float64Array(0);
let scratch: Float32Array | undefined;

/** A GPU has no doubles, so each number goes as a float, and a float for what that leaves over. */
function splitPoints({ xs, ys, zs, rows, stride }: Points, from: number, to: number): Float32Array {
  const target = (scratch ??= new Float32Array(SLICE_ROWS * 6));
  const size = zs ? 3 : 2;
  let next = 0;
  for (let index = from; index < to; index++, next += size * 2) {
    const at = (rows ? rows[index] : index) * stride;
    const x = xs[at];
    const y = ys[at];
    target[next] = x;
    target[next + 1] = y;
    target[next + size] = x - Math.fround(x);
    target[next + size + 1] = y - Math.fround(y);
    if (!zs) continue;
    const z = zs[at] || 0;
    target[next + 2] = z;
    target[next + 5] = z - Math.fround(z);
  }
  return target.subarray(0, next);
}

/** One attribute on its way into a buffer. */
class Upload {
  readonly buffer: ReturnType<Device['createBuffer']>;
  /** What deck.gl takes in place of the attribute. */
  readonly binary: Props;
  private readonly stride: number;
  private written = 0;

  constructor(
    device: Device,
    private readonly attribute: Attribute,
    private readonly length: number,
  ) {
    const layout = isPositions(attribute)
      ? { value: AS_DOUBLES, size: attribute.points.zs ? 3 : 2 }
      : attribute;
    this.stride = layout.size * layout.value.BYTES_PER_ELEMENT;
    this.buffer = device.createBuffer({ byteLength: length * this.stride });
    this.binary = { ...layout, buffer: this.buffer };
  }

  get isDone(): boolean {
    return this.written === this.length;
  }

  writeSlice(): void {
    const { attribute, written: from } = this;
    const to = (this.written = Math.min(this.length, from + SLICE_ROWS));
    const slice = isPositions(attribute)
      ? splitPoints(attribute.points, from, to)
      : attribute.value.subarray(from * attribute.size, to * attribute.size);
    this.buffer.write(slice, from * this.stride);
  }
}

/** Masks, extensions and transitions read deck.gl's own copy of the numbers, so they leave the upload to it. */
function binaryDataOf(layer: Layer): BinaryData | undefined {
  const { data, operation, extensions, transitions, isBinary } = layer.props as Layer['props'] &
    Origin;
  const isPlain =
    operation === 'draw' && extensions.length === 0 && Object.keys(transitions ?? {}).length === 0;
  return isBinary && isPlain ? (data as unknown as BinaryData) : undefined;
}

/**
 * Puts layers' attributes on the GPU, a slice at a time. deck.gl would do it in one long task, and
 * through two more copies of the positions.
 */
export class Uploads {
  device?: Device;
  private readonly uploads = new Map<Attribute, Upload>();
  private readonly uploadedData = new WeakMap<BinaryData, { uploads: Upload[]; data: Props }>();

  /** Goes on until the page is due a turn. True when all that the layers need is there. */
  write(layers: readonly Layer[]): boolean {
    for (const { length, attributes } of layers.flatMap((layer) => binaryDataOf(layer) ?? [])) {
      if (!this.device) return false;
      for (const attribute of Object.values(attributes)) {
        const upload = this.uploads.get(attribute) ?? new Upload(this.device, attribute, length);
        this.uploads.set(attribute, upload);
        while (!upload.isDone) {
          if (length > SLICE_ROWS && isTurnOver()) return false;
          upload.writeSlice();
        }
      }
    }
    return true;
  }

  /** The layer as it can be drawn, or nothing while part of it is still to be written. */
  drawable(layer: Layer): Layer | undefined {
    const given = binaryDataOf(layer);
    if (!given) return layer;
    const uploads = Object.values(given.attributes).map((one) => this.uploads.get(one));
    if (!uploads.every((upload) => upload?.isDone)) return undefined;
    // deck.gl takes a new `data` for new rows.
    let known = this.uploadedData.get(given);
    if (!known?.uploads.every((upload, at) => upload === uploads[at])) {
      const names = Object.keys(given.attributes);
      const attributes = Object.fromEntries(names.map((name, at) => [name, uploads[at]?.binary]));
      known = { uploads: uploads as Upload[], data: { length: given.length, attributes } };
      this.uploadedData.set(given, known);
    }
    return layer.clone({ data: known.data } as never);
  }

  /** Frees the buffers that none of these layers needs. */
  keepOnly(layers: readonly Layer[]): void {
    const needed = new Set(
      layers.flatMap((layer) => Object.values(binaryDataOf(layer)?.attributes ?? {})),
    );
    for (const [attribute, { buffer }] of this.uploads) {
      if (needed.has(attribute)) continue;
      buffer.destroy();
      this.uploads.delete(attribute);
    }
  }
}
