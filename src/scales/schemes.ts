import { rgb } from 'd3-color';
import { interpolateRgbBasis } from 'd3-interpolate';
import * as d3 from 'd3-scale-chromatic';

/** For a row with no value, so that it is not mistaken for a ramp's low end. */
export const MISSING_COLOR = '#9e9e9e';

/** Noodles.gl's own palette, which its projects name. */
export const JOBY =
  '#ffb300 #eb6110 #e64839 #00994c #883df2 #7cc3ff #3ec26a #ff9058 #ffcc54 #b580ff'.split(' ');

const INTERPOLATORS = {
  viridis: d3.interpolateViridis,
  inferno: d3.interpolateInferno,
  plasma: d3.interpolatePlasma,
  magma: d3.interpolateMagma,
  turbo: d3.interpolateTurbo,
  cividis: d3.interpolateCividis,
  warm: d3.interpolateWarm,
  cool: d3.interpolateCool,
  cubehelix: d3.interpolateCubehelixDefault,
  spectral: d3.interpolateSpectral,
  rainbow: d3.interpolateRainbow,
  sinebow: d3.interpolateSinebow,
  blues: d3.interpolateBlues,
  greens: d3.interpolateGreens,
  greys: d3.interpolateGreys,
  reds: d3.interpolateReds,
  oranges: d3.interpolateOranges,
  purples: d3.interpolatePurples,
  PinkYellowGreen: d3.interpolatePiYG,
  PurpleOrange: d3.interpolatePuOr,
  RedBlue: d3.interpolateRdBu,
  RedGrey: d3.interpolateRdGy,
  RedYellowBlue: d3.interpolateRdYlBu,
  BlueGreen: d3.interpolateBuGn,
  BluePurple: d3.interpolateBuPu,
  GreenBlue: d3.interpolateGnBu,
  OrangeRed: d3.interpolateOrRd,
  YellowOrangeRed: d3.interpolateYlOrRd,
  // Its very first colours cannot be told from a white page.
  YellowGreenBlue: (share: number) => d3.interpolateYlGnBu(0.1 + 0.9 * share),
  joby: interpolateRgbBasis(JOBY),
};

export type SmoothScheme = keyof typeof INTERPOLATORS;
export const SMOOTH_SCHEMES = Object.keys(INTERPOLATORS) as SmoothScheme[];

/** A multiple of 256, so that d3's own 256-colour tables are reproduced exactly. */
const STEPS = 1024;
const ramps = new Map<SmoothScheme, (share: number) => string>();

/** A function from a share, clamped to 0 to 1, to a hex colour. It looks up, and so suits every row. */
export function rampOf(scheme: SmoothScheme): (share: number) => string {
  let ramp = ramps.get(scheme);
  if (!ramp) {
    const colors = Array.from({ length: STEPS + 1 }, (_, step) =>
      rgb(INTERPOLATORS[scheme](step / STEPS)).formatHex(),
    );
    ramp = (share) => colors[Math.max(0, Math.min(STEPS, Math.floor(share * STEPS)))];
    ramps.set(scheme, ramp);
  }
  return ramp;
}
