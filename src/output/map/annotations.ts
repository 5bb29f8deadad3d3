import type { Viewport } from '@deck.gl/core';
import { geoDistance } from 'd3-geo';
import type { MapLayer } from '../../operators/layers';
import { sampleMarks } from '../../operators/layers/footprint';
import { northing } from '../../operators/layers/framing';
import { labelsOf, radiusOf } from '../../operators/layers/labels';
import { formatCount } from '../../scales';
import { remarksOn, shownLayers } from './fitting';
import { legendBox, titleHeight } from './furniture';
import { drawLabels, type Box, type Label, type LabelView } from './labels';
import { remembered } from './layers/draft';
import { drawCaption } from './legend';
import type { Frame } from './painter';
import { drawScaleBar, scaleBarBox } from './scale-bar';

// What is written over a map and follows its camera: names and the scale bar.

/** Names keep off this many dots. Among more they have nowhere to go. */
const MAX_AVOIDED = 4000;
/** Where the page has its buttons, and the picture its count of rows out of sight. */
const CORNER = { width: 260, height: 26 };

const ownLabels = remembered(({ parts }: MapLayer): Label[] =>
  labelsOf(parts).map((label) => ({ ...label, kind: 'data' })),
);

const isSparse = ({ parts: { shapes, summary, table } }: MapLayer): boolean =>
  !shapes?.rings.rows.length &&
  !shapes?.lines.rows.length &&
  summary === undefined &&
  table.numRows <= MAX_AVOIDED;
const isShaded = ({ parts: { shapes, props } }: MapLayer): boolean =>
  Boolean(shapes?.polygons.rows.length && props.filled && Number(props.opacity) > 0.7);

function projectorOf(viewport: Viewport, isFlat: boolean): LabelView['project'] {
  const { longitude, latitude, pitch, bearing, zoom, width, height } = viewport as Viewport &
    Record<string, number>;
  const near = (x: number): number => x - 360 * Math.round((x - longitude) / 360);
  const repeats = Boolean(viewport.subViewports);
  if (!isFlat)
    return ([x, y]) =>
      geoDistance([x, y], [longitude, latitude]) < 1.2 ? viewport.project([x, y]) : undefined;
  if (pitch || bearing)
    return ([x, y]) => {
      const pixel = viewport.project([repeats ? near(x) : x, y, 0]);
      return pixel[2] < 1 ? pixel : undefined;
    };
  const [scale, middle] = [(512 / 360) * 2 ** zoom, northing(latitude)];
  return ([x, y]) => [
    width / 2 + ((repeats ? near(x) : x) - longitude) * scale,
    height / 2 - (northing(y) - middle) * scale,
  ];
}

/** `viewport` is that of a map or a globe that fills the frame. `places` are the basemap's names. */
export function annotate(
  context: CanvasRenderingContext2D,
  frame: Frame,
  viewport: Viewport,
  places: Label[],
): void {
  const { scene, size, dark, cameras } = frame;
  const { basemap, widgets, warp } = scene.options;
  const layers = shownLayers(scene);
  const project = projectorOf(viewport, scene.isFlat);
  const legend = legendBox(scene, size);
  const hasBar =
    scene.isFlat && basemap.kind !== 'none' && !widgets.some(({ type }) => type === 'Scale');
  const boxesOf = ({ parts }: MapLayer): Box[] =>
    sampleMarks(parts).flatMap(({ row, west, south, east, north }): Box[] => {
      const [from, to] = [project([west, north]), project([east, south])];
      const pad = west === east ? radiusOf(parts, row) + 2 : 0;
      return from && to && from[0] <= to[0]
        ? [[from[0] - pad, from[1] - pad, to[0] + pad, to[1] + pad]]
        : [];
    });
  const marks = layers.filter(isSparse).flatMap(boxesOf);
  const covered = [...marks, ...layers.filter(isShaded).flatMap(boxesOf)];
  const avoid: Box[] = [
    [0, 0, size.width, titleHeight(scene)],
    [size.width - CORNER.width, 0, size.width, CORNER.height],
    // For the buttons at the bottom, and the count of hidden labels at the top.
    [size.width / 2 - 110, size.height - CORNER.height, size.width / 2 + 110, size.height],
    [size.width / 2 - 100, 0, size.width / 2 + 100, titleHeight(scene) + 15],
    scaleBarBox(size),
    ...(legend ? [[0, size.height - legend.height, legend.width, size.height] as const] : []),
  ];
  const own = layers
    .toReversed()
    .map(ownLabels)
    .filter(({ length }) => length > 0);
  const { hidden } = drawLabels(context, [...own, places], {
    ...size,
    dark,
    project,
    avoid,
    marks,
    covered,
    zoom: cameras.trueZoom(size),
  });
  const crowding = `${formatCount(hidden)} ${hidden === 1 ? 'label has' : 'labels have'} no room at this zoom`;
  const remarks = remarksOn(scene);
  // A remark is long, and would run into what is in the corner.
  let top = remarks.length > 0 ? Math.max(CORNER.height, titleHeight(scene)) : titleHeight(scene);
  for (const text of [...remarks, ...(hidden > 0 ? [crowding] : [])]) {
    const caption = drawCaption(text, dark, 2);
    const [width, height] = [Math.min(size.width, caption.width / 2), caption.height / 2];
    context.drawImage(caption, (size.width - width) / 2, top, width, height);
    top += height;
  }
  const placeAt = (pixel: number[]) =>
    (warp?.invert(viewport.unproject(pixel), { insets: false }) ?? viewport.unproject(pixel)) as [
      number,
      number,
    ];
  // Alaska's inset is at another scale.
  if (hasBar && !warp?.isComposite) drawScaleBar(context, placeAt, size, dark);
}
