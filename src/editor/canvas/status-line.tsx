import { useEffect, useState, type ReactElement } from 'react';
import { BehaviorSubject } from 'rxjs';
import { getBaseName } from '../../document';
import { labelOf, requestOf, type GraphNode, type NodeStatus } from '../../engine';
import { useChanges, useEditor, useValue } from '../ui/hooks';
import { Button } from '../ui/icons';
import { formatDuration, summarise } from '../ui/summary';

/** Short runs show no timer and no Cancel, which would only flicker. */
const LONG_RUN_MILLISECONDS = 400;

const NO_RESULT = new BehaviorSubject<unknown>(undefined);

function Running({
  node,
  status: { startedAt = 0, progress },
}: {
  node: GraphNode;
  status: NodeStatus;
}): ReactElement {
  const { runtime, t } = useEditor();
  const [now, setNow] = useState(() => performance.now());
  useEffect(() => {
    const timer = setInterval(() => setNow(performance.now()), 100);
    return () => clearInterval(timer);
  }, []);
  const isLong = now - startedAt > LONG_RUN_MILLISECONDS;
  return (
    <>
      {progress?.share !== undefined && (
        <progress value={progress.share} aria-label={t('Progress')} />
      )}
      <span>
        {isLong
          ? `${((now - startedAt) / 1000).toFixed(1)} s ${progress?.text ?? ''}`
          : t('running')}
      </span>
      {isLong && !node.passive && (
        <Button label={t('Cancel')} text={t('Cancel')} onClick={() => runtime.cancel(node.path)} />
      )}
    </>
  );
}

/** Steps a loop's body through its passes. */
function PassStepper({ node }: { node: GraphNode }): ReactElement {
  const editor = useEditor();
  const { runtime, t } = editor;
  useChanges(editor.selection);
  const isInspected = editor.loopsSelected.some(({ begin }) => begin === node);
  const index = useValue(node.inspectedPass).index;
  const total = useValue(node.inspectedPass).total || (node.outputs.total.value as number);
  const step = (by: number) => () => runtime.inspectPass(node.path, index + by);
  return (
    <>
      <span>
        {isInspected && total > 0
          ? t('item %1 of %2', Math.min(index + 1, total), total)
          : t(total === 1 ? '1 item' : '%1 items', total)}
      </span>
      <Button label={t('Previous item')} icon="left" disabled={index <= 0} onClick={step(-1)} />
      <Button label={t('Next item')} icon="right" disabled={index >= total - 1} onClick={step(1)} />
    </>
  );
}

/** A node's last line: its result in a few words, or what it is doing or waiting for. */
export function StatusLine({
  node,
  status,
  isRead,
}: {
  node: GraphNode;
  status: NodeStatus;
  isRead: boolean;
}): ReactElement {
  const editor = useEditor();
  const { runtime, t } = editor;
  const isLive = useValue(runtime.live);
  const { state, culprit = '', stale, logs, waiting, duration, ranOn } = status;
  const again = (text: string): ReactElement => (
    <Button
      label={stale ?? t('Run this node again')}
      text={text}
      onClick={() => runtime.rerun(node.path)}
    />
  );
  const [output] = Object.values(node.outputs);
  const result: unknown = useValue(
    output ?? node.inputs.vis ?? node.inputs.data ?? node.inputs.value ?? NO_RESULT,
  );

  const request = requestOf(runtime.model, culprit);
  const lastLog = logs.length > 0 ? `› ${logs[logs.length - 1]}` : undefined;
  let content: ReactElement;
  if (state === 'running') content = <Running node={node} status={status} />;
  else if (state === 'blocked')
    content = (
      <Button
        label={t(request ? 'Go to the node that needs filling in' : 'Go to the node that failed')}
        text={t(request ? 'waits for %1' : 'blocked by %1', getBaseName(culprit))}
        onClick={(event) => {
          // Or the click would go on to select this node.
          event.stopPropagation();
          editor.reveal(culprit);
        }}
      />
    );
  else if (request && culprit === node.path)
    content = (
      <Button
        label={request.text}
        text={t('needs "%1"', t(labelOf(node, request.input)))}
        onClick={() => editor.inspect(node.path, request.input)}
      />
    );
  else if (state === 'error')
    content = (
      <>
        <span title={logs.join('\n')}>{lastLog ?? t('failed')}</span>
        {isLive && !node.passive && again(t('Retry'))}
      </>
    );
  else if (state === 'idle') {
    const why = isRead ? t('read by reference') : t('no output needs it');
    content = <span>{!isLive ? t('not run') : waiting ? t('waiting') : why}</span>;
  } else if (stale)
    content = (
      <>
        <span title={stale}>{t('stale')}</span>
        {again(t('Refresh'))}
      </>
    );
  else if (node.operatorClass?.loopRole === 'begin') content = <PassStepper node={node} />;
  else if (node.record.type === 'ContainerOp')
    content = <span>{t('%1 nodes inside', runtime.graph.childrenOf(node.path).length)}</span>;
  else if (node.record.type === 'GraphInputOp' && result === null) content = <span />;
  else {
    const summary = lastLog ?? summarise(result, t);
    content = (
      <>
        <span title={logs.join('\n') || summary}>{summary}</span>
        {ranOn && (
          <small className="gc-NodePlace" title={t('Where it ran. Change that with "Run on".')}>
            {t(ranOn)}
          </small>
        )}
        {!ranOn && (duration ?? 0) >= 100 && <small>{formatDuration(duration ?? 0)}</small>}
      </>
    );
  }
  return <div className="gc-NodeStatus">{content}</div>;
}
