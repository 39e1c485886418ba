import { badInput, quote } from "../errors.ts";
import { LON_LAT, parseCrs } from "../geometry/crs.ts";
import { type Attributes, numbersOf, textOf } from "../sources/array-source.ts";

const METHODS: Record<string, string> = {
  albers_conical_equal_area: "aea",
  azimuthal_equidistant: "aeqd",
  lambert_azimuthal_equal_area: "laea",
  lambert_conformal_conic: "lcc",
  lambert_cylindrical_equal_area: "cea",
  mercator: "merc",
  orthographic: "ortho",
  polar_stereographic: "stere",
  sinusoidal: "sinu",
  stereographic: "stere",
  transverse_mercator: "tmerc",
};

const DEFINITIONS = [
  "crs_wkt",
  "spatial_ref",
  "esri_pe_string",
  "proj4",
  "proj4_string",
  "proj4text",
  "proj4string",
  "proj4_params",
  "epsg_code",
];

const statedIn = (attributes: Attributes): string | undefined =>
  DEFINITIONS.map((name) => textOf(attributes, name)).find(Boolean);

const written = (parameters: Record<string, number | undefined>): string =>
  Object.entries(parameters)
    .flatMap(([name, value]) => (value === undefined ? [] : `+${name}=${value}`))
    .join(" ");

function earthOf(first: (...names: string[]) => number | undefined): string {
  // Some files give the radius in kilometres.
  const metres = (value: number | undefined): number | undefined => (value && value < 10_000 ? value * 1000 : value);
  const [a, b, rf] = [
    metres(first("semi_major_axis", "earth_radius")),
    metres(first("semi_minor_axis")),
    first("inverse_flattening") || undefined,
  ];
  return a ? written(rf ? { a, rf } : { a, b: b ?? a }) : "+ellps=WGS84";
}

/** From CF's own attributes, which proj4 reads more surely than WKT. `unit` is that of x and y, in metres. */
function fromAttributes(attributes: Attributes, unit: number): string | undefined {
  const first = (...names: string[]): number | undefined => names.flatMap((name) => numbersOf(attributes, name))[0];
  const name = textOf(attributes, "grid_mapping_name")?.toLowerCase() ?? "";
  if (name === "latitude_longitude") return LON_LAT;
  if (name === "rotated_latitude_longitude") {
    const [lat, lon] = [first("grid_north_pole_latitude"), first("grid_north_pole_longitude")];
    if (lat === undefined || lon === undefined) return undefined;
    return `+proj=ob_tran +o_proj=longlat ${written({ o_lat_p: lat, o_lon_p: first("north_pole_grid_longitude") ?? 0, lon_0: 180 + lon })} +datum=WGS84`;
  }
  const zone = first("utm_zone_number");
  if (zone) return `+proj=utm +zone=${Math.abs(zone)}${zone < 0 ? " +south" : ""} ${earthOf(first)}`;
  const method = METHODS[name];
  const lon_0 = first(
    "straight_vertical_longitude_from_pole",
    "longitude_of_central_meridian",
    "longitude_of_projection_origin",
  );
  if (!method || lon_0 === undefined) return undefined;
  const [parallel, second] = numbersOf(attributes, "standard_parallel");
  const origin = first("latitude_of_projection_origin");
  const isConic = method === "lcc" || method === "aea";
  // Some writers leave out the Earth's figure, or a tangent cone's origin and scale, which their WKT then has.
  const isComplete = first("semi_major_axis", "earth_radius") && !(isConic && origin === undefined);
  if (!isComplete && statedIn(attributes)) return undefined;
  if (isConic && (origin ?? parallel) === undefined) return undefined;
  const usualOrigin = method === "lcc" && second === undefined ? parallel : 0;
  const parameters = written({
    lat_0: name === "polar_stereographic" ? Math.sign(origin ?? parallel) * 90 : (origin ?? usualOrigin),
    lon_0,
    ...(isConic ? { lat_1: parallel ?? origin, lat_2: second ?? parallel ?? origin } : { lat_ts: parallel }),
    k_0: first("scale_factor_at_central_meridian", "scale_factor_at_projection_origin"),
    x_0: unit * (first("false_easting") ?? 0),
    y_0: unit * (first("false_northing") ?? 0),
    pm: first("longitude_of_prime_meridian") || undefined,
  });
  const shift = numbersOf(attributes, "towgs84");
  return `+proj=${method} ${parameters} ${earthOf(first)}${shift.length > 0 ? ` +towgs84=${shift}` : ""}`;
}

/** The coordinate system of a grid mapping variable. `isInMetres` is false where the definition has a unit of its own. */
export function crsOfMapping(attributes: Attributes, unit: number): { crs: string; isInMetres: boolean } {
  const built = fromAttributes(attributes, unit);
  if (built) return { crs: built, isInMetres: true };
  const stated = statedIn(attributes);
  if (stated) return { crs: parseCrs(stated), isInMetres: false };
  throw badInput(
    `its grid mapping ${quote(textOf(attributes, "grid_mapping_name") ?? "")} is not understood, or lacks parameters. Give it as crs (--crs)`,
  );
}
