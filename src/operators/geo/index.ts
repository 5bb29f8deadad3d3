import { ChoroplethJoinOp } from './choropleth';
import * as clusters from './clusters';
import * as files from './files';
import { HexGridOp, PointGridOp, SquareGridOp } from './grids';
import * as joins from './joins';
import * as lines from './lines';
import * as measures from './measures';
import * as overlays from './overlays';
import * as routes from './routes';
import { SetGeometryOp } from './set-geometry';
import * as shapes from './shapes';
import * as sources from './sources';
import * as surfaces from './surfaces';
import * as transforms from './transforms';

export const geoOperators = {
  ...clusters,
  ...files,
  ...joins,
  ...lines,
  ...measures,
  ...overlays,
  ...routes,
  ...shapes,
  ...sources,
  ...surfaces,
  ...transforms,
  ChoroplethJoinOp,
  SetGeometryOp,
  HexGridOp,
  PointGridOp,
  SquareGridOp,
};
