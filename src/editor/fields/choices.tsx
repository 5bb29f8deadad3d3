import { useEffect, useRef, type ReactElement } from 'react';
import { didYouMean } from '../../document';
import type { EnumField } from '../../engine';
import { describeSelection, type Selection } from '../../operators/selection';
import { rampOf, SMOOTH_SCHEMES, type SmoothScheme } from '../../scales';
import { useEditor } from '../ui/hooks';
import { Button } from '../ui/icons';
import { columnsInto, type InputProps } from './input';
import { TextBox } from './text';

interface SelectProps {
  value: string;
  label: string;
  options: readonly string[];
  /** The text of the choice that is the empty string. */
  none?: string;
  onCommit(value: string): void;
}

/** A drop-down. A value that is not among its options is kept, and flagged. */
export function Select({ value, label, options, none, onCommit }: SelectProps): ReactElement {
  const { readOnly, t } = useEditor();
  const isLost = value !== '' && !options.includes(value);
  return (
    <select
      className="gc-Select nodrag"
      aria-label={label}
      aria-invalid={isLost}
      title={isLost ? t('"%1" is not there.', value) + didYouMean(value, options) : value}
      disabled={readOnly}
      value={value}
      onChange={({ target }) => onCommit(target.value)}
    >
      {none !== undefined && <option value="">{none}</option>}
      {isLost && <option value={value}>{`⚠ ${value}`}</option>}
      {options.map((option) => (
        <option key={option} value={option}>
          {option}
        </option>
      ))}
    </select>
  );
}

/** A drop-down of columns, or a text box until the table is known. */
export function ColumnPicker({
  columns,
  ...props
}: Omit<SelectProps, 'options'> & { columns: string[] | undefined }): ReactElement {
  const { t } = useEditor();
  return columns ? (
    <Select none="—" {...props} options={columns} />
  ) : (
    <TextBox
      text={props.value}
      label={props.label}
      placeholder={t('column')}
      onCommit={props.onCommit}
    />
  );
}

export const sourceInputOf = ({ field }: InputProps): string | undefined =>
  (field as { of?: string }).of;

export function ColumnEditor(props: InputProps): ReactElement {
  const columns = columnsInto(useEditor(), props.node, sourceInputOf(props));
  return (
    <ColumnPicker
      columns={columns}
      value={String(props.value)}
      label={props.label}
      onCommit={props.commit}
    />
  );
}

export function ColumnsEditor(props: InputProps): ReactElement {
  const editor = useEditor();
  const { label, compact, commit } = props;
  const names = [props.value].flat().filter(Boolean) as string[];
  if (compact && names.length > 1) return <span className="gc-Static">{names.join(', ')}</span>;
  const columns = columnsInto(editor, props.node, sourceInputOf(props));
  return (
    <span className="gc-Stack">
      {(compact && names.length > 0 ? names : [...names, '']).map((name, at) => (
        <ColumnPicker
          key={at}
          columns={columns}
          value={name}
          label={`${label} ${at + 1}`}
          onCommit={(chosen) => commit(names.toSpliced(at, 1, chosen).filter(Boolean))}
        />
      ))}
    </span>
  );
}

export function EnumEditor({ field, value, label, commit }: InputProps): ReactElement {
  return (
    <Select
      value={String(value)}
      label={label}
      options={(field as EnumField).values}
      onCommit={commit}
    />
  );
}

interface RampProps {
  scheme?: SmoothScheme;
  isReversed?: boolean;
  children: ReactElement;
}

/** A drop-down of schemes, with a strip of the chosen one. */
export function Ramp({ scheme, isReversed, children }: RampProps): ReactElement {
  const stops =
    scheme && SMOOTH_SCHEMES.includes(scheme)
      ? Array.from({ length: 9 }, (_, step) => rampOf(scheme)(step / 8)).join()
      : '';
  const backgroundImage = stops && `linear-gradient(to ${isReversed ? 'left' : 'right'},${stops})`;
  return (
    <span className="gc-Ramp" style={{ backgroundImage }}>
      {children}
    </span>
  );
}

export const RampEditor = (props: InputProps): ReactElement => (
  <Ramp scheme={props.value as SmoothScheme}>
    <EnumEditor {...props} />
  </Ramp>
);

export function BooleanEditor({ value, label, commit }: InputProps): ReactElement {
  return (
    <input
      className="nodrag"
      type="checkbox"
      aria-label={label}
      disabled={useEditor().readOnly}
      checked={value === true}
      onChange={({ target }) => commit(target.checked)}
    />
  );
}

export function Swatch({ field, value, label, preview, commit }: InputProps): ReactElement {
  const input = useRef<HTMLInputElement>(null);
  const parsed = field.schema.safeParse(value).data;
  const hex =
    typeof parsed === 'string'
      ? parsed.length < 6
        ? parsed.replace(/\w/g, '$&$&')
        : parsed
      : '#000000';
  useEffect(() => {
    const { current } = input;
    // React's onChange fires on every move in the picker; the DOM's only when it closes.
    const save = (): void => commit(`${current?.value}${hex.slice(7)}`);
    current?.addEventListener('change', save);
    return () => current?.removeEventListener('change', save);
  });
  return (
    <input
      ref={input}
      className="gc-Swatch nodrag"
      type="color"
      aria-label={label}
      disabled={useEditor().readOnly}
      value={hex.slice(0, 7)}
      onChange={({ target }) => preview(target.value + hex.slice(7))}
    />
  );
}

export function ColorEditor(props: InputProps): ReactElement {
  const { value, label, commit } = props;
  return (
    <span className="gc-Parts">
      <Swatch {...props} />
      <TextBox
        text={typeof value === 'string' ? value : JSON.stringify(value)}
        label={`${label}, hex`}
        onCommit={commit}
      />
    </span>
  );
}

export function DateEditor({ field, value, label, commit }: InputProps): ReactElement {
  const text =
    (field.schema.safeParse(value).data as Date | undefined)?.toISOString().slice(0, 19) ?? '';
  return (
    <TextBox
      type="datetime-local"
      step={1}
      text={text}
      label={`${label} (UTC)`}
      title="UTC"
      onCommit={(typed) => commit(typed ? `${typed.padEnd(19, ':00')}Z` : undefined)}
    />
  );
}

export function SelectionEditor({ field, value, commit }: InputProps): ReactElement {
  const { t, readOnly } = useEditor();
  const selection = (field.schema.safeParse(value).data ?? []) as Selection;
  return (
    <span className="gc-Parts">
      <span className="gc-Static">{describeSelection(selection) || t('Nothing is selected')}</span>
      {selection.length > 0 && (
        <Button
          icon="close"
          label={t('Clear the selection')}
          disabled={readOnly}
          onClick={() => commit(undefined)}
        />
      )}
    </span>
  );
}
