// The same maps in lonboard.
export const LONBOARD_IMPORTS = `
import geopandas, lonboard, pydeck, shapely
from lonboard.colormap import apply_continuous_cmap
import matplotlib
ramp = matplotlib.colormaps["viridis"]
`;
const COLORS = 'get_fill_color=apply_continuous_cmap(df.mag.to_numpy(), ramp)';
export const LONBOARD_POINTS = `shapes = geopandas.GeoDataFrame(df, geometry=geopandas.points_from_xy(df.lng, df.lat), crs=4326)
shown = lonboard.Map(lonboard.ScatterplotLayer.from_geopandas(shapes, ${COLORS}, get_radius=df["size"].to_numpy(), radius_units="pixels"))
shown`;
export const LONBOARD_POLYGONS = `shown = lonboard.Map(lonboard.PolygonLayer.from_geopandas(df, ${COLORS}))\nshown`;
