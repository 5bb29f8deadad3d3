import type { ReactElement } from 'react';
import type { Editor } from '../editor';
import { TextBox } from '../fields/text';
import { useEditor } from '../ui/hooks';

export function typedNumber(text: string, t: Editor['t']): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new Error(t('"%1" is not a number.', text));
  return Number(text);
}

/** A short number with its unit. If `onCommit` throws, the user is told why. */
export function NumberBox(props: {
  value: number;
  label: string;
  unit?: string;
  /** It edits nothing, so it works in a read-only graph too. */
  unsaved?: boolean;
  onCommit(value: number): void;
}): ReactElement {
  const { value, label, unit, unsaved, onCommit } = props;
  const editor = useEditor();
  return (
    <label className="gc-NumberBox" title={label}>
      <TextBox
        text={String(Number(value.toFixed(3)))}
        label={label}
        inputMode="decimal"
        disabled={editor.readOnly && !unsaved}
        onCommit={(text) => editor.attempt(() => onCommit(typedNumber(text, editor.t)))}
      />
      {unit}
    </label>
  );
}
