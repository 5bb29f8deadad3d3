export const DEFAULT_CACHE_BYTES = 256 * 2 ** 20;
const ENTRY_OVERHEAD = 512;

interface Entry<Value> {
  readonly siblings: Map<string, Entry<Value>>;
  readonly key: string;
  readonly value: Value;
  readonly bytes: number;
  older?: Entry<Value>;
  newer?: Entry<Value>;
}

/** Results by owner and key. Past its size in bytes it drops those used least recently. */
export class ResultCache<Value = unknown> {
  private readonly byOwner = new WeakMap<object, Map<string, Entry<Value>>>();
  // A linked list: finding the first of a Set slows down with every one deleted before it.
  private oldest?: Entry<Value>;
  private newest?: Entry<Value>;
  private used = 0;

  constructor(private capacity = DEFAULT_CACHE_BYTES) {}

  get bytes(): number {
    return this.used;
  }

  resize(capacity: number): void {
    this.capacity = capacity;
    this.evict();
  }

  get(owner: object, key: string): Value | undefined {
    const entry = this.byOwner.get(owner)?.get(key);
    if (!entry) return undefined;
    this.detach(entry);
    this.append(entry);
    return entry.value;
  }

  set(owner: object, key: string, value: Value, valueBytes: number): void {
    let siblings = this.byOwner.get(owner);
    if (!siblings) this.byOwner.set(owner, (siblings = new Map()));
    const old = siblings.get(key);
    if (old) this.remove(old);
    const bytes = valueBytes + key.length * 2 + ENTRY_OVERHEAD;
    if (bytes > this.capacity) return;
    const entry = { siblings, key, value, bytes, older: undefined, newer: undefined };
    siblings.set(key, entry);
    this.append(entry);
    this.used += bytes;
    this.evict();
  }

  clear(owner: object): void {
    for (const entry of this.byOwner.get(owner)?.values() ?? []) this.remove(entry);
  }

  private evict(): void {
    while (this.oldest && this.used > this.capacity) this.remove(this.oldest);
  }

  private remove(entry: Entry<Value>): void {
    entry.siblings.delete(entry.key);
    this.detach(entry);
    this.used -= entry.bytes;
  }

  private append(entry: Entry<Value>): void {
    entry.older = this.newest;
    entry.newer = undefined;
    if (this.newest) this.newest.newer = entry;
    else this.oldest = entry;
    this.newest = entry;
  }

  private detach({ older, newer }: Entry<Value>): void {
    if (older) older.newer = newer;
    else this.oldest = newer;
    if (newer) newer.older = older;
    else this.newest = older;
  }
}

const identities = new WeakMap<object, number>();
let identityCount = 0;

/** A piece of a cache key: primitives count by value, objects by identity. */
export function tokenOf(value: unknown): string {
  if (typeof value === 'string') return `${value.length}"${value}`;
  if (typeof value === 'function' || (typeof value === 'object' && value !== null)) {
    if (!identities.has(value)) identities.set(value, ++identityCount);
    return `#${identities.get(value)}`;
  }
  if (typeof value === 'bigint') return `${value}n`;
  return Object.is(value, -0) ? '-0' : String(value);
}
