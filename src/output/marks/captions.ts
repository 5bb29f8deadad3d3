// What stands above and below a chart's axes: its title, legends and notes.
import type { IsPicked, Key } from '../../operators/marks';
import { MISSING_LABEL } from '../../scales';
import { OPENS_SCALE } from '../settings-pane';
import { createGroup, fitted, widthOf, wrapped, type Group } from './text';

const ROW_HEIGHT = 18;
const RAMP_WIDTH = 220;
const MAX_LABEL_WIDTH = 220;
const BOLD = { weight: 600 };
const TITLE = { weight: 600, size: 14 };

export interface Block {
  readonly node: SVGGElement;
  readonly height: number;
}

/** A part of a legend. It is drawn about the middle of its row. */
interface Item {
  readonly width: number;
  readonly height?: number;
  draw(group: Group): void;
}

const write = (group: Group, text: string, x: number, y = 0) =>
  group.append('text').attr('x', x).attr('y', y).attr('dy', '0.35em').text(text);

const box = (group: Group, x: number, y: number, width: number, height: number, fill: string) =>
  group
    .append('rect')
    .attr('x', x)
    .attr('y', y)
    .attr('width', width)
    .attr('height', height)
    .attr('fill', fill);

function swatch(label: string, color: string, finish?: (group: Group) => void): Item {
  return {
    width: widthOf(label) + 28,
    draw(group) {
      box(group, 0, -6, 12, 12, color).attr('rx', 2);
      write(group, label, 16);
      finish?.(group);
    },
  };
}

function itemsOf(key: Key, room: number, isPicked: IsPicked): Item[] {
  if (key.kind === 'sizes')
    return key.entries.toReversed().map(({ label, size }) => ({
      width: 2 * size + widthOf(label) + 16,
      height: 2 * size + 4,
      draw(group) {
        group
          .append('circle')
          .attr('cx', size + 1)
          .attr('r', size)
          .attr('fill', 'none')
          .attr('stroke', 'currentColor')
          .attr('stroke-opacity', 0.6);
        write(group, label, 2 * size + 5);
      },
    }));
  if (key.kind === 'ramp') {
    const { colors, ticks } = key;
    const margin =
      Math.max(...[ticks[0], ticks.at(-1)].map((tick) => widthOf(tick?.label ?? ''))) / 2;
    const length = Math.min(RAMP_WIDTH, room - 2 * margin);
    const step = length / colors.length;
    const draw = (group: Group): void => {
      colors.forEach((color, at) => box(group, margin + at * step, -12, step + 0.5, 9, color));
      for (const { at, label } of ticks) {
        box(group, margin + at * (length - 1), -3, 1, 3, 'currentColor');
        write(group, label, margin + at * length, 7)
          .attr('text-anchor', 'middle')
          .attr('font-size', 10);
      }
    };
    return [{ width: length + 2 * margin + 12, height: 30, draw }];
  }
  const labels = fitted(
    key.entries.map(({ label }) => label),
    Math.min(MAX_LABEL_WIDTH, room - 28),
  );
  return key.entries.map(({ color }, at) =>
    swatch(labels[at], color, (entry) => {
      const [{ column }, cell] = [key, key.cells?.[at]];
      if (column === undefined) return;
      entry.attr('opacity', isPicked(column, cell) ? 1 : 0.4);
      if (cell === undefined) return;
      entry
        .attr('class', 'gc-ChartLegendEntry')
        .attr('role', 'button')
        .attr('tabindex', 0)
        .attr('data-column', column)
        .attr('data-cell', JSON.stringify(cell));
    }),
  );
}

/** Legends flow like words, and one that would be split starts a new row. */
function rowsOf(keys: readonly Key[], width: number, isPicked: IsPicked): Item[][] {
  const rows: Item[][] = [];
  let used = Infinity;
  for (const key of keys) {
    const [title] = fitted([key.title], width / 2, BOLD);

    const items: Item[] = [
      {
        width: widthOf(title, BOLD) + 10,
        draw: (group) => void write(group, title, 0).attr('font-weight', BOLD.weight),
      },
      ...itemsOf(key, width, isPicked),
      ...(key.missing ? [swatch(MISSING_LABEL, key.missing)] : []),
    ];
    if (used + items.reduce((sum, item) => sum + item.width, 0) > width) used = Infinity;
    else rows[rows.length - 1].push({ width: 12, draw: () => undefined });
    for (const item of items) {
      if (used + item.width - 10 > width) [used] = [0, rows.push([])];
      rows[rows.length - 1].push(item);
      used += item.width;
    }
  }
  return rows;
}

export function drawHeader(
  title: string,
  keys: readonly Key[],
  width: number,
  isPicked: IsPicked,
): Block {
  const group = createGroup();
  let height = 0;
  for (const line of wrapped(title, width, TITLE)) {
    write(group, line, 0, height + 11)
      .attr('font-size', TITLE.size)
      .attr('font-weight', TITLE.weight);
    height += 22;
  }
  for (const row of rowsOf(keys, width, isPicked)) {
    const rowHeight = Math.max(...row.map((item) => item.height ?? ROW_HEIGHT));
    let x = 0;
    for (const item of row) {
      const place = group
        .append('g')
        .attr('transform', `translate(${x},${height + rowHeight / 2})`);
      item.draw(place);
      // An entry that selects its rows goes on doing so.
      if (place.attr('class') === null) place.attr('class', OPENS_SCALE);
      x += item.width;
    }
    height += rowHeight;
  }
  return { node: group.node() as SVGGElement, height: height && height + 2 };
}

export function drawFooter(notes: readonly string[], width: number): Block {
  const group = createGroup().attr('class', 'gc-ChartNotes').attr('opacity', 0.7);
  const lines = wrapped(notes.join(' '), width - 8);
  lines.forEach((line, index) => write(group, `${line} `, 0, 10 + index * 15));
  return {
    node: group.node() as SVGGElement,
    height: lines.length > 0 ? lines.length * 15 + 4 : 0,
  };
}
