import {
  Handle,
  NodeResizer,
  Position,
  useUpdateNodeInternals,
  type NodeProps,
} from '@xyflow/react';
import {
  memo,
  useContext,
  useEffect,
  useLayoutEffect,
  useRef,
  useSyncExternalStore,
  type ReactElement,
} from 'react';
import { getBaseName, getParentPath } from '../../document';
import { labelOf, rename, requestOf, withLabels, type GraphNode } from '../../engine';
import { FieldView } from '../fields';
import { useInput } from '../fields/input';
import { TextBox } from '../fields/text';
import { CODE_HEIGHT, isCodeRow, isWireOnly, NODE_WIDTH, ROW_HEIGHT } from '../shape';
import { KeyButton } from '../timeline/key-button';
import { useEditor, useValue } from '../ui/hooks';
import { Icon } from '../ui/icons';
import { Preview } from '../ui/preview';
import { PortHandle } from './port';
import { GHOST, type CanvasNode, type NodeData } from './scene';
import { Sign } from './sign';
import { StatusLine } from './status-line';
import { IsDetailed } from './surroundings';

function Name({ node }: { node: GraphNode }): ReactElement {
  const editor = useEditor();
  const holder = useRef<HTMLElement>(null);
  const isRenaming = useSyncExternalStore(
    (notify) => {
      const subscription = editor.renaming.subscribe(notify);
      return () => subscription.unsubscribe();
    },
    () => editor.renaming.value === node.path,
  );
  useLayoutEffect(() => holder.current?.querySelector('input')?.select(), [isRenaming]);
  const name = getBaseName(node.path);
  const save = (typed: string): void =>
    void editor.attempt(() => {
      editor.apply(rename(editor.runtime.model, editor.state, node.path, typed.trim()));
      editor.select([`${node.path.slice(0, -name.length)}${typed.trim()}`]);
    });
  return (
    <b ref={holder} title={node.path}>
      {isRenaming ? (
        <TextBox
          text={name}
          label={editor.t('Name')}
          onCommit={save}
          onBlur={() => editor.renaming.next(undefined)}
          onKeyDown={({ key }) => key === 'Enter' && editor.camera?.focus()}
        />
      ) : (
        name
      )}
    </b>
  );
}

function Constant({ node, name }: { node: GraphNode; name: string }): ReactElement {
  return <FieldView {...useInput(node, name, true)} />;
}

function InputRow({
  node,
  name,
  sources,
  detailed,
}: {
  node: GraphNode;
  name: string;
  sources?: string[];
  detailed: boolean;
}): ReactElement {
  const { t } = useEditor();
  const field = node.inputs[name];
  const isCode = isCodeRow(node, name);
  const isEditable =
    field &&
    !sources &&
    (!isWireOnly(field) || name in node.record.inputs) &&
    !(
      field.kind === 'any' &&
      !field.options.editor &&
      /^(data|vis|item|in|currentValue)$/.test(name) &&
      !(name in node.record.inputs)
    );
  const outside = sources?.filter((path) => getParentPath(path) !== getParentPath(node.path));
  return (
    <div className="gc-Row" style={{ height: isCode ? CODE_HEIGHT : ROW_HEIGHT }} data-input={name}>
      {/* From afar a free port is too small to hit, and each costs time on every frame. */}
      {(detailed || sources) && <PortHandle node={node} side="par" name={name} />}
      {detailed && !(isCode && isEditable) && (
        <span title={`${name}: ${field?.options.description ?? ''}`}>{t(labelOf(node, name))}</span>
      )}
      {detailed && isEditable && <Constant node={node} name={name} />}
      {detailed && isEditable && node.tracksOf(name).length > 0 && (
        <KeyButton node={node} name={name} />
      )}
      {detailed && Boolean(outside?.length) && (
        <small title={outside?.join(', ')}>← {outside?.join(', ')}</small>
      )}
    </div>
  );
}

function Viewed({ node }: { node: GraphNode }): ReactElement {
  return <Preview path={node.path} value={useValue(node.inputs.data) as unknown} />;
}

function Ghosts(): ReactElement {
  return (
    <>
      <Handle
        id={GHOST.target}
        type="target"
        position={Position.Left}
        className="gc-Ghost"
        isConnectable={false}
      />
      <Handle
        id={GHOST.source}
        type="source"
        position={Position.Right}
        className="gc-Ghost"
        isConnectable={false}
      />
    </>
  );
}

