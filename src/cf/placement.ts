import type { MeshLocation } from "../geometry/mesh.ts";
import { type ArrayVariable, type Header, numbersOf, textOf } from "../sources/array-source.ts";
import { coordinateAlong, namedIn, roleOf } from "./axes.ts";
import { type CurvilinearDescription, cellCountOf, type GridDescription, type MeshDescription } from "./grid.ts";
import { type Topology, topologiesOf } from "./mesh-topology.ts";

export interface Pair {
  x: ArrayVariable;
  y: ArrayVariable;
}

/** What in a header says where a variable's cells lie. `row` and `column` are places among its dimensions. */
export interface Placement {
  row: number;
  column: number;
  /** Longitudes and latitudes, each along one of the two dimensions. */
  axes?: Pair;
  /** Longitudes and latitudes of every cell. */
  centres?: Pair;
  /** A projection's coordinates, each along one of the two dimensions. */
  plane?: Pair;
  mapping?: ArrayVariable;
  /** Its own file's mesh, or another's. A mesh is one row of cells, so `row` is -1. */
  mesh?: { topology: Topology; location: MeshLocation } | MeshDescription;
  /** Another file's grid. */
  lent?: CurvilinearDescription;
}

function planeRole({ name, attributes }: ArrayVariable): "x" | "y" | undefined {
  const said = [
    textOf(attributes, "standard_name"),
    textOf(attributes, "axis"),
    textOf(attributes, "_CoordinateAxisType"),
    name.replace(/.*\./, ""),
  ];
  const is = (pattern: RegExp): boolean => said.some((text) => pattern.test(text ?? ""));
  if (is(/^(projection_x.*|grid_longitude|x|geox|xc|xgrid|rlon|lon|longitude|easting)$/i)) return "x";
  return is(/^(projection_y.*|grid_latitude|y|geoy|yc|ygrid|rlat|lat|latitude|northing)$/i) ? "y" : undefined;
}

export function mappingOf(header: Header, variable: ArrayVariable): ArrayVariable | undefined {
  const isMapping = ({ attributes }: ArrayVariable): boolean =>
    "grid_mapping_name" in attributes || "crs_wkt" in attributes || "spatial_ref" in attributes;
  const all = [...header.variables.values()].filter(isMapping);
  return namedIn(header, variable, "grid_mapping")[0] ?? (all.length === 1 ? all[0] : undefined);
}

/** Two-dimensional longitudes and latitudes over two of the variable's dimensions. WRF's have a time before those. */
function centresOf(header: Header, variable: ArrayVariable): Pair | undefined {
  const fits = ({ type, dimensions }: ArrayVariable): boolean =>
    type !== "text" &&
    dimensions.length >= 2 &&
    dimensions.length <= 3 &&
    dimensions.every((name) => variable.dimensions.includes(name));
  const candidates = [...namedIn(header, variable, "coordinates"), ...header.variables.values()].filter(fits);
  const [x, y] = (["lon", "lat"] as const).map((role) => candidates.find((other) => roleOf(other) === role));
  return x && y && x.dimensions.join() === y.dimensions.join() ? { x, y } : undefined;
}

function onOwnMesh(header: Header, { dimensions }: ArrayVariable): Placement | undefined {
  for (const topology of topologiesOf(header)) {
    const column = dimensions.findIndex(
      (name) => name === topology.nodeDimension || name === topology.elementDimension,
    );
    if (column >= 0)
      return {
        row: -1,
        column,
        mesh: { topology, location: dimensions[column] === topology.nodeDimension ? "node" : "element" },
      };
  }
  return undefined;
}

/** A dimension must have the mesh's length, and also its name or a mesh-like one. */
function onLentMesh({ dimensions, shape, attributes }: ArrayVariable, lent: MeshDescription[]): Placement | undefined {
  const matching = (isLike: (name: string, mesh: MeshDescription) => boolean): Placement[] =>
    lent.flatMap((mesh) => {
      const column = dimensions.findIndex((name, i) => shape[i] === cellCountOf(mesh) && isLike(name, mesh));
      return column < 0 ? [] : [{ row: -1, column, mesh }];
    });
  const found = [
    matching((name, mesh) => name === mesh.dimension),
    matching((name) => /node|nod2|face|ele|cell|ncol|vert/i.test(name) || "mesh" in attributes),
  ].find(({ length }) => length > 0);
  return found?.length === 1 ? found[0] : undefined;
}

const MOM_DIMENSIONS = /^(y[hq],x[hq]|j[hq],i[hq]|y[tu]_ocean,x[tu]_ocean)$/;

/** MOM's axes are only nominal on a curved or tripolar grid. It keeps the true positions in a static file. */
export const needsStaticFile = (header: Header, variable: ArrayVariable): boolean =>
  MOM_DIMENSIONS.test(variable.dimensions.slice(-2).join()) && !centresOf(header, variable);

function onLentGrid(header: Header, variable: ArrayVariable, grids: GridDescription[]): Placement | undefined {
  const { dimensions, shape } = variable;
  const lent = grids
    .filter((grid) => grid.kind === "curvilinear")
    .filter(
      (grid) =>
        grid.dimensions === dimensions.slice(-2).join() && grid.rows === shape.at(-2) && grid.columns === shape.at(-1),
    );
  return lent.length === 1 && needsStaticFile(header, variable)
    ? { row: shape.length - 2, column: shape.length - 1, lent: lent[0] }
    : undefined;
}

/** Undefined where nothing places the variable. */
export const placementOf = (header: Header, variable: ArrayVariable, lent: GridDescription[]): Placement | undefined =>
  onOwnMesh(header, variable) ??
  onLentGrid(header, variable, lent) ??
  onGrid(header, variable) ??
  onLentMesh(
    variable,
    lent.filter((grid) => grid.kind === "mesh"),
  );

function onGrid(header: Header, variable: ArrayVariable): Placement | undefined {
  const mapping = mappingOf(header, variable);
  const pairBy = (isX: (other: ArrayVariable) => boolean, isY: (other: ArrayVariable) => boolean): Pair | undefined => {
    const [x, y] = [isX, isY].map(
      (test) => variable.dimensions.flatMap((name) => coordinateAlong(header, variable, name, test) ?? [])[0],
    );
    return x && y && x.dimensions[0] !== y.dimensions[0] ? { x, y } : undefined;
  };
  const along = ({ x, y }: Pair) => ({
    row: variable.dimensions.indexOf(y.dimensions[0]),
    column: variable.dimensions.indexOf(x.dimensions[0]),
  });
  const centres = centresOf(header, variable);
  const plane = pairBy(
    (other) => planeRole(other) === "x",
    (other) => planeRole(other) === "y",
  );
  const axes = pairBy(
    (other) => roleOf(other) === "lon",
    (other) => roleOf(other) === "lat",
  );
  const isRotated = /^rotated/.test((mapping && textOf(mapping.attributes, "grid_mapping_name")) ?? "");
  if (axes && !isRotated && !centres) return { ...along(axes), axes };
  if (plane && (mapping || !centres)) return { ...along(plane), plane, mapping, centres };
  if (centres) {
    const [row, column] = centres.x.dimensions.slice(-2).map((name) => variable.dimensions.indexOf(name));
    return { row, column, centres };
  }
  const rank = variable.shape.length;
  return mapping && rank >= 2 && numbersOf(mapping.attributes, "GeoTransform").length === 6
    ? { row: rank - 2, column: rank - 1, mapping }
    : undefined;
}
