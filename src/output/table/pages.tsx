import { useEffect, useState, type ReactElement } from 'react';
import { messageOf } from '../../engine';
import type { Table } from '../../table';
import { unwatched, type DeferredTable } from '../../table/deferred';
import { Grid, type GridLook } from './grid';

const PAGE_ROWS = 200;
/** A scroll asks for nothing until it has rested this long. */
const REST_MILLISECONDS = 80;

/** A grid over a table that is in the kernel. It asks for the rows in view, and a few around them. */
export function PagedGrid({ source, ...look }: { source: DeferredTable } & GridLook): ReactElement {
  const [wanted, setWanted] = useState(0);
  const [page, setPage] = useState<{
    source: DeferredTable;
    start: number;
    table: Table;
    total: number;
  }>();
  const [failure, setFailure] = useState('');
  const start = Math.max(0, Math.floor(wanted / (PAGE_ROWS / 2) - 0.5) * (PAGE_ROWS / 2));
  const tellsSize = !look.extras;
  useEffect(() => {
    const controller = new AbortController();
    const watcher = unwatched(controller.signal);
    const load = async (): Promise<void> => {
      const table = await source.page(start, start + PAGE_ROWS, watcher);
      controller.signal.throwIfAborted();
      // Counting a lazy table can take long, and the drawer need not wait to show its first rows.
      if (!tellsSize && source.numRows === undefined)
        setPage({ source, start, table, total: start + table.numRows });
      const total = await source.count(watcher);
      controller.signal.throwIfAborted();
      setPage({ source, start, table, total });
      setFailure('');
    };
    const timer = setTimeout(
      () => load().catch((error) => controller.signal.aborted || setFailure(messageOf(error))),
      REST_MILLISECONDS,
    );
    return () => (clearTimeout(timer), controller.abort());
  }, [source, start, tellsSize]);
  if (failure || !page)
    return (
      <div className="gc-TableFooter" role="status">
        {failure || 'Asking the kernel for rows…'}
      </div>
    );
  return (
    <Grid
      {...look}
      // These are still the rows of the table before.
      extras={
        look.extras && page.source !== source
          ? { marks: new Map(), onPress: () => undefined }
          : look.extras
      }
      table={page.table}
      within={{ source: page.source, start: page.start, total: page.total, onScroll: setWanted }}
    />
  );
}