function NodeBody({ data }: { data: NodeData }): ReactElement {
  const { node, record, shape, sources, collapsed, pinned } = data;
  const { t, runtime } = useEditor();
  const status = useValue(node.status);
  const detailed = useContext(IsDetailed);
  const updateHandles = useUpdateNodeInternals();
  const ports = JSON.stringify([shape.inputs, shape.outputs, collapsed, Object.keys(sources)]);
  const shownPorts = useRef(ports);
  const hasAllMeasured = useRef(detailed);
  useEffect(() => {
    if (shownPorts.current !== ports || (detailed && !hasAllMeasured.current)) {
      updateHandles(node.path);
      hasAllMeasured.current = detailed;
    }
    shownPorts.current = ports;
  }, [ports, detailed, node.path, updateHandles]);

  const isDot = shape.width < NODE_WIDTH;
  const isBare = collapsed || isDot;
  const title = t(node.operatorClass?.displayName ?? record.type);
  const state = requestOf(runtime.model, node.path) ? 'unfilled' : status.state;
  const said = status.state === 'error' ? status.error : (status.warnings[0] ?? status.notes[0]);
  const remark = said && withLabels(node, said);
  const remarkKind =
    status.state === 'error' ? state : status.warnings.length > 0 ? 'warning' : 'note';
  return (
    <div
      className="gc-Node"
      role="group"
      aria-label={`${getBaseName(node.path)}, ${title}`}
      data-path={node.path}
      data-state={status.state}
      data-unfilled={state === 'unfilled' || undefined}
      data-category={node.operatorClass?.category}
      data-far={!detailed && !isDot ? (status.warnings.length > 0 ? 'warning' : '') : undefined}
      data-bypass={record.bypass}
      data-stale={status.stale ? true : undefined}
    >
      <div className="gc-NodeHeader">
        <Ghosts />
        {isBare &&
          shape.inputs.map((name) => <PortHandle key={name} node={node} side="par" name={name} />)}
        {(isBare || shape.outputs.length === 1) &&
          shape.outputs.map((name) => <PortHandle key={name} node={node} side="out" name={name} />)}
        <Icon name={state} label={t(state)} />
        {!isDot && <Name node={node} />}
        {status.warnings.length > 0 && (
          <span
            className="gc-WarningCount"
            role="img"
            aria-label={t('Warnings: %1', status.warnings.length)}
            title={status.warnings.join('\n')}
          >
            <Icon name="error" />
            {status.warnings.length}
          </span>
        )}
        {record.bypass && <Icon name="bypass" label={t('bypassed')} />}
        {record.frozen && <Icon name="frozen" label={t('frozen')} />}
        {data.tracks.length > 0 && <Icon name="keyframe" label={t('animated')} />}
        {pinned && <Icon name="pinned" label={t('pinned')} />}
        {!isDot && <small title={node.operatorClass?.description}>{title}</small>}
      </div>
      {!isBare &&
        shape.outputs.length > 1 &&
        shape.outputs.map((name) => (
          <div key={name} className="gc-Row gc-mod-output" style={{ height: ROW_HEIGHT }}>
            <span>{t(labelOf(node, name, 'out'))}</span>
            <PortHandle node={node} side="out" name={name} />
          </div>
        ))}
      {!isBare &&
        shape.inputs.map((name) => (
          <InputRow
            key={name}
            node={node}
            name={name}
            sources={sources[name]}
            detailed={detailed}
          />
        ))}
      {!isBare && detailed && record.type === 'ViewerOp' && <Viewed node={node} />}
      {!isBare && detailed && <StatusLine node={node} status={status} isRead={data.isRead} />}
      {!detailed && !isDot && <Sign path={node.path} state={state} height={shape.height} />}
      {remark && detailed && (
        <div className="gc-NodeRemark" data-kind={remarkKind} title={remark}>
          {remark}
        </div>
      )}
    </div>
  );
}

function CommentBody({
  data: { node, readOnly },
  selected,
}: {
  data: NodeData;
  selected: boolean;
}): ReactElement {
  const editor = useEditor();
  const { value, commit } = useInput(node, 'text', true);
  return (
    <div className="gc-Node gc-Comment" data-path={node.path} data-state="idle">
      <NodeResizer
        isVisible={selected && !readOnly}
        minWidth={80}
        minHeight={40}
        onResizeEnd={(_event, { x, y, width, height }) =>
          editor.attempt(() => editor.restyle({ [node.path]: { x, y, width, height } }))
        }
      />
      <TextBox
        multiline
        text={String(value)}
        label={editor.t('Comment')}
        placeholder={editor.t('Write a note')}
        onCommit={commit}
      />
    </div>
  );
}

// React Flow passes a node's position too, which changes on every frame of a drag and concerns neither.
export const NODE_TYPES = {
  operator: memo(
    ({ data }: NodeProps<CanvasNode>) => <NodeBody data={data} />,
    (a, b) => a.data === b.data,
  ),
  comment: memo(
    ({ data, selected }: NodeProps<CanvasNode>) => <CommentBody data={data} selected={selected} />,
    (a, b) => a.data === b.data && a.selected === b.selected,
  ),
};
