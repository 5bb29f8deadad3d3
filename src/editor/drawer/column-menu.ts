// What a column's heading offers. A step that keeps the table's shape goes into the chain, so that
// the pictures after it follow. A summary or a picture is a branch.
import { skip, take } from 'rxjs';
import type { JsonObject, Port } from '../../document';
import { summaries, summaryOf } from '../../output/table/summaries';
import { isCountable } from '../../output/table/summary';
import { formatCount, isDiscrete, isTemporal } from '../../scales';
import { freeName } from '../../table';
import { DeferredTable, schemaOf, type AnyTable } from '../../table/deferred';
import { CAST_TYPES } from '../../table/relational/cast';
import type { Editor, MenuItem } from '../editor';
import type { Point } from '../layout/types';
import { LACKS, sampleOf } from '../start/next';
import { attach, isUsedAfter } from './attach';
import { chartOf, keysBeside, mapOf, rollingMeanOf, tableStep } from './column-steps';

/** A number column with more values than this is put in bins before it is grouped. */
const MAX_GROUPS = 200;

/** A column of the table that a port gives. */
export interface Target {
  readonly port: Port;
  readonly table: AnyTable;
  readonly name: string;
}

/** Takes a column's name away. That would break a node that uses it, so then it is a branch. */
function takeAway(editor: Editor, { port, name }: Target, verb: string, inputs: JsonObject): void {
  const isUsed = isUsedAfter(editor.runtime.model, port, name);
  attach(editor, port, [tableStep(`${verb} ${name}`, 'ColumnsOp', inputs)], !isUsed);
  if (!isUsed) return;
  const text = editor.t('Later nodes use "%1", so this step is a branch beside them.', name);
  editor.message.next({ text, isProblem: false });
}

export function renameColumn(editor: Editor, target: Target, as: string): void {
  if (as === '' || as === target.name) return;
  if (schemaOf(target.table).find(as))
    throw new Error(editor.t('There is already a column "%1". Choose another name.', as));
  takeAway(editor, target, 'rename', { changes: [{ column: target.name, as }] });
}

