import { countOf, describeLegend } from '../../scales';
import { element } from '../view';
import { countUnseen, describeUnseen, remarksOn } from './fitting';
import { drawFurniture, legendsOf, type Findings } from './furniture';
import { backgroundOf, Painter, type Frame } from './painter';
import { rowsIn } from '../../operators/layers/layer';
import { describeSelection } from '../../operators/selection';
import type { MapScene } from '../../operators/map';

export function describeMap(scene: MapScene, found?: Findings): string {
  const parts = scene.layers.map(({ id, hasRows, parts }) =>
    hasRows ? `${countOf(rowsIn(parts), 'row')} in ${id}` : id,
  );
  const { selection, title } = scene.options;
  return [
    ...(title ? [`${title}.`] : []),
    `Map of ${parts.join(', ') || 'no layers'}.`,
    ...remarksOn(scene),
    ...legendsOf(scene, found).map(describeLegend),
    ...(selection.length > 0 ? [`Selected: ${describeSelection(selection)}.`] : []),
  ].join(' ');
}

export interface Picture {
  readonly canvas: HTMLCanvasElement;
  readonly text: string;
}

/** The frames of a film do not count the rows out of sight, since its camera is meant to roam. */
export async function pictureFrom(
  painter: Painter,
  given: Frame,
  { isFilm = false } = {},
): Promise<Picture> {
  const { size, cameras } = given;
  const canvas = Object.assign(element('canvas'), size);
  const target = canvas.getContext('2d') as CanvasRenderingContext2D;
  target.fillStyle = backgroundOf(given);
  target.fillRect(0, 0, size.width, size.height);
  await painter.copyTo(target);
  const frame = painter.asShown(given);
  const { scene } = frame;
  const unseen =
    scene.isFlat && !isFilm ? describeUnseen(countUnseen(scene, cameras.viewport(size), true)) : '';
  painter.annotate(target);
  await drawFurniture(target, frame, painter, unseen);
  return {
    canvas,
    text: [describeMap(scene, painter), ...(unseen ? [`${unseen}.`] : []), ...painter.notes].join(
      ' ',
    ),
  };
}

/** An unseen place in the page for a map. The caller removes it. */
export function offScreenStage({ width, height }: Frame['size']): HTMLElement {
  const stage = document.body.appendChild(element('div'));
  stage.style.cssText = `position:fixed;left:0;top:0;width:${width}px;height:${height}px;visibility:hidden`;
  return stage;
}

/** One at a time, since too many contexts at once would cost the maps in view theirs. */
let queue: Promise<unknown> = Promise.resolve();

/** A new context must compile its shaders and take in all the shapes, so the last is kept while its map goes on changing. */
const KEPT_MILLISECONDS = 8000;
let kept: { owner: object; painter: Painter; stage: HTMLElement; timer?: number } | undefined;

/** Frees what is kept for an owner's next picture, once those that are due have been taken. */
export function endPictures(owner: object): void {
  queue = queue.then(() => kept?.owner === owner && dropKept());
}

function dropKept(): void {
  clearTimeout(kept?.timer);
  kept?.painter.dispose();
  kept?.stage.remove();
  kept = undefined;
}

export function pictureOffScreen(
  owner: object,
  frame: Frame,
  onAfterRender: () => void,
): Promise<Picture> {
  const take = async (mayReuse: boolean): Promise<Picture> => {
    const { width, height } = frame.size;
    const isReused =
      mayReuse &&
      kept?.owner === owner &&
      kept.stage.clientWidth === width &&
      kept.stage.clientHeight === height;
    if (!isReused) dropKept();
    const stage = kept?.stage ?? offScreenStage(frame.size);
    try {
      kept ??= {
        owner,
        stage,
        painter: new Painter(
          stage,
          { useDevicePixels: false, onAfterRender },
          () => undefined,
          true,
        ),
      };
      clearTimeout(kept.timer);
      kept.painter.show(frame);
      const picture = await pictureFrom(kept.painter, frame);
      kept.timer = window.setTimeout(() => endPictures(owner), KEPT_MILLISECONDS);
      return picture;
    } catch (error) {
      dropKept();
      stage.remove();
      // The kept context may have been lost.
      if (isReused) return take(false);
      throw error;
    }
  };
  const picture = queue.then(() => take(true));
  queue = picture.catch(() => undefined);
  return picture;
}
