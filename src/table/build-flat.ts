import { Bool, Data, DataType, Utf8 } from 'apache-arrow';
import { assemble, buildOffsets, packBits } from './buffers';

type Values<T> = ArrayLike<T | null | undefined>;

/** The validity bitmap for these values, or undefined when none is missing. */
export function validityFor(values: Values<unknown>): Uint8Array | undefined {
  for (let i = 0; i < values.length; i++) {
    if (values[i] == null) return packBits(values.length, (row) => values[row] != null);
  }
  return undefined;
}

/** A chunk of a type stored as one number a row. The values are in that type's own unit. */
export function numericData(values: Values<number | bigint>, type: DataType): Data {
  const stored = new type.ArrayType(values.length);
  const isWide = stored.BYTES_PER_ELEMENT === 8 && !DataType.isFloat(type);
  const words = isWide ? new Int32Array(stored.buffer) : undefined;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value == null) continue;
    if (!words) stored[i] = Number(value);
    else if (typeof value === 'bigint') stored[i] = value;
    else {
      words[2 * i] = value;
      words[2 * i + 1] = Math.floor(value / 2 ** 32);
    }
  }
  return assemble(type, values.length, { validity: validityFor(values), values: stored });
}

/** A decimal chunk from its unscaled digits. */
export function decimalData(
  values: Values<bigint | number>,
  type: DataType & { bitWidth: number },
): Data {
  const words = type.bitWidth / 32;
  const stored = new Uint32Array(values.length * words);
  for (let i = 0; i < values.length; i++) {
    let rest = values[i] ?? 0;
    for (let k = i * words; k < (i + 1) * words; k++) {
      stored[k] = typeof rest === 'number' ? rest : Number(rest & 0xffffffffn);
      rest = typeof rest === 'number' ? Math.floor(rest / 2 ** 32) : rest >> 32n;
    }
  }
  return assemble(type, values.length, { validity: validityFor(values), values: stored });
}

export const booleanData = (values: Values<boolean>): Data =>
  assemble(new Bool(), values.length, {
    validity: validityFor(values),
    values: packBits(values.length, (i) => values[i] === true),
  });

export function binaryData(rows: Values<Uint8Array>, type: DataType): Data {
  const { offsets, total } = buildOffsets(type, rows.length, (i) => rows[i]?.length ?? 0);
  const values = new Uint8Array(total);
  for (let i = 0; i < rows.length; i++) values.set(rows[i] ?? [], Number(offsets[i]));
  return assemble(type, rows.length, { validity: validityFor(rows), offsets, values });
}

export function textData(rows: Values<string>): Data {
  const encoder = new TextEncoder();
  const type = new Utf8();
  let bytes = new Uint8Array(1024);
  let at = 0;
  const append = (text: string): number => {
    if (at + 3 * text.length > bytes.length) {
      const grown = new Uint8Array(2 * bytes.length + 3 * text.length);
      grown.set(bytes);
      bytes = grown;
    }
    let size = 0;
    for (let code; size < text.length && (code = text.charCodeAt(size)) < 0x80; size++) {
      bytes[at + size] = code;
    }
    if (size < text.length) size = encoder.encodeInto(text, bytes.subarray(at)).written;
    at += size;
    return size;
  };
  const { offsets } = buildOffsets(type, rows.length, (i) => append(rows[i] ?? ''));
  const values = bytes.slice(0, at);
  return assemble(type, rows.length, { validity: validityFor(rows), offsets, values });
}
