import { joinBytes } from '../../table/concat-data';
import { checkSize } from './host';

/** Collects a stream, and stops as soon as it is over the size limit. */
export async function readStream(
  stream: ReadableStream<Uint8Array>,
  onSize?: (size: number) => void,
) {
  const reader = stream.getReader();
  const parts: Uint8Array[] = [];
  try {
    for (let size = 0, next; !(next = await reader.read()).done;) {
      checkSize((size += next.value.length));
      parts.push(next.value);
      onSize?.(size);
    }
  } finally {
    reader.cancel().catch(() => undefined);
  }
  return joinBytes(parts);
}
