import type { JsonObject } from '../../document';
import { findRegions } from '../../operators/geo/regions';
import { shapesOf } from '../../operators/layers/shapes';
import { projectionFor } from '../../operators/map/warp';
import {
  coordinatePairs,
  hasWord,
  isFew,
  isKey,
  isSubject,
  pairColumn,
  shapeColumn,
  spreadOf,
  tally,
  telling,
  type Profile,
} from '../../scales';
import { Table } from '../../table';
import { firstValues } from '../../table/geometry/encoded';
import type { Step } from './starter';

/** More dots than this lie on one another, whatever their size. */
const CROWD = 20_000;
/** Up to this many marks can have a size each, and this many a label. */
const [MAX_SIZED, MAX_LABELLED] = [3000, 60];
/** A legend can name this many lines. */
const MAX_LISTED = 20;
const H3_CELL = /^8[0-9a-f]{14}$/i;

const layer = (name: string, type: string, inputs: JsonObject): Step => ({
  name,
  type,
  inputs,
  takes: 'data',
  gives: 'layer',
});
const map = (inputs: JsonObject = {}): Step => ({
  name: 'map',
  type: 'DeckRendererOp',
  inputs,
  takes: 'layers',
  gives: 'vis',
});

/** For areas, where more should be darker. Values to both sides of zero get two hues. */
function schemeFor({ column }: Profile): string {
  const { min, max } = spreadOf(column);
  return Math.min(-min, max) > Math.max(-min, max) / 4 ? 'RedBlue' : 'YellowGreenBlue';
}

/** The choice of columns for colours, sizes and labels. */
function styleOf(profiles: readonly Profile[], numRows: number) {
  const [[measure], [count]] = [telling(profiles, 'measure'), telling(profiles, 'count')];
  const category = telling(profiles, 'category').find(isFew);
  const size = numRows <= MAX_SIZED ? count : undefined;
  const texts = profiles.filter(
    ({ column, role, interest }) =>
      column.kind === 'text' && /^(identifier|category)$/.test(role) && interest > 0.5,
  );
  const names = texts.filter((one) => isKey(one));
  const label =
    numRows > 2 && numRows <= MAX_LABELLED
      ? (names.find(({ name }) => hasWord(name, /^(name|title|label|city)$/)) ??
        (names.length === 1 ? names[0] : undefined))
      : undefined;
  // What a table is about is a number, unless its numbers are mere details beside a clear grouping.
  const isDetail =
    measure &&
    measure.interest <= 1 &&
    category &&
    category !== label &&
    category.distinct > 2 &&
    category.interest > 0.7;
  const color = (isDetail ? category : measure) ?? (category === label ? undefined : category);
  const bind = (
    profile: Profile | undefined,
    inputs: string[],
    more: JsonObject = {},
  ): JsonObject =>
    Object.fromEntries(
      profile ? inputs.map((input) => [input, { column: profile.name, ...more }]) : [],
    );
  const shade = measure ?? count ?? color ?? telling(profiles, 'category')[0];
  const labelled: JsonObject = label ? { labelBy: label.name } : {};
  return {
    dots: {
      ...bind(color ?? (size ? undefined : count), ['getFillColor']),
      ...bind(size, ['getRadius'], { scale: 'sqrt' }),
      ...labelled,
    },
    lines: (width: string, ...colors: string[]) => ({
      ...bind(
        color ??
          telling(profiles, 'category', 'identifier').find(
            ({ distinct }) => distinct <= MAX_LISTED,
          ),
        colors,
      ),
      ...bind(count, [width], { scale: 'linear' }),
    }),
    areas: {
      ...bind(
        shade,
        ['getFillColor'],
        /^(measure|count)$/.test(shade?.role) ? { scheme: schemeFor(shade) } : {},
      ),
      ...labelled,
    },
    shade,
  };
}

