import { Registry, type OperatorClass } from '../engine';
import { chartOperators } from './charts';
import { codeOperators } from './code';
import { colorOperators } from './color';
import { fileOperators } from './files';
import { geoOperators } from './geo';
import { ChoroplethLayerOp } from './geo/choropleth';
import { geocoderOperators } from './geocoder';
import { layerOperators } from './layers';
import { mapOperators } from './map';
import { markOperators } from './marks';
import { numberOperators } from './number';
import { outputOperators } from './output';
import { pythonOperators } from './python';
import { selectionOperators } from './selection';
import { serviceOperators } from './services';
import { sqlOperators } from './sql';
import { structureOperators } from './structure';
import { tableOperators } from './table';
import { timeOperators } from './time';
import { valueOperators } from './values';
import { variableOperators } from './variables';

/** Every built-in operator, by the type name that graphs save. */
export const builtInOperators: Record<string, OperatorClass> = {
  ...chartOperators,
  ...codeOperators,
  ...colorOperators,
  ...fileOperators,
  ...geoOperators,
  ChoroplethLayerOp,
  ...geocoderOperators,
  ...layerOperators,
  ...mapOperators,
  ...markOperators,
  ...numberOperators,
  ...outputOperators,
  ...pythonOperators,
  ...selectionOperators,
  ...serviceOperators,
  ...sqlOperators,
  ...structureOperators,
  ...tableOperators,
  ...timeOperators,
  ...valueOperators,
  ...variableOperators,
};

export function createRegistry(): Registry {
  return new Registry(builtInOperators);
}
