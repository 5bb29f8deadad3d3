import { WebMercatorViewport } from '@deck.gl/core';
import { joinBounds, type Bounds, type MapLayer } from '../../operators/layers';
import { countRows, meets, sampleMarks } from '../../operators/layers/footprint';
import { rowsIn } from '../../operators/layers/layer';
import { fitCamera, PADDING, type MapScene, type ViewState } from '../../operators/map';
import { formatCount } from '../../scales';
import type { Size } from './cameras';
import { legendBox, titleHeight } from './furniture';

// Fitting a flat map to its data, clear of its title and legend.

/** The tilt at which heights from a column can be read. */
const PITCH = 50;
/** In degrees. So much of a shape can lie past the world's edge, as the tip of Siberia does. */
const SLIGHT_OVERHANG = 15;

export const shownLayers = ({ layers }: MapScene): MapLayer[] =>
  layers.filter(({ parts }) => parts.props.visible !== false);

/** What layers from the kernel say of how they are drawn in this view. */
export const remarksOn = (scene: MapScene): string[] => [
  ...new Set(shownLayers(scene).flatMap(({ parts }) => parts.excerpt?.remark || [])),
];

/** The largest radius in a legend, in pixels. */
const reachOf = (scene: MapScene): number =>
  Math.max(
    4,
    ...shownLayers(scene)
      .flatMap(({ parts }) => parts.legends)
      .map((legend) =>
        legend.kind === 'sizes' && legend.shape === 'radius' ? legend.entries[0].size * 1.25 : 0,
      ),
  );

export const isWrapped = ([west, , east]: Bounds = [0, 0, 0, 0]): boolean =>
  west < -180.001 || east > 180.001;

/** Whether the world goes on past ±180°. On a map wider than the world that would show rows twice, so there it needs a reason. */
export function repeats(scene: MapScene, viewport: WebMercatorViewport): boolean {
  const { repeat } = scene.views[0].props;
  if (repeat !== undefined || scene.options.warp) return Boolean(repeat);
  const bounds = viewport.getBounds();
  if (bounds[2] - bounds[0] <= 360 && isWrapped(bounds)) return true;
  const layers = shownLayers(scene);
  return (
    Math.abs(viewport.longitude) > 180 ||
    isWrapped(joinBounds(layers.map(({ parts }) => parts.bounds))) ||
    layers.some(({ parts }) => (parts.shapes?.extent.overhang ?? 0) > SLIGHT_OVERHANG)
  );
}

/** The part of an area where marks are drawn. */
const drawnIn = ([west, south, east, north]: Bounds, isRepeating: boolean): Bounds =>
  isRepeating
    ? [west, south, east, north]
    : [Math.max(-180, west), south, Math.min(180, east), north];

/** What lies under a box of pixels at the bottom left. */
function areaUnder(
  scene: MapScene,
  viewport: WebMercatorViewport,
  { width, height }: Size,
): Bounds {
  const [[west, south], [east, north]] = [
    [0, viewport.height],
    [width, viewport.height - height],
  ].map((pixel) => viewport.unproject(pixel));
  return drawnIn([west, south, east, north], repeats(scene, viewport));
}

export function fitScene(scene: MapScene, bounds: Bounds | undefined, size: Size): ViewState {
  const layers = shownLayers(scene);
  const [legend, top, reach] = [legendBox(scene, size), titleHeight(scene), reachOf(scene)];
  const fit = (sides = {}) =>
    fitCamera(bounds, size.width, size.height, Math.max(PADDING, reach + 4), { top, ...sides });
  const hasHeights = layers.some(({ parts }) =>
    parts.legends.some((one) => one.kind === 'sizes' && one.shape === 'height'),
  );
  if (hasHeights)
    return { ...fit({ top: top + size.height / 5, left: legend?.width }), pitch: PITCH };
  if (!legend) return fit();
  const cover = { width: legend.width + reach, height: legend.height + reach };
  const plain = fit();
  const isUnder = meets(areaUnder(scene, new WebMercatorViewport({ ...plain, ...size }), cover));
  const hides = ({ parts }: MapLayer): boolean => {
    if (!parts.bounds || !isUnder(...parts.bounds)) return false;
    const marks = sampleMarks(parts);
    // An islet of a country that is in sight may lie there.
    if (
      marks.some(
        ({ west, south, east, north, weight }) =>
          weight > 0.02 && isUnder(west, south, east, north),
      )
    )
      return true;
    return marks.length !== parts.shapes?.order.length && countRows(parts, isUnder).inside > 0;
  };
  if (!layers.some(hides)) return plain;
  const aside = [{ left: legend.width }, { bottom: legend.height }].map((sides) => fit(sides));
  // With outliers left out of the frame, some may lie under the legend all the same.
  return aside.reduce((best, other) => (other.zoom > best.zoom ? other : best));
}

/** How many rows of a flat map lie beyond its edges or wholly under its legend, and how many it has. */
export function countUnseen(
  scene: MapScene,
  viewport: WebMercatorViewport,
  hasLegend: boolean,
): { unseen: number; all: number } {
  const legend = hasLegend && !viewport.pitch && !viewport.bearing && legendBox(scene, viewport);
  const [left, bottom, right, top] = legend ? areaUnder(scene, viewport, legend) : [0, 0, -1, -1];
  const view = drawnIn(viewport.getBounds(), repeats(scene, viewport));
  const isInView = meets(view);
  const isSeen: typeof isInView = (west, south, east, north) => {
    const turn = 360 * Math.ceil((left - west) / 360);
    return (
      isInView(west, south, east, north) &&
      !(north <= top && south >= bottom && east + turn <= right)
    );
  };
  const isAllSeen = ([west, south, east, north]: Bounds): boolean =>
    west >= view[0] &&
    south >= view[1] &&
    east <= view[2] &&
    north <= view[3] &&
    !meets([left, bottom, right, top])(west, south, east, north);
  const counts = shownLayers(scene)
    .filter(({ parts }) => parts.props.coordinateSystem === 'default')
    .filter(({ parts }) => !parts.remote)
    .map(({ parts }) => {
      if (parts.bounds && !parts.shapes && isAllSeen(parts.bounds))
        return { inside: rowsIn(parts), outside: 0 };
      if (!parts.excerpt) return countRows(parts, isSeen);
      const inside = parts.excerpt.rowsWhere?.(isSeen) ?? countRows(parts, isSeen).inside;
      return { inside, outside: rowsIn(parts) - inside };
    });
  const sum = (key: 'inside' | 'outside'): number =>
    counts.reduce((total, count) => total + count[key], 0);
  return { unseen: sum('outside'), all: sum('inside') + sum('outside') };
}

export const describeUnseen = ({ unseen, all }: ReturnType<typeof countUnseen>): string =>
  unseen > 0 ? `${formatCount(unseen)} of ${formatCount(all)} rows out of sight` : '';
