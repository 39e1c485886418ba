import { range } from "../arrays.ts";
import { boxesMeet, type Point, type Polygon, type Ring, ringBox, ringHolds } from "./shape.ts";

/** A stretch of a ring along which longitude never turns back, so that it cannot cross itself. */
interface Chain {
  ring: Ring;
  first: number;
  last: number;
  west: number;
  south: number;
  east: number;
  north: number;
}

function chainsOf(ring: Ring): Chain[] {
  const chains: Chain[] = [];
  let chain: Chain | undefined;
  let heading = 0;
  for (let i = 1; i < ring.length; i++) {
    const from = ring[i - 1];
    const to = ring[i];
    const turn = Math.sign(to[0] - from[0]);
    if (!chain || turn !== heading || turn === 0 || i - chain.first > 16) {
      chain = { ring, first: i - 1, last: i, west: from[0], south: from[1], east: from[0], north: from[1] };
      chains.push(chain);
      heading = turn;
    }
    chain.last = i;
    chain.west = Math.min(chain.west, to[0]);
    chain.east = Math.max(chain.east, to[0]);
    chain.south = Math.min(chain.south, to[1]);
    chain.north = Math.max(chain.north, to[1]);
  }
  return chains;
}

const side = (a: Point, b: Point, p: Point): number => (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);

/** Too few points to enclose anything. Longer rings that fold flat show as meeting themselves. */
export const isFlat = (ring: Ring): boolean =>
  ring.length < 4 ||
  (ring.length === 4 && side(ring[0], ring[1], ring[2]) === 0 && Math.abs(ringBox(ring)[2] - ringBox(ring)[0]) <= 180);

const apart = (a: Point, b: Point, c: Point, d: Point, axis: number): boolean =>
  Math.max(a[axis], b[axis]) < Math.min(c[axis], d[axis]) || Math.min(a[axis], b[axis]) > Math.max(c[axis], d[axis]);

const edgesMeet = (a: Point, b: Point, c: Point, d: Point): boolean =>
  !apart(a, b, c, d, 0) &&
  !apart(a, b, c, d, 1) &&
  side(a, b, c) * side(a, b, d) <= 0 &&
  side(c, d, a) * side(c, d, b) <= 0;

function chainsMeet(one: Chain, other: Chain): boolean {
  const sameRing = one.ring === other.ring;
  for (let i = one.first; i < one.last; i++) {
    for (let j = other.first; j < other.last; j++) {
      // Edges that follow each other share a vertex by right.
      if (sameRing && (Math.abs(i - j) === 1 || Math.abs(i - j) === one.ring.length - 2)) continue;
      if (edgesMeet(one.ring[i], one.ring[i + 1], other.ring[j], other.ring[j + 1])) return true;
    }
  }
  return false;
}

/** Whether any two edges cross or touch. Touching counts, since a ring can cross itself at a vertex. */
export function ringsMeet(rings: Ring[]): boolean {
  const chains = rings.flatMap(chainsOf).sort((a, b) => a.west - b.west);
  for (let i = 0; i < chains.length; i++) {
    const chain = chains[i];
    for (let j = i + 1; j < chains.length && chains[j].west <= chain.east; j++) {
      const other = chains[j];
      if (other.south <= chain.north && chain.south <= other.north && chainsMeet(chain, other)) return true;
    }
  }
  return false;
}

/** For rings that do not meet: whether each hole lies in its own polygon alone, and no polygon in another. */
function nestsProperly(polygons: Polygon[]): boolean {
  const rings = polygons.flatMap((polygon, owner) =>
    polygon.map((ring, index) => ({ ring, owner, isHole: index > 0, box: ringBox(ring) })),
  );
  return rings.every(({ ring, owner, isHole, box }) => {
    const around = rings.filter(
      (other) => other.ring !== ring && boxesMeet(box, other.box) && ringHolds(other.ring, ring[0][0], ring[0][1]),
    );
    const depth = around.reduce((sum, other) => sum + (other.isHole ? -1 : 1), 0);
    return isHole ? depth === 1 && around.some((other) => other.owner === owner && !other.isHole) : depth === 0;
  });
}

/** True where the polygons need no overlay to be a shape: the common case, and far cheaper to test than to force. */
export function isPlain(polygons: Polygon[]): boolean {
  const rings = polygons.flat();
  return new Set(rings).size === rings.length && !ringsMeet(rings) && (rings.length === 1 || nestsProperly(polygons));
}

/** The polygons in groups such that no two groups' boxes meet. */
export function clusters(polygons: Polygon[]): Polygon[][] {
  const boxes = polygons.map(([outer]) => ringBox(outer));
  const waiting = new Set(range(polygons.length));
  const groups: Polygon[][] = [];
  for (const seed of waiting) {
    const group = [seed];
    waiting.delete(seed);
    for (const member of group) {
      for (const other of waiting)
        if (boxesMeet(boxes[member], boxes[other]) && waiting.delete(other)) group.push(other);
    }
    groups.push(group.map((index) => polygons[index]));
  }
  return groups;
}
