import type { Label, LabelView } from './label';
import { placeLabels, type Placed } from './place';
import { shapesOf, type Shape } from './shapes';

const INKS = {
  light: {
    data: '#1b1f24',
    country: '#66707b',
    region: '#737c86',
    city: '#535b65',
    water: '#577587',
  },
  dark: {
    data: '#f2f4f6',
    country: '#a3acb7',
    region: '#959ea9',
    city: '#b6bdc6',
    water: '#7590a5',
  },
};
const LEAST_LEADER = 4.5;
const HALOS = { light: '250 250 248', dark: '30 34 40' };

/** A town has no dot, which would pass for data, so a name that had to move aside points to it. */
function drawLeader(context: CanvasRenderingContext2D, { x, y, box }: Placed, ink: string): void {
  const [nearX, nearY] = [
    Math.max(box[0], Math.min(box[2], x)),
    Math.max(box[1], Math.min(box[3], y)),
  ];
  if (Math.hypot(nearX - x, nearY - y) < LEAST_LEADER) return;
  Object.assign(context, { strokeStyle: ink, lineWidth: 0.6 });
  context.stroke(new Path2D(`M${x} ${y}L${nearX} ${nearY}`));
}

const known = new WeakMap<Label, Shape[]>();

/**
 * Draws as many labels as fit, and counts the `data` labels in view that did not. Earlier groups
 * win. Pass the same arrays at each frame, since their order and their text's sizes are kept.
 */
export function drawLabels(
  context: CanvasRenderingContext2D,
  groups: readonly (readonly Label[])[],
  view: LabelView & { readonly dark: boolean },
): { hidden: number } {
  context.save();
  let current = '';
  // Setting a font is slow, even to the same one.
  const setFont = (font: string): void =>
    void (font !== current && (context.font = current = font));
  const measure = (text: string, font: string): number => (
    setFont(font),
    context.measureText(text).width
  );
  const { placed, hidden } = placeLabels(groups, view, (label) => {
    if (!known.has(label)) known.set(label, shapesOf(label, measure));
    return known.get(label) as Shape[];
  });

  const theme = view.dark ? 'dark' : 'light';
  for (const one of placed)
    if (one.label.kind === 'city') drawLeader(context, one, INKS[theme].city);
  Object.assign(context, {
    textAlign: 'center',
    textBaseline: 'middle',
    lineJoin: 'round',
    lineWidth: 2.5,
  });
  for (const {
    label: { kind },
    shape: { lines, font, height },
    box: [left, top, right],
  } of placed) {
    setFont(font);
    context.fillStyle = INKS[theme][kind];
    context.strokeStyle = `rgb(${HALOS[theme]} / ${kind === 'water' ? 0.3 : 0.85})`;
    for (const paint of ['strokeText', 'fillText'] as const)
      lines.forEach((line, at) =>
        context[paint](
          line,
          (left + right) / 2,
          Math.round(top + ((at + 0.5) * height) / lines.length),
        ),
      );
  }
  context.restore();
  return { hidden };
}
