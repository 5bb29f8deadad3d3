import { useEffect, useMemo, useState, type ReactElement } from 'react';
import { EMPTY, merge, using } from 'rxjs';
import { findReferences, messageOf, referencedPath, type GraphNode } from '../../engine';
import {
  columnNameFor,
  compileText,
  type Resolve,
  type WrittenColumn,
} from '../../operators/table/formula-text';
import type { Column, Table } from '../../table';
import { DeferredTable, unwatched } from '../../table/deferred';
import { loadFormulas, type Formulas } from '../../table/formula/load';
import { finish } from '../../table/pace';
import { textReader } from '../../table/text/format';
import type { Editor } from '../editor';
import { useChanges, useEditor } from '../ui/hooks';
import { Button } from '../ui/icons';
import { CodeBox, CodeFieldEditor } from './code';
import { completeFormula, openCallIn } from './formula-completions';
import { tablesInto, type InputProps } from './input';
import { TextBox } from './text';

const PREVIEW_ROWS = 5;

/** The library, and the first rows of the node's table, once each has come. */
function useMaterials(node: GraphNode): { formulas?: Formulas; rows?: Table } {
  const editor = useEditor();
  useChanges(node.status);
  const [formulas, setFormulas] = useState<Formulas>();
  const [fetched, setFetched] = useState<{ source: unknown; rows: Table }>();
  const { table, source } = tablesInto(editor, node).at(0) ?? {};
  useEffect(() => void loadFormulas().then(setFormulas), []);
  useEffect(() => {
    // With no plan, a page would fetch every row.
    if (!(source instanceof DeferredTable) || !(source.collected ?? source.recipe.plan)) return;
    if (source.recipe.origin.isLazy && source.recipe.sample.numRows > 0) return;
    const waiting = new AbortController();
    source.page(0, PREVIEW_ROWS, unwatched(waiting.signal)).then(
      (rows) => setFetched({ source, rows }),
      () => undefined,
    );
    return () => waiting.abort();
  }, [source]);
  const rows = fetched && fetched.source === source ? fetched.rows : table;
  return { formulas, rows: useMemo(() => rows?.slice(0, PREVIEW_ROWS), [rows]) };
}

/** Runs the nodes that a draft refers to, which nothing may need yet, and redraws when they change. */
function useReferences(node: GraphNode, text: string): void {
  const { runtime } = useEditor();
  const paths = findReferences(text, 'sql').map(({ path }) => referencedPath(path, node.path));
  const key = paths.join('\n');
  const changes = useMemo(
    () =>
      merge(
        ...key.split('\n').map((path) => {
          const other = runtime.node(path);
          return other
            ? using(
                () => runtime.observe(path),
                () => other.status,
              )
            : EMPTY;
        }),
      ),
    [runtime, key],
  );
  useChanges(changes);
}

const resolverFor =
  ({ runtime }: Editor, node: GraphNode): Resolve =>
  ({ path, side, name = '', keys }) => {
    const other = runtime.node(referencedPath(path, node.path));
    const field = (side === 'out' ? other?.outputs : other?.inputs)?.[name];
    if (!field) throw new Error(`There is no port ${path}.${side}.${name}.`);
    return keys.reduce((value, key) => Object(value)[key], field.value as unknown);
  };

type Outcome = { column?: Column; problem?: string; span?: { from: number; to: number } };

function tried(
  formulas: Formulas,
  text: string,
  rows: Table,
  resolve: Resolve,
  isTest = false,
): Outcome {
  if (text.trim() === '') return {};
  try {
    const formula = compileText(formulas, text, rows, resolve, isTest);
    return { column: finish(formulas.computeColumn(rows, { as: '', formula }, 'It')) };
  } catch (error) {
    return {
      problem: messageOf(error),
      ...(error instanceof formulas.FormulaError && { span: error }),
    };
  }
}

function Values({ column }: { column: Column }): ReactElement {
  const { t } = useEditor();
  const [read, isNumber] = [textReader(column), column.kind === 'number'];
  const cells = Array.from({ length: column.length }, (_, row) => {
    const text = read(row);
    if (text === null || text === 'NaN') return <i key={row}>{t('missing')}</i>;
    const shown = isNumber && text.length > 12 ? String(Number(Number(text).toPrecision(7))) : text;
    return <code key={row}>{shown.slice(0, 80) || "''"}</code>;
  });
  return (
    <span className="gc-FormulaValues" aria-label={t('First values')} role="status">
      <small>{t(column.kind)}</small>
      {cells}
    </span>
  );
}

