import type { ReactElement } from 'react';
import type { InputProps } from '../input';
import { readTyped, showTyped, TextBox } from '../text';

/** The value of Fill Missing, which only one of its methods uses. */
export function FillValueEditor({ node, value, label, commit }: InputProps): ReactElement {
  const { method = 'value' } = node.record.inputs;
  if (method !== 'value') return <span className="gc-Static">—</span>;
  return (
    <TextBox text={showTyped(value)} label={label} onCommit={(typed) => commit(readTyped(typed))} />
  );
}
