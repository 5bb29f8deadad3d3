import { BehaviorSubject, pairwise, startWith } from 'rxjs';
import type { GraphNode, Runtime } from '../../engine';
import { questionsOf, Gesture, type Axis, type Offer } from '../../operators/cubes';
import { itemsOf, type Condition } from '../../table/relational/filter';
import { stretchOf } from '../../table/relational/ruler';
import type { RangeLimits } from '../../operators/selection';
import { watchDrag } from '../dragging';
import type { ControlKind } from './control-kinds';

const scans = new WeakMap<GraphNode, BehaviorSubject<number>>();

/** How many cubes are being made for gestures that a node follows. */
export function scansOf(node: GraphNode): BehaviorSubject<number> {
  if (!scans.has(node)) scans.set(node, new BehaviorSubject(0));
  return scans.get(node) as BehaviorSubject<number>;
}

/** Prepares the views that follow an input for a gesture on it. Undefined if none has a large table. */
export function reach(
  runtime: Runtime,
  path: string,
  input: string,
  offer: Offer,
): Gesture | undefined {
  const node = runtime.node(path);
  const followers = node ? runtime.dependentsOf(node, input) : [];
  const questions = questionsOf(followers);
  if (questions.length === 0) return undefined;
  const gesture = new Gesture(questions, offer);
  watchDrag(gesture.presence);
  gesture.scanning.pipe(startWith(0), pairwise()).subscribe(([before, now]) => {
    for (const count of followers.map(scansOf)) count.next(count.value + now - before);
  });
  return gesture;
}

/** The columns that a control's value is compared with: its node's own, or those of the Filters that take it. */
function columnsTested(runtime: Runtime, node: GraphNode, input: string): string[] {
  const value: unknown = node.inputs[input].value;
  if (node.record.type === 'RangeOp' || node.record.type === 'ChoiceOp')
    return input === node.operatorClass?.constant ? [node.inputs.columnName.value as string] : [];
  const columns = runtime
    .dependentsOf(node, input)
    .filter(({ record }) => record.type === 'FilterOp')
    .flatMap(({ inputs }) => [
      { column: inputs.columnName.value as string, value: inputs.value.value as unknown },
      ...(inputs.conditions.value as Condition[]),
    ])
    .filter((test) => test.value === value || itemsOf(test.value).includes(value))
    .map(({ column }) => column);
  return [...new Set(columns)];
}

/** The steps of a pinned control, if it filters a table. */
export function offerOf(
  runtime: Runtime,
  node: GraphNode,
  input: string,
  kind: ControlKind,
): Offer | undefined {
  const columns = columnsTested(runtime, node, input).filter(Boolean);
  let steps: Omit<Axis, 'column'> | undefined;
  if (kind.kind === 'select' || kind.kind === 'toggle')
    steps = { count: kind.kind === 'select' ? kind.options.length : 2 };
  else if ('slide' in kind) {
    const { min, max, step } = kind.slide;
    // The open end of a Range is the column's own extreme.
    const ends =
      (kind.kind === 'range' && (node.outputs.limits?.value as RangeLimits)) || kind.slide;
    const stretch = stretchOf(step, min);
    steps = stretch && {
      ruler: { stretches: [stretch], breaks: [], limits: [ends.min, ends.max] },
      count: (max - min) / step,
    };
  }
  if (!steps || columns.length === 0) return undefined;
  const held = [node.inputs[input].value as unknown]
    .flat()
    .filter((end) => typeof end === 'number');
  return { choices: [columns.map((column) => ({ column, ...steps }))], held };
}
