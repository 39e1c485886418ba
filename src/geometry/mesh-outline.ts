import { getOrCreate, range } from "../arrays.ts";
import { unwrap } from "./antimeridian.ts";
import { planarArea } from "./convex-clip.ts";
import { ringAreaKm2 } from "./ellipsoid.ts";
import { normalize } from "./normalize.ts";
import { boxRing, type Point, type Polygon, ringBox, ringHolds, type Shape, shifted, wrapLongitude } from "./shape.ts";

/** What is needed of a mesh to trace its rim. */
interface TraceableMesh {
  elementCount: number;
  nodesOf(element: number): number[];
  pointsOf(element: number): Point[];
  centroidOf(element: number): Point;
  positionOf(node: number): Point;
  elementsAround(node: number): number[];
  elementAcross(element: number, from: number, to: number): number | undefined;
}

/** For each node on the rim, those that follow it with the water on the left. */
function rimEdges(mesh: TraceableMesh): Map<number, number[]> {
  const following = new Map<number, number[]>();
  for (const element of range(mesh.elementCount)) {
    const nodes = mesh.nodesOf(element);
    for (const [i, one] of nodes.entries()) {
      const other = nodes[(i + 1) % nodes.length];
      if (mesh.elementAcross(element, one, other) !== undefined) continue;
      const [from, to] = planarArea(mesh.pointsOf(element).flat()) > 0 ? [one, other] : [other, one];
      getOrCreate(following, from, () => []).push(to);
    }
  }
  return following;
}

/** A ring is closed as soon as the walk meets itself, so that rings which touch at a node stay apart. */
function ringsOf(following: Map<number, number[]>): number[][] {
  const rings: number[][] = [];
  for (const start of following.keys()) {
    const [path, places] = [[start], new Map([[start, 0]])];
    for (let next = following.get(start)?.pop(); next !== undefined; next = following.get(next)?.pop()) {
      const place = places.get(next);
      if (place === undefined) places.set(next, path.push(next) - 1);
      else {
        const loop = path.splice(place + 1);
        for (const node of loop) places.delete(node);
        rings.push([next, ...loop, next]);
      }
    }
  }
  return rings.filter(({ length }) => length > 3);
}

/** The domain, with its islands as holes. */
export async function meshOutline(mesh: TraceableMesh): Promise<Shape> {
  const rings = ringsOf(rimEdges(mesh)).map((nodes) => {
    const [ring] = unwrap([nodes.map((node) => mesh.positionOf(node))]);
    return { ring, area: ringAreaKm2(ring), water: mesh.centroidOf(mesh.elementsAround(nodes[1])[0]) };
  });
  const shores = rings.filter(({ area }) => area > 0).sort((a, b) => a.area - b.area);
  const polygons: Polygon[] = shores.map(({ ring }) => [ring]);
  // A global ocean has islands, and no shore around it.
  const world: Polygon = [boxRing([-180, -90, 180, 90])];
  for (const { ring, water } of rings.filter(({ area }) => area < 0)) {
    const holder =
      polygons.find(([outer]) => ringHolds(outer, wrapLongitude(water[0], ringBox(outer)[0]), water[1])) ?? world;
    holder.push(shifted(ring, wrapLongitude(ring[0][0], ringBox(holder[0])[0]) - ring[0][0]));
  }
  return (await normalize(world.length > 1 || rings.length === 0 ? [world, ...polygons] : polygons)).shape;
}
