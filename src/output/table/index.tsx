import type { ReactElement } from 'react';
import { createRoot } from 'react-dom/client';
import '../../../style/table.css';
import { Table } from '../../table';
import { DeferredTable, unwatched, type AnyTable } from '../../table/deferred';
import type { OutputView } from '../view';
import { firstRows, SAVED_ROWS } from './first-rows';
import { Grid, type GridLook } from './grid';
import { PagedGrid } from './pages';

export const AnyGrid = ({ table, ...look }: { table: AnyTable } & GridLook): ReactElement =>
  table instanceof Table ? (
    <Grid table={table} {...look} />
  ) : (
    <PagedGrid source={table} {...look} />
  );

export function createTableView(): OutputView {
  const node = document.createElement('div');
  const root = createRoot(node);
  let table: AnyTable = Table.fromRows([]);
  return {
    node,
    update(value) {
      table = value instanceof DeferredTable ? value : Table.from(value);
      root.render(<AnyGrid table={table} />);
    },
    async snapshot() {
      const shown = table;
      if (shown instanceof Table) return firstRows(shown);
      return firstRows(
        await shown.page(0, SAVED_ROWS, unwatched()),
        await shown.count(unwatched()),
      );
    },
    // A view may be disposed of while React is rendering the panel that holds it.
    dispose: () => queueMicrotask(() => root.unmount()),
  };
}
