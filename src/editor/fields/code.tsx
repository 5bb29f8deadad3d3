import { useEffect, useRef, type ReactElement } from 'react';
import { expressionOf } from '../../document';
import type { CodeField, CodeLanguage, StringOptions } from '../../engine';
import type { CodeEditor, CodeEditorOptions } from '../host';
import { useEditor } from '../ui/hooks';
import { complete } from './completions';
import type { InputProps } from './input';

export function CodeBox({
  node,
  name,
  label,
  text,
  language,
  placeholder,
  isFormula,
  underlined,
  ...callbacks
}: InputProps &
  Partial<Pick<CodeEditorOptions, 'isFormula' | 'onChange' | 'complete'>> & {
    text: string;
    language: CodeLanguage;
    placeholder?: string;
    underlined?: { from: number; to: number };
    onCommit(text: string): void;
  }): ReactElement {
  const editor = useEditor();
  const holder = useRef<HTMLDivElement>(null);
  const code = useRef<CodeEditor>();
  const latest = useRef({ text, ...callbacks });
  latest.current = { text, ...callbacks };
  const { readOnly } = editor;
  useEffect(() => {
    const created = (code.current = editor.host.createCodeEditor(holder.current as HTMLElement, {
      text: latest.current.text,
      language,
      label,
      placeholder,
      readOnly,
      isFormula,
      onChange: (typed) => latest.current.onChange?.(typed),
      complete: (before) =>
        isFormula && !/\{\{[^}]*$/.test(before)
          ? latest.current.complete?.(before)
          : complete(editor, node, language, before),
      commit: (typed) => typed !== latest.current.text && latest.current.onCommit(typed),
    }));
    return () => {
      if (editor.codeTarget?.editor === created) editor.codeTarget = undefined;
      created.dispose();
    };
  }, [editor, node, language, label, placeholder, readOnly, isFormula]);
  useEffect(() => code.current?.setText(text), [text]);
  const { from, to } = underlined ?? {};
  useEffect(
    () =>
      code.current?.underline(from === undefined || to === undefined ? undefined : { from, to }),
    [from, to],
  );
  return (
    <div
      ref={holder}
      className="gc-Code"
      onFocus={() =>
        (editor.codeTarget = code.current && { path: node.path, input: name, editor: code.current })
      }
    />
  );
}

function CodePreview({
  node,
  name,
  label,
  text,
  placeholder,
  className,
}: InputProps & { text: string; placeholder?: string; className: string }): ReactElement {
  const editor = useEditor();
  return (
    <button
      type="button"
      className={`${className} nodrag`}
      data-empty={text === ''}
      aria-label={editor.t('Edit %1', label)}
      onClick={() => editor.inspect(node.path, name)}
    >
      <code>{text.slice(0, 400) || placeholder || label}</code>
    </button>
  );
}

export function CodeFieldEditor(props: InputProps): ReactElement {
  const { field, value, compact, commit } = props;
  const common = {
    ...props,
    text: [value].flat().join('\n'),
    placeholder: (field.options as StringOptions).placeholder,
  };
  return compact ? (
    <CodePreview {...common} className="gc-CodePreview" />
  ) : (
    <CodeBox {...common} language={(field as CodeField).language} onCommit={commit} />
  );
}

/** An input that is computed: `{"$expr": …}`. */
export function ExpressionEditor(props: InputProps): ReactElement {
  const text = expressionOf(props.value) ?? '';
  if (props.compact)
    return <CodePreview {...props} text={`= ${text}`} className="gc-ExpressionPreview" />;
  return (
    <CodeBox
      {...props}
      text={text}
      language="expression"
      onCommit={($expr) => props.commit({ $expr })}
    />
  );
}
