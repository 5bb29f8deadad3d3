// The tables that a mark is drawn from: the rows themselves, or summaries of them.
import type { RunContext } from '../../engine';
import { rowCountOf, weightsOf } from '../../scales';
import { isInKernel, schemaOf, type AnyTable } from '../../table/deferred';
import { isLarge } from '../cubes';
import { willAskWithin, rowsOf, summaryOf, summaryWithin } from '../table/summary';
import type { Frame, MarkSettings } from './fields';
import { fitOf, MAX_DOTS, unitFit } from './fit';
import type { MarkInputs } from './mark';
import { rolesOf } from './roles';

/** Each look at a summary can narrow an axis some twenty times. */
const MAX_LOOKS = 4;

/** `whole` is the table before filtering, if there is one. */
export async function tablesFor(
  type: string,
  settings: MarkSettings & Frame,
  fields: readonly string[],
  given: AnyTable,
  whole: AnyTable | undefined,
  context: RunContext,
): Promise<Pick<MarkInputs, 'data' | 'all' | 'fits'>> {
  const isScatter = type === 'scatter';
  const framing = whole ?? given;

  /** A summary shows where the rows crowd, and the kernel is then asked for finer bins there. */
  const framed = async (isSummed: boolean) => {
    const tableFor = async (fits: MarkInputs['fits']) => {
      const roles = isSummed ? rolesOf(type, settings, fits, schemaOf(given)) : undefined;
      return (
        (await summaryOf(framing, roles, context, !!whole)) ?? rowsOf(framing, fields, context)
      );
    };
    let fits = { x: unitFit(settings, 'x'), y: {} };
    let all = await tableFor(fits);
    for (let look = 0, seen; look < MAX_LOOKS && all !== seen; look++) {
      seen = all;
      fits = { x: fitOf(type, settings, all, 'x'), y: fitOf(type, settings, all, 'y') };
      if (weightsOf(all)) all = await tableFor(fits);
    }
    return { all, fits };
  };

  const isSummed = isInKernel(given) && !(isScatter && (given.numRows ?? Infinity) <= MAX_DOTS);
  const { all, fits } = await framed(isSummed);
  const rows = weightsOf(all) ? undefined : all;
  // A trend through the browser's own rows is exact, and must not change when a gesture starts.
  const maySum = isSummed || (isLarge(given) && !isScatter);
  const roles = maySum ? rolesOf(type, settings, fits, schemaOf(given), rows) : undefined;
  const isAll = given === framing && isSummed;
  if (roles && isAll && whole && !rows) willAskWithin(given, all, roles, context);
  const data = isAll
    ? all
    : ((roles && (await summaryWithin(given, all, roles, context, !!whole))) ??
      (await rowsOf(given, fields, context)));
  if (!isScatter || !weightsOf(data) || rowCountOf(data) > MAX_DOTS) return { data, all, fits };
  // Few enough rows are left for dots. Their axes need no more than a summary, but their scales do.
  const keepsSummary = whole && whole !== given && !settings.colorField && !settings.sizeField;
  const frame = keepsSummary ? { all, fits } : await framed(false);
  return { ...frame, data: await rowsOf(given, fields, context) };
}
