import { useEffect, useState, type ReactElement } from 'react';
import { formatCount } from '../../scales';
import type { Column } from '../../table';
import type { DeferredTable } from '../../table/deferred';
import { summaries, summaryOf } from './summaries';
import type { ColumnSummary } from './summary';

/** Rows are drawn first. The kernel is asked only once a scroll or a brush has rested. */
const [REST_MILLISECONDS, KERNEL_REST_MILLISECONDS] = [50, 300];

function useSummary({ column: shown, source, isInView }: HeadingProps): ColumnSummary | undefined {
  const column = source?.schema.column(shown.name) ?? shown;
  const [, setReady] = useState<Column>();
  useEffect(() => {
    if (!isInView || summaries.has(column)) return undefined;
    const controller = new AbortController();
    const timer = setTimeout(
      () =>
        summaryOf(column, source, controller.signal).then(
          () => setReady(column),
          // The rows are still worth showing, and the next look asks again.
          () => undefined,
        ),
      source ? KERNEL_REST_MILLISECONDS : REST_MILLISECONDS,
    );
    return () => (clearTimeout(timer), controller.abort());
  }, [column, source, isInView]);
  return summaries.get(column);
}

/** What the data drawer adds to a grid's headings. */
export interface HeadingExtras {
  /** A word such as "new", by the name of a column. */
  readonly marks: ReadonlyMap<string, string>;
  /** Makes each heading a button. */
  onPress?(column: string, heading: HTMLElement): void;
}

interface HeadingProps {
  column: Column;
  /** The table that `column` is a page of. */
  source?: DeferredTable;
  index: number;
  left: number;
  width: number;
  isInView: boolean;
  /** One heading is a stop of Tab, and the arrows lead to the others. */
  isTabStop: boolean;
  extras?: HeadingExtras;
}

export function Heading(props: HeadingProps): ReactElement {
  const { column, index, left, width, isTabStop, extras } = props;
  const summary = useSummary(props);
  const { missing = 0, bars = [], caption = '' } = summary ?? {};
  const tallest = Math.max(1, ...bars.map(({ count }) => count));
  const [mark, onPress] = [extras?.marks.get(column.name), extras?.onPress];
  const name = <b title={column.name}>{column.name}</b>;
  return (
    <div
      className="gc-TableHeading"
      role="columnheader"
      aria-colindex={index + 2}
      data-mark={mark}
      style={{ left, width }}
      onClick={
        onPress &&
        (({ currentTarget }) => {
          currentTarget.querySelector('button')?.focus({ preventScroll: true });
          onPress(column.name, currentTarget);
        })
      }
    >
      {onPress ? (
        <button
          type="button"
          aria-haspopup="dialog"
          tabIndex={isTabStop ? 0 : -1}
          onKeyDown={(event) => {
            const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
            if (!step) return;
            event.preventDefault();
            event.currentTarget
              .closest('[role="row"]')
              ?.querySelector<HTMLElement>(`[aria-colindex="${index + 2 + step}"] button`)
              ?.focus();
          }}
        >
          {name}
        </button>
      ) : (
        name
      )}
      <small title={String(column.field.type)}>
        {mark && <mark>{mark} </mark>}
        {column.kind}
        {missing > 0 && <span className="gc-TableMissing"> · {formatCount(missing)} null</span>}
      </small>
      <div className="gc-TableHistogram" aria-hidden>
        {bars.map(({ label, count }, at) => (
          <span
            key={at}
            title={`${label}: ${formatCount(count)}`}
            style={{ height: count > 0 ? `max(1px, ${(100 * count) / tallest}%)` : 0 }}
          />
        ))}
      </div>
      <small title={caption}>{caption}</small>
    </div>
  );
}
