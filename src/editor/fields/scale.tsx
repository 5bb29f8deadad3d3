import { useState, type ReactElement } from 'react';
import { messageOf } from '../../engine';
import type { ColumnBinding } from '../../operators/layers/row-fields';
import { extentOf, MAX_CLASSES, SMOOTH_SCHEMES } from '../../scales';
import { useEditor } from '../ui/hooks';
import { Ramp, Select } from './choices';
import { changed, kindsFor, readBreaks, readDomain, readRange } from './scale-settings';
import { settingsFor, showValue, type Setting, type Subject } from './scale-settings';
import { TextBox } from './text';

const CLASS_COUNTS = Array.from({ length: MAX_CLASSES - 1 }, (_, at) => String(at + 2));

interface BoxesProps {
  labels: string[];
  saved?: string[];
  /** What the others become when only one is typed. Without it, that one waits for them. */
  usual?(): string[];
  /** False if they would not do, in which case they stay to be corrected. */
  onCommit(texts: string[] | undefined): boolean;
}

/** Text boxes that are saved together. Clearing one makes all automatic. */
function Boxes({ labels, saved, usual, onCommit }: BoxesProps): ReactElement {
  const { t } = useEditor();
  const [draft, setDraft] = useState<{ texts: string[]; over: string }>();
  // An undo, or another's edit, replaces what was typed.
  const texts =
    draft?.over === String(saved) ? draft.texts : labels.map((_, at) => saved?.[at] ?? '');
  const type = (at: number, text: string): void => {
    const next = texts.with(at, text).map((one, box) => one || (usual?.()[box] ?? ''));
    const isDone = text ? next.every(Boolean) && onCommit(next) : onCommit(undefined);
    setDraft(isDone ? undefined : { texts: next, over: String(saved) });
  };
  return (
    <span className="gc-Parts">
      {labels.map((label, at) => (
        <TextBox
          key={label}
          text={texts[at]}
          title={texts[at] || undefined}
          label={label}
          placeholder={texts.some(Boolean) ? t('needed') : t('auto')}
          onCommit={(text) => type(at, text.trim())}
        />
      ))}
    </span>
  );
}

interface ScaleProps extends Subject {
  binding: ColumnBinding;
  label: string;
  /** Of a size. */
  units?: string;
  commit(binding: ColumnBinding): void;
}

/** How a column's values become colours or sizes. */
export function ScaleEditor({
  binding,
  label,
  units,
  commit,
  ...subject
}: ScaleProps): ReactElement {
  const { t, readOnly } = useEditor();
  const [problem, setProblem] = useState<string>();
  const { column, isColor } = subject;
  const change = (read: () => Partial<ColumnBinding>): boolean => {
    try {
      commit(changed(binding, read(), subject));
      setProblem(undefined);
      return true;
    } catch (error) {
      setProblem(messageOf(error));
      return false;
    }
  };
  // The source may hold anything, which the input reports.
  const shown = (values: unknown): string[] | undefined =>
    Array.isArray(values) ? values.map((value) => showValue(value, column)) : undefined;
  const endsOf = (name: string): string[] => [t('%1 from', name), t('%1 to', name)];
  const choice = (key: Setting, name: string, options: readonly string[]): ReactElement => (
    <Select
      options={options}
      none={t('auto')}
      value={String(binding[key] ?? '')}
      label={name}
      onCommit={(text) => change(() => ({ [key]: Number(text) || text }))}
    />
  );
  const rows: Record<Setting, [title: string, help: string, (name: string) => ReactElement]> = {
    scale: [
      t('scale'),
      isColor
        ? t('How values spread over the colours. With raw, the values are the colours.')
        : t('How values spread over the sizes. With raw, the values are the sizes.'),
      (name) => choice('scale', name, kindsFor(subject)),
    ],
    scheme: [
      t('scheme'),
      t('The colours to use.'),
      (name) => (
        <Ramp scheme={binding.scheme} isReversed={binding.reverse}>
          {choice('scheme', name, SMOOTH_SCHEMES)}
        </Ramp>
      ),
    ],
    reverse: [
      t('reversed'),
      t('Swaps the two ends of the scale.'),
      (name) => (
        <input
          type="checkbox"
          aria-label={name}
          disabled={readOnly}
          checked={binding.reverse === true}
          onChange={({ target }) => change(() => ({ reverse: target.checked }))}
        />
      ),
    ],
    domain: [
      t('domain'),
      t('The values at the two ends of the scale.'),
      (name) => (
        <Boxes
          labels={endsOf(name)}
          saved={shown(binding.domain)}
          usual={column?.length ? () => shown(extentOf(column)) ?? [] : undefined}
          onCommit={(ends) => change(() => ({ domain: ends && readDomain(ends, column) }))}
        />
      ),
    ],
    classes: [
      t('classes'),
      t('How many colours, at most. Breaks are round numbers, so there may be fewer.'),
      (name) => choice('classes', name, CLASS_COUNTS),
    ],
    breaks: [
      t('breaks'),
      t('The values at which the colour changes, such as 10, 100, 1000.'),
      (name) => (
        <Boxes
          labels={[name]}
          saved={binding.breaks && [shown(binding.breaks)?.join(', ') ?? '']}
          onCommit={(texts) => change(() => ({ breaks: readBreaks(texts?.[0] ?? '', column) }))}
        />
      ),
    ],
    range: [
      units ? t('range, %1', units) : t('range'),
      t('The least and the greatest size.'),
      (name) => (
        <Boxes
          labels={endsOf(name)}
          saved={Array.isArray(binding.range) ? binding.range.map(String) : undefined}
          onCommit={(ends) => change(() => ({ range: ends && readRange(ends) }))}
        />
      ),
    ],
  };
  return (
    <span className="gc-Scale">
      {settingsFor(binding, subject).map((key) => {
        const [title, help, control] = rows[key];
        return (
          <span key={key} title={help}>
            <small>{title}</small>
            {control(`${label}, ${title}`)}
          </span>
        );
      })}
      {problem && (
        <span className="gc-Problem" role="alert">
          {problem}
        </span>
      )}
    </span>
  );
}
