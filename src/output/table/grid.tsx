import { useEffect, useLayoutEffect, useMemo, useRef, useState, type ReactElement } from 'react';
import type { Column, Table } from '../../table';
import { cellTexts, describeSize, isRightAligned } from './cells';
import { summarise, type ColumnSummary } from './summary';

const ROW_HEIGHT = 24;
const HEADER_HEIGHT = 76;
/** A page has no summaries, which would pass for the whole table's. */
const PLAIN_HEADER_HEIGHT = 42;
const VISIBLE_ROWS = 12;
const CHARACTER_WIDTH = 7.3;
/** Browsers limit an element's height, so past this a pixel of scrolling stands for more. */
const MAX_SCROLL_HEIGHT = 8_000_000;

const summaries = new WeakMap<Column, ColumnSummary>();

/** Computed after the rows have been drawn, one column at a turn. */
function useSummary(column: Column, isWanted: boolean): ColumnSummary | undefined {
  const [, setReady] = useState<Column>();
  useEffect(() => {
    if (!isWanted || summaries.has(column)) return undefined;
    const timer = setTimeout(() => {
      summaries.set(column, summarise(column));
      setReady(column);
    }, 50);
    return () => clearTimeout(timer);
  }, [column, isWanted]);
  return summaries.get(column);
}

function Heading({
  column,
  index,
  left,
  width,
  isWhole,
}: {
  isWhole: boolean;
  column: Column;
  index: number;
  left: number;
  width: number;
}): ReactElement {
  const { missing = 0, bars = [], caption = '' } = useSummary(column, isWhole) ?? {};
  const tallest = Math.max(1, ...bars.map(({ count }) => count));
  return (
    <div
      className="gc-TableHeading"
      role="columnheader"
      aria-colindex={index + 2}
      style={{ left, width }}
    >
      <b title={column.name}>{column.name}</b>
      <small title={String(column.field.type)}>
        {column.kind}
        {missing > 0 && (
          <span className="gc-TableMissing"> · {missing.toLocaleString('en-US')} null</span>
        )}
      </small>
      <div className="gc-TableHistogram" aria-hidden hidden={!isWhole}>
        {bars.map(({ label, count }, at) => (
          <span
            key={at}
            title={`${label}: ${count.toLocaleString('en-US')}`}
            style={{ height: count > 0 ? `max(1px, ${(100 * count) / tallest}%)` : 0 }}
          />
        ))}
      </div>
      <small title={caption}>{caption}</small>
    </div>
  );
}

function widthOf(column: Column): number {
  const longest = Math.max(
    column.name.length + 1,
    ...cellTexts(column, 0, 20).map((text) => text?.length ?? 0),
  );
  return Math.round(
    Math.max(column.kind === 'date' ? 150 : 118, Math.min(260, longest * CHARACTER_WIDTH + 18)),
  );
}

/** Where a table lies in a larger one, of which it is a page. */
interface Within {
  readonly start: number;
  readonly total: number;
  onScroll(firstRow: number): void;
}

/** Only the rows and columns in view are in the page. */
export function Grid({ table, within }: { table: Table; within?: Within }): ReactElement {
  const scroller = useRef<HTMLDivElement>(null);
  const [view, setView] = useState({ top: 0, left: 0, width: 1200 });
  const measure = (): void => {
    const { scrollTop = 0, scrollLeft = 0, clientWidth = 0 } = scroller.current ?? {};
    setView({ top: scrollTop, left: scrollLeft, width: clientWidth || 1200 });
  };
  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    if (scroller.current) observer.observe(scroller.current);
    return () => observer.disconnect();
  }, []);

  const { start = 0, total: numRows = table.numRows, onScroll } = within ?? {};
  const headerHeight = within ? PLAIN_HEADER_HEIGHT : HEADER_HEIGHT;
  const numberWidth = numRows.toLocaleString('en-US').length * CHARACTER_WIDTH + 18;
  const places = useMemo(() => {
    let left = numberWidth;
    return table.columns.map((column, index) => {
      const width = widthOf(column);
      left += width;
      return { column, index, left: left - width, width };
    });
  }, [table, numberWidth]);
  const totalWidth = places.reduce((sum, { width }) => sum + width, numberWidth);

  const bodyHeight = Math.min(numRows, VISIBLE_ROWS) * ROW_HEIGHT;
  const scrollHeight = Math.min(numRows * ROW_HEIGHT, MAX_SCROLL_HEIGHT);
  const top = Math.min(view.top, scrollHeight - bodyHeight);
  const offset =
    scrollHeight > bodyHeight
      ? (top / (scrollHeight - bodyHeight)) * (numRows * ROW_HEIGHT - bodyHeight)
      : 0;
  const first = Math.max(0, Math.floor(offset / ROW_HEIGHT) - 4);
  const end = Math.min(numRows, first + VISIBLE_ROWS + 9);
  useEffect(() => onScroll?.(first), [onScroll, first]);
  const absent = Array<string>(Math.max(0, Math.min(start, end) - first)).fill('…');
  const shown = places
    .filter(
      ({ left, width }) => left + width > view.left - 200 && left < view.left + view.width + 200,
    )
    .map((place) => ({
      ...place,
      texts: [...absent, ...cellTexts(place.column, Math.max(0, first - start), end - start)],
    }));

  return (
    <>
      <div
        ref={scroller}
        className="gc-Table"
        role="table"
        hidden={places.length === 0}
        tabIndex={0}
        data-lm-suppress-shortcuts
        aria-label={describeSize(table, numRows)}
        aria-rowcount={numRows + 1}
        aria-colcount={places.length + 1}
        style={{ maxWidth: totalWidth + 18 }}
        onScroll={measure}
      >
        <div
          className="gc-TableHeader"
          role="row"
          aria-rowindex={1}
          style={{ width: totalWidth, height: headerHeight }}
        >
          <div className="gc-TableNumber" role="columnheader" style={{ width: numberWidth }}>
            #
          </div>
          {shown.map(({ texts, ...place }) => (
            <Heading key={place.index} {...place} isWhole={!within} />
          ))}
        </div>
        <div
          className="gc-TableBody"
          role="rowgroup"
          style={{ width: totalWidth, height: bodyHeight }}
        >
          <div style={{ height: scrollHeight }} role="presentation">
            {Array.from({ length: end - first }, (_, at) => (
              <div
                key={first + at}
                className="gc-TableRow"
                role="row"
                aria-rowindex={first + at + 2}
                style={{ top: top + (first + at) * ROW_HEIGHT - offset, height: ROW_HEIGHT }}
              >
                <div className="gc-TableNumber" role="rowheader" style={{ width: numberWidth }}>
                  {(first + at).toLocaleString('en-US')}
                </div>
                {shown.map(({ column, index, left, width, texts }) => (
                  <div
                    key={index}
                    role="cell"
                    aria-colindex={index + 2}
                    className={texts[at] === null ? 'gc-TableCell gc-mod-null' : 'gc-TableCell'}
                    style={{ left, width, textAlign: isRightAligned(column) ? 'right' : undefined }}
                    title={texts[at] ?? undefined}
                  >
                    {at < texts.length ? (texts[at] ?? 'null') : '…'}
                  </div>
                ))}
              </div>
            ))}
          </div>
        </div>
      </div>
      <div className="gc-TableFooter">{describeSize(table, numRows)}</div>
    </>
  );
}
