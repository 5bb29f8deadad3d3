import { describeLegend, type Legend } from '../../scales';
import type { MapScene, SceneWidget } from '../../operators/map';
import { element, isDarkTheme } from '../view';
import type { Size } from './cameras';
import { remembered } from './layers/draft';
import { drawCaption, drawLegends } from './legend';

// What is fixed over a map: legends, credits and images. The page and its picture get the same.

const MARGIN = 8;

/** What the layers and the basemap told the map once they were drawn. */
export interface Findings {
  readonly legends: ReadonlyMap<string, Legend>;
  readonly credits: readonly string[];
}

interface Piece {
  readonly image: HTMLCanvasElement | HTMLImageElement;
  readonly placement: string;
  readonly width: number;
  readonly height: number;
  readonly margin?: number;
  readonly offsetX?: number;
  readonly offsetY?: number;
  readonly opacity?: number;
}

export function legendsOf({ layers, options }: MapScene, found?: Findings): Legend[] {
  const own = options.widgets.flatMap(({ legend }) => legend ?? []);
  const all = layers.flatMap(({ id, parts }) =>
    parts.props.visible === false || parts.table.numRows === 0
      ? []
      : (found?.legends.get(id) ?? parts.legends),
  );
  return own.length > 0
    ? own
    : [...new Map(all.map((legend) => [describeLegend(legend), legend])).values()];
}

const imageOf = remembered(async ({ props }: SceneWidget) => {
  const image = Object.assign(new Image(), { crossOrigin: 'anonymous', src: props.image });
  return image.decode().then(
    () => image,
    () => undefined,
  );
});

async function overlay(widget: SceneWidget, pixelRatio: number): Promise<Piece> {
  const image = await imageOf(widget);
  const props = widget.props as unknown as Piece & { scale: number };
  if (!image)
    return sized(
      drawCaption(`The image of ${widget.id} could not be loaded.`, isDarkTheme(), pixelRatio),
      props.placement,
      pixelRatio,
    );
  const scale =
    props.scale * Math.min(props.width / image.naturalWidth, props.height / image.naturalHeight);
  return {
    ...props,
    image,
    width: image.naturalWidth * scale,
    height: image.naturalHeight * scale,
  };
}

const sized = (image: HTMLCanvasElement, placement: string, pixelRatio: number): Piece => ({
  image,
  placement,
  width: image.width / pixelRatio,
  height: image.height / pixelRatio,
});

async function piecesOf(
  scene: MapScene,
  found: Findings | undefined,
  pixelRatio: number,
): Promise<Piece[]> {
  const { basemap, widgets } = scene.options;
  const dark = isDarkTheme();
  const pieces = await Promise.all(
    widgets
      .filter(({ type }) => type === 'BitmapOverlay')
      .map((widget) => overlay(widget, pixelRatio)),
  );
  for (const { legend, props } of widgets) {
    if (legend)
      pieces.push(
        sized(
          drawLegends([legend], dark, pixelRatio * (props.scale as number)),
          props.placement as string,
          pixelRatio,
        ),
      );
  }
  const legends = widgets.some(({ legend }) => legend) ? [] : legendsOf(scene, found);
  if (legends.length > 0)
    pieces.push(sized(drawLegends(legends, dark, pixelRatio), 'bottom-left', pixelRatio));
  const credits = new Set(
    [
      'attribution' in basemap && basemap.attribution,
      ...(found?.credits ?? []),
      ...scene.layers.map(({ parts }) => parts.props.attribution),
    ].filter(Boolean),
  );
  if (credits.size > 0)
    pieces.push({
      ...sized(drawCaption([...credits].join(' | '), dark, pixelRatio), 'bottom-right', pixelRatio),
      margin: 0,
    });
  return pieces;
}

function cornerOf(
  { placement, width, height, margin = MARGIN, offsetX = 0, offsetY = 0 }: Piece,
  size: Size,
): number[] {
  const along = (room: number, start: string, end: string): number =>
    Math.round(
      placement.includes(start) ? margin : placement.includes(end) ? room - margin : room / 2,
    );
  return [
    along(size.width - width, 'left', 'right') + offsetX,
    along(size.height - height, 'top', 'bottom') + offsetY,
  ];
}

export async function furnitureNodes(
  scene: MapScene,
  found: Findings | undefined,
  size: Size,
): Promise<HTMLElement[]> {
  return (await piecesOf(scene, found, devicePixelRatio)).map((piece) => {
    const { image, width, height, opacity = 1 } = piece;
    const [left, top] = cornerOf(piece, size);
    const node =
      image instanceof HTMLImageElement
        ? Object.assign(element('img'), { src: image.src, alt: '' })
        : image;
    node.style.cssText = `left:${left}px;top:${top}px;width:${width}px;height:${height}px;opacity:${opacity}`;
    return node;
  });
}

export async function drawFurniture(
  target: CanvasRenderingContext2D,
  scene: MapScene,
  found: Findings,
): Promise<void> {
  for (const piece of await piecesOf(scene, found, 1)) {
    const [left, top] = cornerOf(piece, target.canvas);
    target.globalAlpha = piece.opacity ?? 1;
    target.drawImage(piece.image, left, top, piece.width, piece.height);
  }
}
