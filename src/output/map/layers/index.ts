import type { Layer } from '@deck.gl/core';
import { messageOf } from '../../../engine';
import type { MapLayer, Props } from '../../../operators/layers';
import { builders as basicBuilders } from './basic';
import { suitedProps } from './crowding';
import { IN_THIS_THREAD, type Builder, type Surroundings } from './draft';

export type { Origin, Surroundings } from './draft';

const builders: Record<string, Builder> = { ...basicBuilders };
let extensionProps: ((layer: MapLayer) => Props) | undefined;

const builderName = (layer: MapLayer): string => (layer.parts.json ? 'json' : layer.type);

async function importBuilders(name: string): Promise<Record<string, Builder>> {
  if (name === 'json') return { json: (await import('./json')).jsonLayers };
  if (name === 'DensityLayer') return { [name]: (await import('./density')).densityLayers };
  if (/Mesh|Scenegraph/.test(name)) return (await import('./meshes')).builders;
  if (/^(H3|MVT|Terrain|Tile|Trips)/.test(name)) return (await import('./geo')).builders;
  return (await import('./aggregated')).builders;
}

export const canBuild = (layer: MapLayer): boolean =>
  builderName(layer) in builders && (layer.parts.extensions.length === 0 || !!extensionProps);

/** Loads the parts of deck.gl that a layer needs. */
export async function loadCodeFor(layer: MapLayer): Promise<void> {
  const name = builderName(layer);
  if (!(name in builders)) Object.assign(builders, await importBuilders(name));
  if (layer.parts.extensions.length > 0) ({ extensionProps } = await import('./extensions'));
}

/** Those whose code has not loaded are left out, and one that fails does not hide the others. */
export function toDeckLayers(layers: readonly MapLayer[], around: Surroundings): Layer[] {
  const hasRelief = layers.some(({ type }) => /^(Terrain|Tile3D)/.test(type));
  const build = (layer: MapLayer, extra: Props): Layer[] => {
    const { props, extensions } = layer.parts;
    const id = `${layers.indexOf(layer)} ${layer.id} ${layer.type} ${extensions.map(({ type }) => type)} ${props.getFillPattern ?? ''}`;
    if (!canBuild(layer) || layer.isEmpty || layer.parts.remote) return [];
    const all = {
      loadOptions: IN_THIS_THREAD,
      ...props,
      ...(around.sight && suitedProps(layer, around.sight, { hasRelief, dark: around.dark })),
      ...(extensions.length > 0 && extensionProps?.(layer)),
      id,
      source: layer,
      ...extra,
    };
    try {
      return builders[builderName(layer)](layer, all, around);
    } catch (error) {
      around.report(`${layer.id} could not be drawn. ${messageOf(error)}`);
      return [];
    }
  };
  const maskIds = new Set(layers.map(({ parts }) => parts.props.maskId));
  const masks = new Map(
    layers
      .filter(({ id }) => maskIds.has(id))
      .map((layer) => [
        layer.id as unknown,
        build(layer, { operation: 'mask', stroked: false, pickable: false })[0],
      ]),
  );
  return layers.flatMap((layer) => {
    if (masks.has(layer.id)) return masks.get(layer.id) ?? [];
    const { maskId } = layer.parts.props;
    return build(layer, maskId ? { maskId: masks.get(maskId)?.id ?? '' } : {});
  });
}
