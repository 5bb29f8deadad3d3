import { geoDistance } from 'd3-geo';
import type { Size } from './cameras';
import { fontOf, inkOf, paperOf } from './legend';

const EARTH_METRES = 6_371_008.8;
const MOST_PIXELS = 100;
/** Over a longer bar the scale differs too much across the map for one bar to tell it. */
const MOST_METRES = 1_500_000;
/** Clear of the credits. */
const [RIGHT, BOTTOM] = [10, 20];

/** The box that the bar may take, as left, top, right and bottom. */
export const scaleBarBox = ({ width, height }: Size): [number, number, number, number] => [
  width - RIGHT - MOST_PIXELS,
  height - BOTTOM - 18,
  width,
  height,
];

/** Draws a round distance as it is at the map's centre. `placeAt` gives a pixel's longitude and latitude. */
export function drawScaleBar(
  context: CanvasRenderingContext2D,
  placeAt: (pixel: number[]) => [number, number],
  { width, height }: Size,
  dark: boolean,
): void {
  const most =
    geoDistance(placeAt([width / 2 - 5, height / 2]), placeAt([width / 2 + 5, height / 2])) *
    EARTH_METRES *
    (MOST_PIXELS / 10);
  if (!(most > 0 && most < MOST_METRES)) return;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = ([5, 2].find((factor) => factor * power <= most) ?? 1) * power;
  const label =
    metres < 1000
      ? `${Number(metres.toPrecision(1))} m`
      : `${(metres / 1000).toLocaleString('en-US')} km`;
  const [right, bottom] = [width - RIGHT + 0.5, height - BOTTOM + 0.5];
  const left = right - Math.round((metres / most) * MOST_PIXELS);
  const bar = new Path2D(`M${left} ${bottom - 4}V${bottom}H${right}V${bottom - 4}`);
  Object.assign(context, {
    font: fontOf(),
    textAlign: 'right',
    textBaseline: 'alphabetic',
    lineJoin: 'round',
    strokeStyle: paperOf(dark),
    lineWidth: 3,
  });
  context.stroke(bar);
  context.strokeText(label, right - 4, bottom - 4);
  Object.assign(context, { strokeStyle: inkOf(dark), fillStyle: inkOf(dark), lineWidth: 1 }).stroke(
    bar,
  );
  context.fillText(label, right - 4, bottom - 4);
}
