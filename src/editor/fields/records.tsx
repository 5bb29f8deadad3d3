import type { ReactElement } from 'react';
import type { Json, JsonObject } from '../../document';
import type { RecordPart, RecordsField } from '../../operators/table/fields';
import { useEditor } from '../ui/hooks';
import { Button } from '../ui/icons';
import { ColumnPicker, Select } from './choices';
import { columnsInto, tablesInto, type InputProps } from './input';
import { suggestionsFrom } from './table/filter-value';
import { readTyped, showTyped, TextBox } from './text';

/** A list of small records, such as a filter's conditions or a sort's keys. */
export function RecordsEditor({
  node,
  name,
  field,
  value,
  label,
  compact,
  commit,
}: InputProps): ReactElement {
  const editor = useEditor();
  const { noun, parts } = field as RecordsField<unknown>;
  const records = (field.schema.safeParse(value).data ?? []) as JsonObject[];
  const partsOf = (record: JsonObject) => parts.filter((part) => part.isUsed?.(record) ?? true);
  if (compact) {
    const text = records
      .map((record) =>
        partsOf(record)
          .map(({ key }) => showTyped(record[key]))
          .filter(Boolean)
          .join(' '),
      )
      .join('; ');
    return (
      <Button
        label={editor.t('Edit %1', label)}
        text={text || editor.t('Add…')}
        onClick={() => editor.inspect(node.path, name)}
      />
    );
  }
  const columnNamedBy = (input: string) =>
    tablesInto(editor, node).at(0)?.table.find(String(node.record.inputs[input]));
  const partEditor = (record: JsonObject, at: number, part: RecordPart): ReactElement => {
    const common = {
      label: `${editor.t(part.label)} ${at + 1}`,
      onCommit: (changed: Json) => commit(records.with(at, { ...record, [part.key]: changed })),
    };
    const text = String(record[part.key] ?? '');
    if (part.kind === 'choice')
      return <Select key={part.key} {...common} value={text} options={part.values} />;
    if (part.kind === 'column')
      return (
        <ColumnPicker
          key={part.key}
          {...common}
          value={text}
          columns={columnsInto(editor, node, (part as { of?: string }).of)}
        />
      );
    if (part.kind === 'number') {
      const { [part.key]: _old, ...rest } = record;
      return (
        <TextBox
          key={part.key}
          {...common}
          type="number"
          step="any"
          title={editor.t(part.label)}
          text={text}
          placeholder={part.placeholder(record)}
          onCommit={(entered) =>
            entered === '' ? commit(records.with(at, rest)) : common.onCommit(Number(entered))
          }
        />
      );
    }
    const typed =
      part.kind === 'operand'
        ? {
            text: showTyped(record[part.key]),
            suggestions: part.of ? suggestionsFrom(columnNamedBy(part.of)) : undefined,
            onCommit: (entered: string) => common.onCommit(readTyped(entered)),
          }
        : { text };
    return (
      <TextBox
        key={part.key}
        {...common}
        {...typed}
        placeholder={part.placeholder ?? editor.t(part.label)}
      />
    );
  };
  return (
    <span className="gc-Stack">
      {records.map((record, at) => (
        <span key={at} className="gc-Parts gc-Record">
          {partsOf(record).map((part) => partEditor(record, at, part))}
          <Button
            icon="close"
            label={editor.t('Remove %1 %2', noun, at + 1)}
            disabled={editor.readOnly}
            onClick={() => commit(records.toSpliced(at, 1))}
          />
        </span>
      ))}
      <Button
        icon="add"
        label={editor.t('Add a %1', noun)}
        text={editor.t('Add a %1', noun)}
        disabled={editor.readOnly}
        onClick={() => commit([...records, {}])}
      />
    </span>
  );
}
