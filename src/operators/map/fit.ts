import type { Bounds } from '../layers';
import { latitudeAt, northing } from '../layers/framing';

const WORLD: Bounds = [-180, -58, 180, 75];
export const PADDING = 24;
/** The width of the world at zoom 0, in pixels. */
const WORLD_SIZE = 512;
/** For a single point: near enough to place it, far enough for the built-in basemap to show something. */
const POINT_ZOOM = 5;
const MAX_FIT_ZOOM = 17;

/** The zoom at which a box of this size fills a view, if one unit is one pixel at zoom 0. */
export function zoomToFit(
  across: number,
  up: number,
  width: number,
  height: number,
  padding = PADDING,
) {
  const room = (side: number): number => Math.max(side - 2 * padding, side / 2);
  return Math.log2(Math.min(room(width) / across, room(height) / up));
}

export function fitCamera(
  [west, south, east, north]: Bounds = WORLD,
  width: number,
  height: number,
  padding = PADDING,
  /** Pixels at these sides that something covers. */
  { left = 0, top: above = 0, bottom: below = 0 } = {},
) {
  const [bottom, top, pixels] = [northing(south), northing(north), WORLD_SIZE / 360];
  const filling = zoomToFit(
    (east - west) * pixels,
    (top - bottom) * pixels,
    width - left,
    height - above - below,
    padding,
  );
  const zoom = filling === Infinity ? POINT_ZOOM : Math.min(filling, MAX_FIT_ZOOM);
  const degrees = 1 / (pixels * 2 ** zoom);
  return {
    longitude: (((west + east - left * degrees) / 2 + 540) % 360) - 180,
    latitude: latitudeAt((bottom + top + (above - below) * degrees) / 2),
    zoom,
    pitch: 0,
    bearing: 0,
  };
}

/** Whether a map fitted to `fitted` still suits `next`. A filter that is being dragged should not move the map. */
export function stillFits(fitted: Bounds, next: Bounds): boolean {
  const size = ([west, south, east, north]: Bounds): number => Math.max(east - west, north - south);
  const isWorldWide = fitted[2] - fitted[0] > 180;
  const isInside =
    next[1] >= fitted[1] &&
    next[3] <= fitted[3] &&
    (isWorldWide || (next[0] >= fitted[0] && next[2] <= fitted[2]));
  return isInside && (size(next) === 0 || size(next) > size(fitted) / 100);
}
