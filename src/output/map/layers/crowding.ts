import type { Bounds, MapLayer, Props } from '../../../operators/layers';
import { heightsOf, meets, sampleMarks } from '../../../operators/layers/footprint';
import { northing } from '../../../operators/layers/framing';

// A style that was left at its default is eased where it would hide the data. It follows the zoom.

/** Crowding is measured in squares of this many pixels. */
const CELL = 24;
const [LEAST_RADIUS, USUAL_RADIUS] = [0.75, 4];
/** How much of the ground around a typical dot the dots may cover. */
const COVER = 0.5;
/** deck.gl takes an opacity to this root. */
const GAMMA = 2.2;

/** What one flat map shows. */
export interface Sight {
  readonly bounds: Bounds;
  readonly width: number;
  readonly height: number;
  readonly zoom: number;
  readonly pitch: number;
  /** Of the camera, in metres. */
  readonly altitude: number;
  /** It lies across the antimeridian. */
  readonly isWrapped: boolean;
}

const pixelsPerDegree = ({ zoom }: Sight): number => (512 / 360) * 2 ** zoom;

function marksIn({ parts }: MapLayer, { bounds }: Sight) {
  const isIn = meets(bounds);
  return sampleMarks(parts).filter(({ west, south, east, north }) =>
    isIn(west, south, east, north),
  );
}

const middleOf = (values: number[]): number => Float64Array.from(values).sort()[values.length >> 1];

/** How many other places there are for each pixel around a typical one. */
export function crowdingOf(layer: MapLayer, sight: Sight): number {
  const scale = pixelsPerDegree(sight) / CELL;
  const cells = new Map<number, number>();
  // Rows at the very same place gain nothing from smaller dots.
  const seen = new Set<number>();
  const marks = marksIn(layer, sight).filter(
    ({ west, south }) => seen.size < seen.add(west * 1e3 + south * Math.PI).size,
  );
  const keys = marks.map(({ west, south, weight }) => {
    const key = Math.floor(west * scale) * 1e7 + Math.floor(northing(south) * scale);
    cells.set(key, (cells.get(key) ?? 0) + weight);
    return key;
  });
  return (
    (middleOf(keys.map((key, at) => (cells.get(key) ?? 0) - marks[at].weight)) || 0) / CELL ** 2
  );
}

function forDots(
  layer: MapLayer,
  sight: Sight,
  stem: 'radius' | 'pointRadius',
  dark = false,
): Props {
  const { props, attributes } = layer.parts;
  const input = stem === 'radius' ? 'getRadius' : 'getPointRadius';
  if (props[`${stem}Units`] !== 'pixels') return {};
  const isUsual =
    props[input] === USUAL_RADIUS && props[`${stem}Scale`] === 1 && !props[`${stem}MinPixels`];
  const crowding = isUsual && layer.parts.table.numRows > 200 ? crowdingOf(layer, sight) : 0;
  // A few thousand dots stay large enough to be seen alone, however they cluster.
  const least = Math.max(
    LEAST_RADIUS,
    Math.min(USUAL_RADIUS, 110 / Math.sqrt(layer.parts.table.numRows)),
  );
  const radius = Math.max(least, Math.min(USUAL_RADIUS, Math.sqrt(COVER / Math.PI / crowding)));
  const cover = crowding * Math.PI * radius ** 2;
  const isSized = layer.parts.legends.some(({ kind }) => kind === 'sizes');
  // Colours that mix would be none of the legend's.
  const opacity = Math.max(
    attributes.getFillColor ? 0.85 : radius > 1 ? 0.5 : 0.2,
    Math.min(1, COVER / cover),
  );
  const isOutlined =
    (isSized ||
      (attributes.getFillColor && layer.parts.legends.length > 0 && cover < 1 && radius > 2)) &&
    stem === 'radius' &&
    !props.stroked &&
    props.filled &&
    props.getLineWidth === 1 &&
    !attributes.getLineColor;
  return {
    ...(isUsual && { [`${stem}Scale`]: radius / USUAL_RADIUS }),
    ...(isUsual && props.opacity === 1 && { opacity: opacity ** GAMMA }),
    ...(isUsual && stem === 'pointRadius' && radius < 3 && { stroked: false }),
    // A thin edge parts dots that overlap, and shows pale ones on pale ground.
    ...(Boolean(isOutlined) && {
      stroked: true,
      getLineColor: dark ? [235, 235, 235, 110] : [20, 20, 20, 120],
      lineWidthScale: 0.7,
    }),
  };
}

