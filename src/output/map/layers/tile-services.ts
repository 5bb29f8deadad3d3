// What tile services ask of those who use them: where a key goes, a Referer, and credit.
import type { Props } from '../../../operators/layers';
import { hostOf, keyFor, type Keys } from '../../../operators/map/keys';

/** Where Cesium ion exchanges a key for leave to read one asset. */
const ION_API = 'api.cesium.com';

export const isIon = (url: string): boolean => /(^|\.)cesium\.com$/.test(hostOf(url));
export const isOpenStreetMap = (host: string): boolean =>
  /(^|\.)tile\.(openstreetmap|osm)\.org$/.test(host);

/** A page that is opened from disk, or sandboxed, has no origin to name. */
export const sendsReferer = (): boolean => /^https?:/.test(globalThis.origin);

/** A tileset may name tiles on other hosts, which get no key. */
export function keyOptions(provider: unknown, url: string, keys: Keys): Props {
  const host = hostOf(url);
  if (provider === 'Cesium' && isIon(url))
    return {
      'cesium-ion': { accessToken: keyFor(Object.hasOwn(keys, host) ? host : ION_API, keys) },
    };
  if (provider !== 'Cesium' && provider !== 'Google') return {};
  const key = keyFor(host, keys);
  const headers: HeadersInit =
    provider === 'Google' ? { 'X-GOOG-API-KEY': key } : { Authorization: `Bearer ${key}` };
  return { fetch: (wanted: string) => fetch(wanted, hostOf(wanted) === host ? { headers } : {}) };
}

export interface CreditedTile {
  readonly content?: { gltf?: { asset?: { copyright?: unknown } } };
  readonly tileset: { credits?: { attributions?: { html?: string }[] } };
}

/** Those of the tileset, then the copyrights of the tiles in view, the most frequent first. */
export function creditsOf(tiles: readonly CreditedTile[]): string[] {
  const counts = new Map<string, number>();
  for (const { content } of tiles)
    for (const owner of String(content?.gltf?.asset?.copyright ?? '').split(';'))
      counts.set(owner.trim(), (counts.get(owner.trim()) ?? 0) + 1);
  const ofTileset = (tiles[0]?.tileset.credits?.attributions ?? []).map(({ html = '' }) => {
    const { body } = new DOMParser().parseFromString(html, 'text/html');
    return body.textContent?.trim() || (body.querySelector('img')?.alt ?? '');
  });
  const ofTiles = [...counts].sort(([, a], [, b]) => b - a).map(([owner]) => owner);
  return [...ofTileset, ...ofTiles].filter(Boolean);
}