function shapeSteps(
  table: Table,
  profiles: readonly Profile[],
  numRows: number,
): Step[] | undefined {
  const style = styleOf(profiles, numRows);
  const points = (place: JsonObject): Step[] => [
    numRows > CROWD
      ? layer('density', 'DensityLayerOp', place)
      : layer('points', 'ScatterplotLayerOp', { ...place, ...style.dots }),
    map(),
  ];
  const pairs = table.geometry ? [] : coordinatePairs(table);
  const spelt = shapeColumn(table);
  if (spelt && (spelt === table.geometry || pairs.length === 0)) {
    const sample = profiles.find(({ name }) => name === spelt.name)?.column ?? spelt;
    const shapes = shapesOf(new Table([sample]), sample, {
      kinds: ['polygons', 'lines', 'points'],
      inDegrees: true,
    });
    const place = (input: string): JsonObject =>
      spelt === table.geometry ? {} : { [input]: { column: spelt.name } };
    const isAll = ({ rows }: { rows: number[] }): boolean => rows.length === shapes.order.length;
    if (isAll(shapes.points) && shapes.points.rows.length === shapes.drawn)
      return points(place('getPosition'));
    const inputs = isAll(shapes.lines)
      ? {
          ...(numRows <= MAX_SIZED && { getLineWidth: 2.5 }),
          ...style.lines('getLineWidth', 'getLineColor'),
        }
      : style.areas;
    const projection = isAll(shapes.polygons) && projectionFor(shapes.extent.bounds);
    return [
      layer('shapes', 'GeoJsonLayerOp', { ...place('getGeometry'), ...inputs }),
      map(projection ? { projection } : {}),
    ];
  }
  if (pairs.length > 1 && numRows <= CROWD) {
    const ends = {
      getSourcePosition: { columns: pairs[0] },
      getTargetPosition: { columns: pairs[1] },
    };
    return [
      layer('arcs', 'ArcLayerOp', {
        ...ends,
        ...style.lines('getWidth', 'getSourceColor', 'getTargetColor'),
      }),
      map(),
    ];
  }
  if (pairs.length > 0) return points({ getPosition: { columns: pairs[0] } });
  const paired = pairColumn(table);
  if (paired) return points({ getPosition: { column: paired.name } });
  const cells = table.columns.find((column) => {
    const sample = /^(text|category|integer)$/.test(column.kind) ? firstValues(column) : [];
    return (
      sample.length > 0 &&
      sample.every((value) =>
        H3_CELL.test(typeof value === 'bigint' ? value.toString(16) : String(value)),
      )
    );
  });
  return (
    cells && [
      layer('hexagons', 'H3HexagonLayerOp', {
        getHexagon: { column: cells.name },
        ...styleOf(
          profiles.filter(({ name }) => name !== cells.name),
          numRows,
        ).areas,
      }),
      map(),
    ]
  );
}

/** For a table that only names places. One with several rows for each is first brought to one, and the title says how. */
async function regionSteps(
  profiles: readonly Profile[],
  isWhole: boolean,
): Promise<Step[] | undefined> {
  const found = await findRegions(
    profiles
      .filter(({ role }) => /^(identifier|category|measure)$/.test(role))
      .map(({ column }) => column),
  );
  if (!found) return undefined;
  const key = profiles.find(({ name }) => name === found.column) as Profile;
  const others = profiles.filter((one) => one !== key);
  const { shade } = styleOf(others, Infinity);
  const isAmount = /^(measure|count)$/.test(shade?.role);
  const time = isWhole ? telling(others, 'time').find((one) => isKey(key, one)) : undefined;
  const step = (name: string, type: string, inputs: JsonObject): Step => ({
    name,
    type,
    inputs,
    takes: 'data',
    gives: 'data',
  });
  let [valueColumn, title, before] = [shade?.name ?? key.name, '', [] as Step[]];
  if (!isKey(key) || !isWhole) {
    const latest =
      time &&
      tally(time.column)
        .cells.filter((cell) => cell !== null)
        .reduce((a, b) => (b > a ? b : a));
    const op = !isAmount || !isSubject(shade) ? 'count' : shade.role === 'count' ? 'sum' : 'mean';
    if (time && shade) {
      title = `${shade.name}, ${String(latest).replace('T00:00:00.000Z', '')}`;
      before = [step('latest', 'FilterOp', { columnName: time.name, value: latest as string })];
    } else {
      valueColumn = op === 'count' ? 'rows' : `${op} of ${shade.name}`;
      before = [
        step('totals', 'GroupByOp', {
          keys: [key.name],
          aggregates: [{ op, column: op === 'count' ? '' : shade.name, as: valueColumn }],
        }),
      ];
    }
  }
  const colorScheme = valueColumn === 'rows' ? 'YellowGreenBlue' : isAmount && schemeFor(shade);
  const inputs = {
    joinKey: key.name,
    geography: found.geography,
    valueColumn,
    ...(colorScheme && { colorScheme }),
  };
  const isWorld = found.geography === 'world-countries' && key.distinct > 40;
  const projection = found.geography.startsWith('us-')
    ? 'albers-usa'
    : isWorld
      ? 'equal-earth'
      : 'equal-area';
  return [
    ...before,
    layer('regions', 'ChoroplethLayerOp', inputs),
    map({ projection, ...(title && { title }) }),
  ];
}

/** A map that suits a table. `table` may be a sample of `numRows`. */
export const mapSteps = async (
  table: Table,
  profiles: readonly Profile[],
  numRows: number,
): Promise<Step[] | undefined> =>
  shapeSteps(table, profiles, numRows) ??
  regionSteps(profiles, profiles[0]?.column.length === numRows);
