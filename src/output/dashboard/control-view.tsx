import {
  useEffect,
  useId,
  useReducer,
  useRef,
  useState,
  type InputHTMLAttributes,
  type ReactElement,
} from 'react';
import { merge } from 'rxjs';
import { expressionOf, jsonEqual, type Control, type Json } from '../../document';
import { messageOf, type GraphNode, type Runtime } from '../../engine';
import type { Gesture } from '../../operators/cubes';
import { kindOf, labelOf, textOf, type ControlKind } from './control-kinds';
import { offerOf, reach } from './reach';
import { saveInput } from './save-input';

export interface Pinned {
  readonly node: GraphNode;
  readonly control: Control;
}

interface Writer {
  preview(value: Json): void;
  commit(value: Json): void;
}

/** An input whose `onCommit` is the DOM's change event, which React's `onChange` is not. */
function Input({
  onCommit,
  ...props
}: InputHTMLAttributes<HTMLInputElement> & { onCommit(text: string): void }): ReactElement {
  const ref = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const input = ref.current;
    const listener = (): void => onCommit(input?.value ?? '');
    input?.addEventListener('change', listener);
    return () => input?.removeEventListener('change', listener);
  }, [onCommit]);
  return <input ref={ref} {...props} />;
}

function RangeInputs({
  kind,
  value,
  label,
  write,
}: {
  kind: ControlKind & { kind: 'range' };
  value: (number | null)[];
  label: string;
  write: Writer;
}): ReactElement {
  const { min, max } = kind.slide;
  const ends = [value[0] ?? min, value[1] ?? max];
  const moved = (handle: number, text: string): Json => {
    const [from, to] =
      handle === 0
        ? [Math.min(Number(text), ends[1]), ends[1]]
        : [ends[0], Math.max(Number(text), ends[0])];
    return [from <= min ? null : from, to >= max ? null : to];
  };
  const [left, right] = ends.map((end) => (100 * (end - min)) / (max - min || 1));
  return (
    <span className="gc-ControlRange">
      <span style={{ left: `${Math.max(0, left)}%`, right: `${Math.max(0, 100 - right)}%` }} />
      {ends.map((end, handle) => (
        <Input
          key={handle}
          type="range"
          {...kind.slide}
          aria-label={`${label}, ${handle === 0 ? 'from' : 'to'}`}
          // With both handles at the right end, the lower must be the one on top.
          style={{ zIndex: handle === 0 && left > 50 ? 2 : 1 }}
          value={end}
          onChange={({ target }) => write.preview(moved(handle, target.value))}
          onCommit={(text) => write.commit(moved(handle, text))}
        />
      ))}
    </span>
  );
}

function Widget({
  id,
  kind,
  value,
  label,
  write,
}: {
  id: string;
  kind: ControlKind;
  value: unknown;
  label: string;
  write: Writer;
}): ReactElement {
  const text = textOf(kind, value);
  switch (kind.kind) {
    case 'slider':
      return (
        <Input
          id={id}
          type="range"
          {...kind.slide}
          value={value as number}
          onChange={({ target }) => write.preview(Number(target.value))}
          onCommit={(typed) => write.commit(Number(typed))}
        />
      );
    case 'range':
      return (
        <RangeInputs kind={kind} value={value as (number | null)[]} label={label} write={write} />
      );
    case 'toggle':
      return (
        <input
          id={id}
          type="checkbox"
          checked={value === true}
          onChange={({ target }) => write.commit(target.checked)}
        />
      );
    case 'select': {
      const options = kind.options.some((option) => jsonEqual(option, value))
        ? kind.options
        : [value as Json, ...kind.options];
      return (
        <select
          id={id}
          value={options.findIndex((option) => jsonEqual(option, value))}
          onChange={({ target }) => write.commit(options[Number(target.value)])}
        >
          {options.map((option, index) => (
            <option key={index} value={index}>
              {textOf(kind, option)}
            </option>
          ))}
        </select>
      );
    }
    case 'date':
      return (
        <input
          id={id}
          type="date"
          value={text.slice(0, 10)}
          onChange={({ target }) => target.value && write.commit(target.value + text.slice(10))}
        />
      );
    case 'color':
      return (
        <Input
          id={id}
          type="color"
          value={text.slice(0, 7)}
          onChange={({ target }) => write.preview(target.value + text.slice(7))}
          onCommit={(picked) => write.commit(picked + text.slice(7))}
        />
      );
    default:
      return (
        <Input
          id={id}
          key={text}
          type="text"
          defaultValue={text}
          onCommit={(typed) => write.commit(kind.kind === 'json' ? parseOrText(typed) : typed)}
        />
      );
  }
}

function parseOrText(text: string): Json {
  try {
    return JSON.parse(text) as Json;
  } catch {
    return text;
  }
}

export function ControlView({
  runtime,
  node,
  control,
}: Pinned & { runtime: Runtime }): ReactElement {
  const id = useId();
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const [problem, setProblem] = useState<string>();
  const field = node.inputs[control.input];
  useEffect(() => {
    const subscription = merge(field, node.status, ...Object.values(node.outputs)).subscribe(
      redraw,
    );
    return () => subscription.unsubscribe();
  }, [field, node]);

  const gesture = useRef<Gesture>(undefined);
  const leave = (): void => gesture.current?.end();
  useEffect(() => leave, []);

  const write: Writer = {
    preview: (value) => runtime.preview(node.path, control.input, value),
    commit: (value) => {
      try {
        saveInput(runtime, node.path, control.input, value);
        setProblem(undefined);
      } catch (error) {
        setProblem(messageOf(error));
      }
    },
  };
  const kind = kindOf(node, control);
  const label = labelOf(node, control);
  const isDriven =
    runtime.model.edgesInto(node, control.input).length > 0 ||
    expressionOf(node.record.inputs[control.input]) !== undefined;
  const arrive = (): void => {
    const offer = isDriven ? undefined : offerOf(runtime, node, control.input, kind);
    leave();
    gesture.current = offer && reach(runtime, node.path, control.input, offer);
  };
  return (
    <fieldset
      className="gc-Control"
      data-path={node.path}
      data-input={control.input}
      disabled={isDriven}
      title={field.options.description}
      onPointerEnter={arrive}
      onFocus={arrive}
      onPointerLeave={leave}
      onBlur={leave}
    >
      <label htmlFor={id}>{label}</label>
      <Widget id={id} kind={kind} value={field.value} label={label} write={write} />
      {(kind.kind === 'slider' || kind.kind === 'range') && (
        <output>{textOf(kind, field.value)}</output>
      )}
      {problem && (
        <span className="gc-ControlProblem" role="alert">
          {problem}
        </span>
      )}
    </fieldset>
  );
}
