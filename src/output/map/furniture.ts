import { describeLegend, rampLegend, type Legend } from '../../scales';
import type { MapScene, SceneWidget } from '../../operators/map';
import { toolButton } from '../download';
import { OPENS_SCALE } from '../settings-pane';
import { element } from '../view';
import type { Size } from './cameras';
import { remembered } from './layers/draft';
import type { Frame } from './painter';
import { drawCaption, drawLegends, drawTitle, legendsSize, TITLE_HEIGHT } from './legend';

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
  readonly canFold?: boolean;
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

export const titleHeight = ({ options }: MapScene): number => (options.title ? TITLE_HEIGHT : 0);

const legendRoom = (scene: MapScene, { height }: Size): number =>
  height - 2 * MARGIN - titleHeight(scene);

/** Stands for a legend that is known only once its layer has counted its rows. */
const AWAITED = rampLegend('count', String, [0, 1]);
const AWAITED_CLASSES: Legend = {
  kind: 'swatches',
  title: 'count',
  entries: Array(7).fill({ label: '1,000 to 2,000', color: '' }),
};

const boxes = remembered<MapScene, Map<number, Size | undefined>>(() => new Map());

/** The room that the automatic legends take at the bottom left, with their margin. */
export function legendBox(scene: MapScene, size: Size): Size | undefined {
  const known = boxes(scene);
  if (!known.has(size.height) && !scene.options.widgets.some(({ legend }) => legend)) {
    const awaits = scene.layers.some(({ parts }) => parts.summary !== undefined);
    const sizes = (awaits ? [[AWAITED], [AWAITED_CLASSES]] : [[]])
      .map((more) => [...legendsOf(scene), ...more])
      .flatMap((legends) =>
        legends.length > 0 ? legendsSize(legends, legendRoom(scene, size)) : [],
      );
    const most = (side: keyof Size): number => Math.max(...sizes.map((one) => one[side])) + MARGIN;
    known.set(
      size.height,
      sizes.length > 0 ? { width: most('width'), height: most('height') } : undefined,
    );
  }
  return known.get(size.height);
}

const imageOf = remembered(async ({ props }: SceneWidget) => {
  const image = Object.assign(new Image(), { crossOrigin: 'anonymous', src: props.image });
  return image.decode().then(
    () => image,
    () => undefined,
  );
});

async function overlay(widget: SceneWidget, dark: boolean, pixelRatio: number): Promise<Piece> {
  const image = await imageOf(widget);
  const props = widget.props as unknown as Piece & { scale: number };
  if (!image)
    return sized(
      drawCaption(`The image of ${widget.id} could not be loaded.`, dark, pixelRatio),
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
  { scene, size, dark }: Frame,
  found: Findings | undefined,
  pixelRatio: number,
): Promise<Piece[]> {
  const { basemap, widgets, title } = scene.options;
  const room = legendRoom(scene, size);
  const pieces = await Promise.all(
    widgets
      .filter(({ type }) => type === 'BitmapOverlay')
      .map((widget) => overlay(widget, dark, pixelRatio)),
  );
  for (const { legend, props } of widgets) {
    if (legend)
      pieces.push(
        sized(
          drawLegends([legend], room, dark, pixelRatio * (props.scale as number)),
          props.placement as string,
          pixelRatio,
        ),
      );
  }
  const legends = widgets.some(({ legend }) => legend) ? [] : legendsOf(scene, found);
  if (legends.length > 0)
    pieces.push({
      ...sized(drawLegends(legends, room, dark, pixelRatio), 'bottom-left', pixelRatio),
      canFold: true,
    });
  if (title)
    pieces.push({
      ...sized(drawTitle(title, size.width, dark, pixelRatio), 'top-left', pixelRatio),
      margin: 0,
    });
  const credits = new Set(
    [
      'attribution' in basemap && basemap.attribution,
      ...(found?.credits ?? []),
      ...scene.layers.map(({ parts }) => parts.props.attribution),
    ].filter(Boolean),
  );
  const lines: string[] = [];
  for (const credit of credits as Set<string>) {
    const joined = `${lines.at(-1)} | ${credit}`;
    const fits = lines.length > 0 && drawCaption(joined, dark, 1).width <= size.width;
    lines.splice(lines.length - Number(fits), 1, fits ? joined : credit);
  }
  lines.forEach((line, index) => {
    const piece = sized(drawCaption(line, dark, pixelRatio), 'bottom-right', pixelRatio);
    pieces.push({ ...piece, margin: 0, offsetY: (index + 1 - lines.length) * piece.height });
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

/** The legends are a button, which calls `fold`. Where they open their scales, that is a small one beside them. */
export async function furnitureNodes(
  frame: Frame,
  found: Findings | undefined,
  isFolded: boolean,
  fold: () => void,
  opensScales: boolean,
): Promise<HTMLElement[]> {
  return (await piecesOf(frame, found, devicePixelRatio)).flatMap(
    (piece): HTMLElement | HTMLElement[] => {
      const { image, width, height, opacity = 1, canFold } = piece;
      const [left, top] = cornerOf(piece, frame.size);
      const node =
        image instanceof HTMLImageElement
          ? Object.assign(element('img'), { src: image.src, alt: '' })
          : image;
      node.style.cssText = `left:${left}px;top:${top}px;width:${width}px;height:${height}px;opacity:${opacity}`;
      if (!canFold) return node;
      const button = toolButton(
        isFolded ? 'Legend' : '',
        isFolded ? 'Show the legend' : 'Fold the legend away',
        fold,
      );
      button.classList.add('gc-MapFold');
      button.ariaExpanded = String(!isFolded);
      if (isFolded) return button;
      if (!opensScales) return (button.append(node), button);
      const legend = toolButton('', 'Edit the scale', () => undefined);
      legend.classList.add('gc-MapFold', OPENS_SCALE);
      legend.append(node);
      button.className = 'gc-OutputButton gc-MapFoldBeside';
      button.textContent = '‹';
      button.style.left = `${left + width}px`;
      return [button, legend];
    },
  );
}

/** `caption` stands in for what the page says in buttons. */
export async function drawFurniture(
  target: CanvasRenderingContext2D,
  frame: Frame,
  found: Findings,
  caption: string,
): Promise<void> {
  const pieces = await piecesOf(frame, found, 1);
  if (caption)
    pieces.push({ ...sized(drawCaption(caption, frame.dark, 1), 'top-right', 1), margin: 0 });
  for (const piece of pieces) {
    const [left, top] = cornerOf(piece, frame.size);
    target.globalAlpha = piece.opacity ?? 1;
    target.drawImage(piece.image, left, top, piece.width, piece.height);
  }
}