interface BoxProps extends InputProps {
  text: string;
  placeholder?: string;
  formulas?: Formulas;
  rows?: Table;
  isTest?: boolean;
  onCommit(text: string): void;
}

/** A formula, with its first values or its fault beneath it, both as it is typed. */
function FormulaBox({ formulas, rows, isTest, ...props }: BoxProps): ReactElement {
  const editor = useEditor();
  const { node, text } = props;
  const [draft, setDraft] = useState(text);
  useReferences(node, draft);
  const { column, problem, span }: Outcome =
    formulas && rows ? tried(formulas, draft, rows, resolverFor(editor, node), isTest) : {};
  // What is still being typed is not yet wrong.
  const isUnfinished = draft !== text && span !== undefined && span.to >= draft.trimEnd().length;
  const usage = formulas && isUnfinished ? openCallIn(formulas, draft) : undefined;
  return (
    <span className="gc-Stack gc-Formula">
      <CodeBox
        {...props}
        language="sql"
        isFormula
        underlined={isUnfinished ? undefined : span}
        onChange={setDraft}
        complete={(before) => formulas && completeFormula(formulas, rows, before)}
      />
      {column && <Values column={column} />}
      {problem && (
        <span className={isUnfinished ? 'gc-Hint' : 'gc-Problem'} role="status">
          {usage ?? problem}
        </span>
      )}
    </span>
  );
}

function Condition(props: InputProps): ReactElement {
  const { node, value, field, commit } = props;
  return (
    <FormulaBox
      {...props}
      {...useMaterials(node)}
      isTest
      text={[value].flat().join('\n')}
      placeholder={(field.options as { placeholder?: string }).placeholder}
      onCommit={commit}
    />
  );
}

/** A Filter's formula. */
export const FormulaEditor = (props: InputProps): ReactElement =>
  props.compact ? <CodeFieldEditor {...props} /> : <Condition {...props} />;

const BLANK: WrittenColumn = { as: '', formula: '' };

function Columns({ saved, ...props }: InputProps & { saved: WrittenColumn[] }): ReactElement {
  const editor = useEditor();
  const { t, readOnly } = editor;
  const { node } = props;
  const { formulas, rows: given } = useMaterials(node);
  const records = saved.length > 0 ? saved : [BLANK];
  const commit = (changed: WrittenColumn[]): void =>
    props.commit(changed.map((one) => ({ ...one })));
  let rows = given;
  const entries = records.map((record, at) => {
    const before = rows;
    const name = rows ? columnNameFor(record, rows) : record.as;
    const { column } =
      formulas && rows
        ? tried(formulas, record.formula, rows, resolverFor(editor, node))
        : ({} as Outcome);
    if (column) rows = rows?.withColumn(column.rename(name));
    return (
      <span key={at} className="gc-Stack gc-FormulaColumn">
        <span className="gc-Parts">
          <TextBox
            text={record.as}
            label={`${t('Name')} ${at + 1}`}
            placeholder={record.formula && name ? name : t('Name of the column')}
            onCommit={(as) => commit(records.with(at, { ...record, as }))}
          />
          {before?.find(record.as) && <small>{t('is replaced')}</small>}
          <Button
            icon="close"
            label={t('Remove %1 %2', 'column', at + 1)}
            disabled={readOnly || saved.length === 0}
            onClick={() => commit(records.toSpliced(at, 1))}
          />
        </span>
        <FormulaBox
          {...props}
          label={`${t('Formula')} ${at + 1}`}
          text={record.formula}
          placeholder={'round("unit price" * qty, 2)'}
          formulas={formulas}
          rows={before}
          onCommit={(formula) => commit(records.with(at, { ...record, formula }))}
        />
      </span>
    );
  });
  return (
    <span className="gc-Stack">
      {entries}
      <Button
        icon="add"
        label={t('Add a %1', 'column')}
        text={t('Add a %1', 'column')}
        disabled={readOnly}
        onClick={() => commit([...records, BLANK])}
      />
    </span>
  );
}

/** A Formula node's columns. */
export function FormulasEditor(props: InputProps): ReactElement {
  const saved = (props.field.schema.safeParse(props.value).data ?? []) as WrittenColumn[];
  if (!props.compact) return <Columns {...props} saved={saved} />;
  const lines = saved.flatMap(({ as, formula }) =>
    formula ? (as ? `${as} = ${formula}` : formula) : [],
  );
  return <CodeFieldEditor {...props} value={lines} />;
}
