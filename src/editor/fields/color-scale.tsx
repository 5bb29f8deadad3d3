import type { ReactElement } from 'react';
import { isJsonObject, type JsonObject } from '../../document';
import { useEditor } from '../ui/hooks';
import { tablesInto, type InputProps } from './input';
import { ScaleEditor } from './scale';
import { JsonEditor } from './text';

/** A chart's colour scale, in the same form as a map's. */
export function ColorScaleEditor(props: InputProps): ReactElement {
  const editor = useEditor();
  const { node, value, label, compact, commit } = props;
  if (compact || !isJsonObject(value)) return <JsonEditor {...props} />;
  const column = String(node.record.inputs.colorField ?? '');
  return (
    <span className="gc-Stack gc-ChartScale">
      <ScaleEditor
        key={column}
        isColor
        label={label}
        binding={{ ...value, column }}
        column={tablesInto(editor, node).at(0)?.table.find(column)}
        commit={({ column: _, ...scale }) => commit(scale as JsonObject)}
      />
    </span>
  );
}