export function columnMenu(
  editor: Editor,
  target: Target,
  { at, askName }: { at?: Point; askName(): void },
): MenuItem[] {
  const [{ t }, { port, table, name }] = [editor, target];
  const schema = schemaOf(table);
  const column = schema.column(name);
  const hasGaps = summaries.get(column)?.missing !== 0;
  const isNumber = column.kind === 'number' || column.kind === 'integer';
  const isText = column.kind === 'text' || column.kind === 'category';
  const isPlain = !/^(geometry|list|struct|binary)$/.test(column.kind);
  const item = (label: string, run: () => unknown): MenuItem => ({ label: t(label), run });
  const choose = (title: string, items: MenuItem[]): void =>
    editor.menu.next({ title, items, at, searchable: items.length > 20 });
  const insert = (verb: string, type: string, inputs: JsonObject): string =>
    attach(editor, port, [tableStep(`${verb} ${name}`, type, inputs)], true);
  const filter = (inputs: JsonObject): string =>
    insert('filter', 'FilterOp', { columnName: name, ...inputs });
  const grouping = (key: string, aggregates?: JsonObject[]) =>
    tableStep(`by ${key}`, 'GroupByOp', { keys: [key], ...(aggregates && { aggregates }) });
  const binned = (as: string, inputs: JsonObject = {}): string => {
    const key = freeName(as, new Set(schema.columnNames));
    const bins = tableStep('bins', 'BinOp', { columnName: name, ...inputs, as: key });
    return attach(editor, port, [bins, grouping(key)], false);
  };

  const offerFilter = (): void => {
    // A condition that has no value yet keeps every row.
    const condition = isText
      ? 'contains'
      : column.kind === 'boolean'
        ? 'equals'
        : 'greater than or equal to';
    const byHand = (): void => editor.inspect(filter({ condition }), 'value');
    if (!isCountable(column)) return byHand();
    const controller = new AbortController();
    const source = table instanceof DeferredTable ? table : undefined;
    const values = summaryOf(column, source, controller.signal).then(
      (summary) =>
        (summary?.bars ?? []).map(({ label, count, cell = null }) => ({
          label,
          hint: formatCount(count),
          run: () => filter({ value: cell }),
        })),
      () => [],
    );
    const items = [item('A condition…', byHand)];
    editor.menu.next({ title: t('Keep the rows with'), items, later: [values], at });
    editor.menu.pipe(skip(1), take(1)).subscribe(() => controller.abort());
  };
  const group = async (): Promise<unknown> => {
    if (isTemporal(column))
      return choose(
        t('Group by'),
        ['year', 'month', 'week', 'day', ...(column.kind === 'date' ? [] : ['hour'])].map((unit) =>
          item(unit, () => binned(unit, { unit })),
        ),
      );
    const [sample] = await sampleOf(table);
    return isNumber && !isDiscrete(sample.column(name), MAX_GROUPS)
      ? binned(`${name}_bin`)
      : attach(editor, port, [grouping(name)], false);
  };
  const offerKeys = async (op: string): Promise<void> => {
    const keys = keysBeside((await sampleOf(table))[0], name);
    const aggregates: JsonObject[] = [{ op, column: name }, { op: 'count' }];
    const whole = tableStep(`${op} ${name}`, 'GroupByOp', { aggregates });
    choose(t('For each'), [
      ...keys.map(({ name: key }) => ({
        label: key,
        run: () => attach(editor, port, [grouping(key, aggregates)], false),
      })),
      item('All rows together', () => attach(editor, port, [whole], false)),
    ]);
  };
  const offerFills = (): void => {
    const fill = (inputs: JsonObject): string =>
      insert('fill', 'FillMissingOp', { columns: [name], ...inputs });
    const byHand = (): void => editor.inspect(fill(isNumber ? {} : { value: '' }), 'value');
    choose(t('Fill missing values with'), [
      ...(isNumber || isText ? [item('A value…', byHand)] : []),
      item('The value before', () => fill({ method: 'previous' })),
      ...(isNumber ? [item('The mean', () => fill({ method: 'mean' }))] : []),
    ]);
  };
  const roll = async (): Promise<void> => {
    const { steps, isSure } = rollingMeanOf(...(await sampleOf(table)), name);
    const path = attach(editor, port, steps, true);
    if (!isSure) editor.inspect(path, 'partitionBy');
  };
  const chart = async (): Promise<string> =>
    attach(editor, port, chartOf((await sampleOf(table))[0], name), false);
  const map = async (): Promise<void> => {
    const steps = await mapOf(...(await sampleOf(table)), name);
    if (!steps) throw new Error(t(LACKS.map));
    attach(editor, port, steps, false);
  };
  const offerTypes = (): void =>
    choose(
      t('Convert to'),
      CAST_TYPES.filter((type) => type !== column.kind).map((type) =>
        item(type, () => insert('convert', 'ColumnsOp', { changes: [{ column: name, type }] })),
      ),
    );

  return [
    isPlain && item('Sort ascending', () => insert('sort', 'SortOp', { key: name })),
    isPlain &&
      item('Sort descending', () => insert('sort', 'SortOp', { key: name, order: 'desc' })),
    isNumber && item('Top 10', () => insert('top', 'TopNOp', { column: name })),
    isPlain && item('Filter…', offerFilter),
    hasGaps &&
      item('Drop rows where it is missing', () =>
        insert('has', 'DropMissingOp', { columns: [name] }),
      ),
    hasGaps && isPlain && item('Fill missing values with…', offerFills),
    isPlain && item(isTemporal(column) ? 'Group and count…' : 'Group and count', group),
    isNumber && item('Mean for each…', () => offerKeys('mean')),
    isNumber && item('Sum for each…', () => offerKeys('sum')),
    isNumber && item('Rolling mean', roll),
    isPlain && item('Chart', chart),
    item('Map', map),
    isPlain && item('Convert to…', offerTypes),
    item('Rename…', askName),
    item('Drop the column', () => takeAway(editor, target, 'drop', { drop: [name] })),
  ].filter((one) => one !== false);
}
