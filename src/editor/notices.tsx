import { useEffect, useState, type ReactElement } from 'react';
import { getParentPath, ROOT } from '../document';
import { Repairs } from './repairs';
import { useChanges, useEditor, useValue } from './ui/hooks';
import { Button } from './ui/icons';

const MAX_PROBLEMS = 3;
const MESSAGE_MILLISECONDS = 8000;

/** What is wrong with the source itself. Those lines are kept as they are. */
export function SourceProblems(): ReactElement | null {
  const editor = useEditor();
  const { t, runtime, host } = editor;
  useChanges(editor.changed);
  const { obstacle, problems, nodes } = runtime.graph;
  const strays = [...nodes.keys()].filter(
    (id) => getParentPath(id) !== ROOT && !nodes.has(getParentPath(id)),
  );
  const texts = obstacle
    ? [obstacle]
    : [
        ...problems.map(({ line, message }) => t('Line %1: %2', line, message)),
        ...strays.map((id) => t('%1 is in a container that does not exist.', id)),
      ];
  if (texts.length === 0) return null;
  return (
    <div className="gc-SourceProblems" data-fails={obstacle !== undefined}>
      <div>
        {texts.slice(0, MAX_PROBLEMS).map((text) => (
          <p key={text}>{text}</p>
        ))}
        {texts.length > MAX_PROBLEMS && <p>{t('And %1 more.', texts.length - MAX_PROBLEMS)}</p>}
      </div>
      <Button
        label={t('Show the source')}
        text={t('Show source')}
        onClick={() => host.showSource()}
      />
      {obstacle && <Repairs />}
    </div>
  );
}

/** The live region. Only messages that say whether they are a problem are also shown. */
export function Messages(): ReactElement {
  const message = useValue(useEditor().message);
  const [expired, setExpired] = useState<object>();
  useEffect(() => {
    const timer = setTimeout(() => setExpired(message), MESSAGE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [message]);
  const isShown = message.isProblem !== undefined && expired !== message;
  return (
    <div
      className={isShown ? 'gc-Toast' : 'gc-Unseen'}
      role="status"
      data-problem={message.isProblem}
      onClick={() => setExpired(message)}
    >
      {message.text}
    </div>
  );
}
