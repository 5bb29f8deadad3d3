import type { ReactElement } from 'react';
import type { Column } from '../../../table';
import { valueText } from '../../../table/text/format';
import { useEditor } from '../../ui/hooks';
import { Select } from '../choices';
import { tablesInto, type InputProps } from '../input';
import { NumberEditor } from '../number';
import { readTyped, showTyped, TextBox } from '../text';

const MAX_SUGGESTIONS = 50;
const SAMPLED_ROWS = 2000;

const PLACEHOLDERS: Partial<Record<Column['kind'], string>> = {
  date: '2024-03-01',
  timestamp: '2024-03-01 14:30',
  time: '14:30',
  duration: 'milliseconds',
};

export function suggestionsFrom(column: Column | undefined): string[] | undefined {
  if (column?.kind !== 'text' && column?.kind !== 'category') return undefined;
  const rows = Uint32Array.from({ length: Math.min(column.length, SAMPLED_ROWS) }, (_, i) => i);
  const values = column.categories() ?? column.take(rows).values();
  return [...new Set(values.flatMap((value) => valueText(value) ?? []))].slice(0, MAX_SUGGESTIONS);
}

/** A Filter's value, asked for in the way that suits its column and its condition. */
export function FilterValueEditor(props: InputProps): ReactElement {
  const editor = useEditor();
  const { node, value, label, commit } = props;
  const { columnName, condition = 'equals' } = node.record.inputs;
  const column = tablesInto(editor, node)[0]?.table.find(String(columnName));
  const test = String(condition);
  if (test.endsWith('null')) return <span className="gc-Static">—</span>;
  const compares = /equal|than/.test(test);
  const isNumeric = column?.kind === 'number' || column?.kind === 'integer';
  if (compares && isNumeric && typeof value === 'number') return <NumberEditor {...props} />;
  if (compares && column?.kind === 'boolean') {
    const choose = (choice: string) => commit(choice === '' ? undefined : choice === 'true');
    return (
      <Select
        none="—"
        value={showTyped(value)}
        label={label}
        options={['true', 'false']}
        onCommit={choose}
      />
    );
  }
  const several = test.endsWith('between')
    ? editor.t('low, high')
    : /\bin$/.test(test) && 'a, b, c';
  const suggestions = suggestionsFrom(column);
  // What is typed for a column of text stays text, even if it looks like a number.
  const isText = suggestions !== undefined && !several;
  return (
    <TextBox
      text={isText && typeof value === 'string' ? value : showTyped(value)}
      label={label}
      placeholder={several || (column && PLACEHOLDERS[column.kind])}
      suggestions={suggestions}
      onCommit={(typed) => commit(typed === '' ? undefined : isText ? typed : readTyped(typed))}
    />
  );
}
