import { useContext, type CSSProperties, type ReactElement } from 'react';
import { getBaseName } from '../../document';
import { overlap } from '../layout/geometry';
import type { Box } from '../layout/types';
import { NODE_WIDTH } from '../shape';
import { Icon, type IconName } from '../ui/icons';
import { Boxes } from './surroundings';

const MOST_OVERHANG = 1.5 * NODE_WIDTH;
/** Nodes that are this close above or below also limit a sign's width. */
const NEARBY = 24;
/** Among more nodes than this there is seldom room, and finding it would take long. */
const MANY_NODES = 100;

/** How far a sign may reach past its node: to the left and to the right, half way to the next. */
function overhangs(path: string, boxes: readonly Box[]): [number, number] {
  const own = boxes.length <= MANY_NODES && boxes.find(({ id }) => id === path);
  if (!own) return [0, 0];
  const beside = boxes.filter((box) => box !== own && overlap({ ...box, x: own.x }, own, NEARBY));
  const half = (gaps: number[]): number =>
    Math.min(
      MOST_OVERHANG,
      ...gaps.filter((gap) => gap > -NODE_WIDTH).map((gap) => Math.max(0, gap / 2 - 4)),
    );
  // Past the graph's own sides the canvas may end.
  return [
    boxes.some(({ x }) => x < own.x) ? half(beside.map(({ x, width }) => own.x - x - width)) : 0,
    boxes.some(({ x }) => x > own.x) ? half(beside.map(({ x }) => x - own.x - own.width)) : 0,
  ];
}

/** A node's name and state from afar, in type that does not shrink with the zoom. */
export function Sign({
  path,
  state,
  height,
}: {
  path: string;
  state: IconName;
  height: number;
}): ReactElement {
  const [initial, ...rest] = getBaseName(path);
  const [left, right] = overhangs(path, useContext(Boxes));
  return (
    <div
      className="gc-Sign"
      style={{ left: -left, right: -right, '--gc-height': `${height}px` } as CSSProperties}
      aria-hidden
    >
      <i style={{ flexBasis: left }} />
      <span>
        <span>
          <Icon name={state} />
          {initial}
        </span>
        {rest.join('')}
      </span>
      <i style={{ flexBasis: right }} />
    </div>
  );
}