function forAreas(layer: MapLayer, sight: Sight): Props {
  const { getLineWidth, lineWidthScale, lineWidthUnits, filled } = layer.parts.props;
  if (!filled || getLineWidth !== 1 || lineWidthScale !== 1 || lineWidthUnits !== 'pixels')
    return {};
  const sides = marksIn(layer, sight).flatMap(({ west, south, east, north, weight }) =>
    weight < 0.5
      ? []
      : Math.sqrt((east - west) * (northing(north) - northing(south))) * pixelsPerDegree(sight),
  );
  return {
    lineWidthScale: sides.length > 0 ? Math.max(0, Math.min(1, (middleOf(sides) - 3) / 20)) : 1,
  };
}

function forLines({ type, parts: { props, attributes, table } }: MapLayer, sight: Sight): Props {
  const thinning = Math.min(1, Math.sqrt(300 / table.numRows));
  const isUsual = props.getWidth === 2 && props.widthScale === 1 && props.widthUnits === 'pixels';
  const isColored = Object.keys(attributes).some((name) => name.endsWith('Color'));
  const isArched =
    type === 'ArcLayer' && !props.greatCircle && props.getHeight === 1 && props.getTilt === 0;
  return {
    ...(isUsual && { widthScale: Math.max(0.4, thinning) }),
    ...(isUsual &&
      props.opacity === 1 && { opacity: Math.max(isColored ? 0.6 : 0.12, thinning) ** GAMMA }),
    ...(sight.isWrapped && { wrapLongitude: true }),
    // Seen from above, arches rise past the camera and spread over the map. They are laid on it instead.
    ...(isArched &&
      sight.pitch === 0 && {
        getHeight: 0.12,
        getTilt: 90,
        parameters: { depthCompare: 'always', cullMode: 'none', ...(props.parameters as Props) },
      }),
  };
}

/** Seen from above, heights would only displace things or lift them past the camera. Tilted, they start from the lowest if even that is above the camera. */
function forHeights({ parts }: MapLayer, sight: Sight): Props {
  const [lowest] =
    (parts.props.coordinateSystem === 'default' && !parts.props.modelMatrix && heightsOf(parts)) ||
    [];
  if (lowest === undefined) return {};
  const [scale, shift] = sight.pitch === 0 ? [1e-6, 0] : [1, lowest > sight.altitude ? -lowest : 0];
  return { modelMatrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, scale, 0, 0, 0, shift, 1] };
}

/** The props that suit a layer to what is in sight. */
export function suitedProps(
  layer: MapLayer,
  sight: Sight,
  { hasRelief, dark }: { hasRelief: boolean; dark: boolean },
): Props {
  const { type, parts } = layer;
  if (!layer.hasRows || parts.json) return {};
  const { polygons, points } = parts.shapes ?? {};
  const isOnly = (pieces: typeof points | typeof polygons): boolean =>
    pieces?.rows.length === parts.shapes?.order.length;
  return {
    ...(type === 'ScatterplotLayer' && forDots(layer, sight, 'radius', dark)),
    ...(type === 'GeoJsonLayer' && isOnly(points) && forDots(layer, sight, 'pointRadius')),
    ...(polygons && isOnly(polygons) && forAreas(layer, sight)),
    ...(/^(Arc|Line)Layer$/.test(type) && forLines(layer, sight)),
    ...(!hasRelief && parts.summary === undefined && forHeights(layer, sight)),
  };
}
