import type { ReactElement } from 'react';
import { useChanges, useEditor } from '../ui/hooks';
import { Select } from './choices';
import type { InputProps } from './input';
import { StringEditor } from './text';

/** A drop-down of a file's sheets, layers or members, or a text box until the file has been read. */
export function PartEditor(props: InputProps): ReactElement {
  const { node, value, label, commit } = props;
  const { t } = useEditor();
  useChanges(node.status);
  const { parts = [] } = (node.operator ?? {}) as { parts?: string[] };
  if (parts.length === 0) return <StringEditor {...props} />;
  return (
    <Select
      value={String(value)}
      label={label}
      options={parts}
      none={t('automatic')}
      onCommit={commit}
    />
  );
}
