import type { ReactElement } from 'react';
import type { Json } from '../../document';
import { curveOf, type Curve, type CurvePoint } from '../../operators/time/bezier-curve';
import { INTERPOLATIONS, rampOf, type Stop } from '../../operators/time/ramp';
import { typedNumber } from '../timeline/number-box';
import { CurvePlot, trace, type Grip, type Pair } from '../ui/curve-plot';
import { useEditor } from '../ui/hooks';
import { Button } from '../ui/icons';
import { Select } from './choices';
import type { InputProps } from './input';
import { JsonEditor, TextBox } from './text';

const SIZE = { width: 300, height: 130 };

const between = (value: number, least = -Infinity, most = Infinity): number =>
  Math.min(most, Math.max(least, value));

/** What a plot needs to write an input. */
const writerOf = ({ label, preview, commit, endPreview }: InputProps) => ({
  label,
  preview: (value: unknown) => (value === undefined ? endPreview() : preview(value as Json)),
  commit: (value: unknown) => commit(value as Json),
});

/** On a node a curve is a thumbnail, which opens the inspector. */
function Thumbnail({ node, name, line }: InputProps & { line: Pair[] }): ReactElement {
  const editor = useEditor();
  const heights = line.map(([, y]) => y);
  const [least, most] = [Math.min(...heights), Math.max(...heights)];
  const points = heights.map((y, at) => [at, 1 - (y - least) / (most - least || 1)]);
  const label = editor.t('Edit %1', name);
  return (
    <button
      type="button"
      className="gc-Button gc-Thumbnail nodrag"
      title={label}
      aria-label={label}
      onClick={() => editor.inspect(node.path, name)}
    >
      <svg viewBox={`0 0 ${line.length - 1} 1`} preserveAspectRatio="none" aria-hidden>
        <path d={`M${points.join('L')}`} />
      </svg>
    </button>
  );
}

export function BezierCurveEditor(props: InputProps): ReactElement {
  const { t } = useEditor();
  const curve = props.field.schema.safeParse(props.value).data as Curve | undefined;
  if (!curve) return <JsonEditor {...props} />;
  const line = trace(curveOf(curve), 0, 1);
  if (props.compact) return <Thumbnail {...props} line={line} />;

  const { points } = curve;
  const grips = points.flatMap((point, index): Grip<Curve>[] => {
    const [before, after] = [points[index - 1], points[index + 1]];
    const changed = (change: Partial<CurvePoint>): Curve => ({
      ...curve,
      points: points.with(index, { ...point, ...change }),
    });
    const anchor: Pair = [point.x, point.y];
    const handle = (key: 'handleLeftY' | 'handleRightY', label: string, toward?: CurvePoint) =>
      toward
        ? {
            label: t(label, index + 1),
            anchor,
            at: [point.x + (toward.x - point.x) / 3, point[key] ?? point.y] as const,
            moved: ([, y]: Pair) => changed({ [key]: y }),
          }
        : [];
    const own: Grip<Curve> = {
      label: t('Point %1', index + 1),
      at: anchor,
      removed: points.length > 2 ? { ...curve, points: points.toSpliced(index, 1) } : undefined,
      moved: ([x, y]) => {
        const follow = (height?: number) =>
          height === undefined ? undefined : +(height + y - point.y).toPrecision(12);
        return changed({
          x: between(x, before?.x ?? 0, after?.x ?? 1),
          y,
          handleLeftY: follow(point.handleLeftY),
          handleRightY: follow(point.handleRightY),
        });
      },
    };
    return [
      handle('handleLeftY', 'Left handle of point %1', before),
      own,
      handle('handleRightY', 'Right handle of point %1', after),
    ].flat();
  });
  const added = ([x, y]: Pair): Curve => ({
    ...curve,
    points: [...points, { x: between(x, 0, 1), y }].sort((a, b) => a.x - b.x),
  });
  const box = [
    [0, 0],
    [1, 1],
  ] as const;
  return (
    <span className="gc-Stack">
      <CurvePlot {...SIZE} {...writerOf(props)} {...{ box, line, grips, added }} />
      <span className="gc-Hint">{t('Double-click to add a point. Delete removes one.')}</span>
    </span>
  );
}

export function StopsEditor(props: InputProps): ReactElement {
  const editor = useEditor();
  const { t, readOnly } = editor;
  const stops = props.field.schema.safeParse(props.value).data as Stop[] | undefined;
  if (!stops) return <JsonEditor {...props} />;
  const [first, last] = [stops[0], stops[stops.length - 1]];
  const line = trace(rampOf(stops), first.pos, last.pos);
  if (props.compact) return <Thumbnail {...props} line={line} />;

  const writer = writerOf(props);
  const changed = (index: number, change: object) =>
    stops.with(index, { ...stops[index], ...change });
  const without = (index: number) => (stops.length > 1 ? stops.toSpliced(index, 1) : undefined);
  const grips = stops.map(({ pos, val }, index): Grip<Stop[]> => ({
    label: t('Stop %1', index + 1),
    at: [pos, val],
    removed: without(index),
    moved: ([x, y]) =>
      changed(index, { pos: between(x, stops[index - 1]?.pos, stops[index + 1]?.pos), val: y }),
  }));
  const added = ([pos, val]: Pair): Stop[] =>
    [...stops, { pos, val }].sort((a, b) => a.pos - b.pos);
  const values = stops.map(({ val }) => val);
  const box = [
    [first.pos, Math.min(...values)],
    [last.pos, Math.max(...values)],
  ] as const;
  return (
    <span className="gc-Stack">
      <CurvePlot {...SIZE} {...writer} {...{ box, line, grips, added }} />
      <span className="gc-Hint">
        {t('Each stop: its position, its value, and the way to the next.')}
      </span>
      {stops.map((stop, index) => (
        <span key={index} className="gc-Parts">
          {(['pos', 'val'] as const).map((key) => (
            <TextBox
              key={key}
              text={String(stop[key])}
              label={t(key === 'pos' ? 'Position %1' : 'Value %1', index + 1)}
              inputMode="decimal"
              onCommit={(text) =>
                editor.attempt(() => writer.commit(changed(index, { [key]: typedNumber(text, t) })))
              }
            />
          ))}
          <Select
            options={INTERPOLATIONS}
            value={stop.interp ?? INTERPOLATIONS[0]}
            label={t('Way on from stop %1', index + 1)}
            onCommit={(interp) => writer.commit(changed(index, { interp }))}
          />
          <Button
            icon="close"
            label={t('Remove stop %1', index + 1)}
            disabled={readOnly || !without(index)}
            onClick={() => writer.commit(without(index))}
          />
        </span>
      ))}
      <Button
        icon="add"
        label={t('Add a stop')}
        text={t('Add a stop')}
        disabled={readOnly}
        onClick={() => writer.commit(added([last.pos + 1, last.val]))}
      />
    </span>
  );
}
