import { useEffect, useLayoutEffect, useMemo, useRef, useState, type ReactElement } from 'react';
import type { Column, Table } from '../../table';
import type { DeferredTable } from '../../table/deferred';
import { cellTexts, describeSize, isRightAligned } from './cells';
import { Heading, type HeadingExtras } from './heading';

const ROW_HEIGHT = 24;
const HEADER_HEIGHT = 76;
const VISIBLE_ROWS = 12;
/** Columns this near to the view are drawn too, so that an arrow key finds the next heading. */
const MARGIN = 280;
const CHARACTER_WIDTH = 7.3;
/** Browsers limit an element's height, so past this a pixel of scrolling stands for more. */
const MAX_SCROLL_HEIGHT = 8_000_000;

function widthOf(column: Column): number {
  const longest = Math.max(
    column.name.length + 3,
    ...cellTexts(column, 0, 20).map((text) => text?.length ?? 0),
  );
  return Math.round(
    Math.max(column.kind === 'date' ? 150 : 118, Math.min(260, longest * CHARACTER_WIDTH + 18)),
  );
}

/** Where a table lies in a larger one, of which it is a page. */
interface Within {
  readonly source: DeferredTable;
  readonly start: number;
  readonly total: number;
  onScroll(firstRow: number): void;
}

export interface GridLook {
  visibleRows?: number;
  /** With them the grid is in the data drawer, which tells the table's size itself. */
  extras?: HeadingExtras;
}

/** Only the rows and columns in view are in the page. */
export function Grid({
  table,
  within,
  visibleRows = VISIBLE_ROWS,
  extras,
}: { table: Table; within?: Within } & GridLook): ReactElement {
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

  // The kernel is asked for no summary that nobody sees.
  const [isSeen, setSeen] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver((entries) =>
      setSeen(entries.at(-1)?.isIntersecting === true),
    );
    if (scroller.current) observer.observe(scroller.current);
    return () => observer.disconnect();
  }, []);

  const { source, start = 0, total: numRows = table.numRows, onScroll } = within ?? {};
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
  const marked = places.find(({ column }) => extras?.marks.has(column.name));
  useEffect(() => {
    const node = scroller.current;
    if (!node || !marked) return;
    const { left, width } = marked;
    if (left < node.scrollLeft || left + width > node.scrollLeft + node.clientWidth)
      node.scrollLeft = left + width - node.clientWidth / 2;
    // Only for another column, and not each time that its rows change.
    // eslint-disable-next-line react-hooks/exhaustive-deps
  }, [marked?.column.name]);

  const bodyHeight = Math.min(numRows, visibleRows) * ROW_HEIGHT;
  const scrollHeight = Math.min(numRows * ROW_HEIGHT, MAX_SCROLL_HEIGHT);
  const top = Math.min(view.top, scrollHeight - bodyHeight);
  const offset =
    scrollHeight > bodyHeight
      ? (top / (scrollHeight - bodyHeight)) * (numRows * ROW_HEIGHT - bodyHeight)
      : 0;
  const first = Math.max(0, Math.floor(offset / ROW_HEIGHT) - 4);
  const end = Math.min(numRows, first + visibleRows + 9);
  useEffect(() => onScroll?.(first), [onScroll, first]);
  const absent = Array<string>(Math.max(0, Math.min(start, end) - first)).fill('…');
  const shown = places
    .filter(
      ({ left, width }) =>
        left + width > view.left - MARGIN && left < view.left + view.width + MARGIN,
    )
    .map((place) => ({
      ...place,
      texts: [...absent, ...cellTexts(place.column, Math.max(0, first - start), end - start)],
    }));
  const inView = shown.filter(
    ({ left, width }) => left + width > view.left + numberWidth && left < view.left + view.width,
  );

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
        style={{ maxWidth: extras ? undefined : totalWidth + 18, scrollPaddingLeft: numberWidth }}
        onScroll={measure}
      >
        <div
          className="gc-TableHeader"
          role="row"
          aria-rowindex={1}
          style={{ width: totalWidth, height: HEADER_HEIGHT }}
        >
          <div className="gc-TableNumber" role="columnheader" style={{ width: numberWidth }}>
            #
          </div>
          {shown.map((place) => (
            <Heading
              key={place.index}
              {...place}
              {...{ source, extras }}
              isInView={isSeen && inView.includes(place)}
              isTabStop={place === inView[0]}
            />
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
      {!extras && <div className="gc-TableFooter">{describeSize(table, numRows)}</div>}
    </>
  );
}
