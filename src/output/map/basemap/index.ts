export { groundCredit, loadGround, placeNames, type Ground, type GroundView } from './ground';
export { BASEMAP_COLORS, BENEATH, groundLayers } from './layers';
