import { getOrCreate } from "../arrays.ts";
import { badInput } from "../errors.ts";
import { parseCrs } from "../geometry/crs.ts";
import type { MeshCoordinates, MeshLocation } from "../geometry/mesh.ts";
import { projectionOf } from "../geometry/projection.ts";
import { type ArrayVariable, numbersOf, textOf } from "../sources/array-source.ts";
import { roleOf, toDegrees } from "./axes.ts";
import type { Coordinates } from "./coordinates.ts";
import type { MeshDescription } from "./grid.ts";
import { crsOfMapping } from "./grid-mapping.ts";
import type { Topology } from "./mesh-topology.ts";
import { mappingOf } from "./placement.ts";

type Nodes = Pick<MeshCoordinates, "lon" | "lat" | "x" | "y">;

const isConstant = (values: Float64Array): boolean => values.every((value) => value === values[0]);

function crsOfMesh({ crs, source: { header } }: Coordinates, x: ArrayVariable): string {
  if (crs) return parseCrs(crs);
  const mapping = mappingOf(header, x);
  if (mapping) return crsOfMapping(mapping.attributes, 1).crs;
  const stated = textOf(header.attributes, "CoordinateProjection") ?? "";
  if (/^\+?(proj=|init=epsg)/i.test(stated)) return parseCrs(stated.replace(/(^|\s)\+?(?=\w)/g, "$1+"));
  throw badInput(
    "its mesh has x and y, but no longitudes and latitudes. Give its coordinate system as crs (--crs EPSG:NUMBER)",
  );
}

async function readNodes(coordinates: Coordinates, { nodes, nodeDimension }: Topology): Promise<Nodes> {
  const isInDegrees = roleOf(nodes.x) === "lon" || !nodeDimension || /^lon/.test(nodes.x.name);
  const own = isInDegrees
    ? ["x", "y"].map((name) => coordinates.source.header.variables.get(name))
    : [nodes.x, nodes.y];
  const [x, y] = await Promise.all(
    own.map((stored) =>
      stored && stored.dimensions.join() === nodeDimension ? coordinates.numbers(stored) : undefined,
    ),
  );
  // FVCOM writes zeros for the pair that it was not run in.
  const plane = x && y && !isConstant(x) ? { x, y } : undefined;
  if (isInDegrees) {
    const [lon, lat] = await Promise.all(
      [nodes.x, nodes.y].map(async (stored) => {
        const factor = toDegrees(stored);
        return (await coordinates.numbers(stored)).map((value) => value * factor);
      }),
    );
    if (!isConstant(lon)) return { lon, lat, ...plane };
  }
  if (!plane) throw badInput("all the nodes of its mesh lie on one meridian");
  const { toLonLat } = projectionOf(crsOfMesh(coordinates, own[0] as ArrayVariable));
  const [lon, lat] = [plane.x.slice(), plane.y.slice()];
  for (let node = 0; node < lon.length; node++) [lon[node], lat[node]] = toLonLat(lon[node], lat[node]);
  return { lon, lat, ...plane };
}

/** Whether the table counts nodes from 0 or from 1. `hasZero` is of the first three corners, where 0 cannot be padding. */
function firstNumberOf({ table, ugrid }: Topology, numbers: Float64Array, hasZero: boolean, nodeCount: number): number {
  const { name, attributes } = table as ArrayVariable;
  const [stated] = numbersOf(attributes, "start_index");
  // Some writers state 1 whatever they count from. A table that has node 0, and lacks the last, says otherwise.
  if (stated === 1 && hasZero && numbers.includes(nodeCount - 1) && !numbers.includes(nodeCount)) return 0;
  if (stated !== undefined) return stated;
  if (name === "nv" && !hasZero) return 1;
  if (numbers.includes(nodeCount)) return 1;
  if (ugrid || hasZero) return 0;
  throw badInput(`it is not clear whether ${name} counts nodes from 0 or from 1. Give it the attribute start_index`);
}

async function readTable(coordinates: Coordinates, topology: Topology, nodes: Nodes): Promise<MeshCoordinates> {
  const table = topology.table as ArrayVariable;
  const isTurned = table.dimensions[1] === topology.elementDimension;
  const [count, width] = isTurned ? table.shape.toReversed() : table.shape;
  const numbers = await coordinates.numbers(table);
  const nodeCount = nodes.lon.length;
  const hasZero = numbers.some((number, i) => number === 0 && (isTurned ? i / count : i % width) < 3);
  const first = firstNumberOf(topology, numbers, hasZero, nodeCount);
  const corners = new Float64Array(count * width).fill(-1);
  for (let element = 0; element < count; element++) {
    const broken = (fault: string): Error =>
      badInput(`its connectivity table ${table.name} is broken: element ${element + 1} ${fault}`);
    let length = 0;
    for (let corner = 0; corner < width; corner++) {
      const number = numbers[isTurned ? corner * count + element : element * width + corner];
      const node = number - first;
      // A smaller polygon is padded with fills, with numbers below the first, or by repeating a node.
      if (corner >= 3 && !(node >= 0)) continue;
      if (!(Number.isInteger(node) && node >= 0 && node < nodeCount))
        throw broken(`names node ${number}, and the nodes run from ${first} to ${first + nodeCount - 1}`);
      if (Number.isNaN(nodes.lon[node] + nodes.lat[node])) throw broken(`has node ${number}, which has no position`);
      let isRepeat = false;
      for (let i = 0; i < length; i++) isRepeat ||= corners[element * width + i] === node;
      if (!isRepeat) corners[element * width + length++] = node;
    }
    if (length < 3) throw broken("has fewer than three different nodes");
  }
  return { ...nodes, corners, width };
}

/** Corners at one position become one node. */
function fromCorners({ lon, lat }: Nodes, width: number): MeshCoordinates {
  const [numbers, lons, lats] = [new Map<string, number>(), [] as number[], [] as number[]];
  const corners = new Float64Array(lon.length).fill(-1);
  for (let first = 0; first < lon.length; first += width) {
    const nodes = new Set<number>();
    for (let i = first; i < first + width; i++) {
      if (Number.isNaN(lon[i] + lat[i])) continue;
      const key = `${Math.round((lon[i] + 360) * 1e7) % 36e8} ${Math.round(lat[i] * 1e7)}`;
      nodes.add(getOrCreate(numbers, key, () => Math.min(lons.push(lon[i]), lats.push(lat[i])) - 1));
    }
    corners.set([...nodes], first);
  }
  return { lon: Float64Array.from(lons), lat: Float64Array.from(lats), corners, width };
}

async function readMesh(coordinates: Coordinates, topology: Topology): Promise<MeshCoordinates> {
  const nodes = await readNodes(coordinates, topology);
  const beyond = nodes.lat.find((lat) => Math.abs(lat) > 90.001);
  if (beyond !== undefined) throw badInput(`its mesh has the latitude ${beyond}, beyond ±90`);
  return topology.table ? readTable(coordinates, topology, nodes) : fromCorners(nodes, topology.nodes.x.shape[1]);
}

export async function describeMesh(
  coordinates: Coordinates,
  topology: Topology,
  location: MeshLocation,
): Promise<MeshDescription> {
  const mesh = await getOrCreate(coordinates.meshes, topology, () => readMesh(coordinates, topology));
  return {
    kind: "mesh",
    location,
    dimension: (location === "node" ? topology.nodeDimension : topology.elementDimension) ?? "",
    mesh,
  };
}
