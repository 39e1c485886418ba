import { range } from "../arrays.ts";
import { boxesIntersect, type Point, type Polygon, type Ring, ringBox, ringContains } from "./shape.ts";

/**
 * A monotone chain: consecutive edges of a ring that all run east or all run west, and so cannot cross each other.
 * `first` and `last` are indices of the ring's points, and the other numbers are the chain's bounding box.
 */
interface Chain {
  ring: Ring;
  first: number;
  last: number;
  west: number;
  south: number;
  east: number;
  north: number;
}

/** Cuts a ring into monotone chains. The chains are kept short, so that their bounding boxes stay small. */
function monotoneChains(ring: Ring): Chain[] {
  const chains: Chain[] = [];
  let chain: Chain | undefined;
  let chainDirection = 0;
  for (let i = 1; i < ring.length; i++) {
    const from = ring[i - 1];
    const to = ring[i];
    const direction = Math.sign(to[0] - from[0]);
    if (!chain || direction !== chainDirection || direction === 0 || i - chain.first > 16) {
      chain = { ring, first: i - 1, last: i, west: from[0], south: from[1], east: from[0], north: from[1] };
      chains.push(chain);
      chainDirection = direction;
    }
    chain.last = i;
    chain.west = Math.min(chain.west, to[0]);
    chain.east = Math.max(chain.east, to[0]);
    chain.south = Math.min(chain.south, to[1]);
    chain.north = Math.max(chain.north, to[1]);
  }
  return chains;
}

/** Returns a positive number if `p` is left of the line from `a` to `b`, a negative number if right, and 0 if on it. */
const orientation = (a: Point, b: Point, p: Point): number =>
  (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);

/**
 * Returns whether a ring has too few points to enclose an area, or is a triangle along one line. A longer ring without
 * area is not detected here, but it shows as a ring that touches itself.
 */
export function isDegenerateRing(ring: Ring): boolean {
  if (ring.length < 4) return true;
  if (ring.length > 4 || orientation(ring[0], ring[1], ring[2]) !== 0) return false;
  // Three points that are spread around a parallel enclose a polar cap.
  const [west, , east] = ringBox(ring);
  return Math.abs(east - west) <= 180;
}

/** Returns whether the edges a-b and c-d cover separate ranges of one coordinate: 0 for x, or 1 for y. */
const areDisjointAlong = (a: Point, b: Point, c: Point, d: Point, axis: number): boolean =>
  Math.max(a[axis], b[axis]) < Math.min(c[axis], d[axis]) || Math.min(a[axis], b[axis]) > Math.max(c[axis], d[axis]);

/** Returns whether the edges a-b and c-d cross or touch. */
const edgesIntersect = (a: Point, b: Point, c: Point, d: Point): boolean =>
  !areDisjointAlong(a, b, c, d, 0) &&
  !areDisjointAlong(a, b, c, d, 1) &&
  orientation(a, b, c) * orientation(a, b, d) <= 0 &&
  orientation(c, d, a) * orientation(c, d, b) <= 0;

function chainsIntersect(one: Chain, other: Chain): boolean {
  const sameRing = one.ring === other.ring;
  for (let i = one.first; i < one.last; i++) {
    for (let j = other.first; j < other.last; j++) {
      // Consecutive edges always share a vertex, which is not a crossing.
      if (sameRing && (Math.abs(i - j) === 1 || Math.abs(i - j) === one.ring.length - 2)) continue;
      if (edgesIntersect(one.ring[i], one.ring[i + 1], other.ring[j], other.ring[j + 1])) return true;
    }
  }
  return false;
}

/**
 * Returns whether any two edges of the rings cross or touch, by sweeping their monotone chains from west to east.
 * Touching counts, because a ring can cross itself at a vertex.
 */
export function ringsIntersect(rings: Ring[]): boolean {
  const chains = rings.flatMap(monotoneChains).sort((a, b) => a.west - b.west);
  for (let i = 0; i < chains.length; i++) {
    const chain = chains[i];
    for (let j = i + 1; j < chains.length && chains[j].west <= chain.east; j++) {
      const other = chains[j];
      if (other.south <= chain.north && chain.south <= other.north && chainsIntersect(chain, other)) return true;
    }
  }
  return false;
}

/** Returns whether each hole lies in its own polygon only, and no polygon covers another. No rings may cross. */
function nestsProperly(polygons: Polygon[]): boolean {
  const rings = polygons.flatMap((polygon, polygonIndex) =>
    polygon.map((ring, index) => ({ ring, polygonIndex, isHole: index > 0, box: ringBox(ring) })),
  );
  return rings.every(({ ring, polygonIndex, isHole, box }) => {
    const enclosing = rings.filter(
      (other) =>
        other.ring !== ring && boxesIntersect(box, other.box) && ringContains(other.ring, ring[0][0], ring[0][1]),
    );
    const depth = enclosing.reduce((sum, other) => sum + (other.isHole ? -1 : 1), 0);
    return isHole
      ? depth === 1 && enclosing.some((other) => other.polygonIndex === polygonIndex && !other.isHole)
      : depth === 0;
  });
}

/** Returns whether polygons are valid and do not overlap. Most are, and this test is far cheaper than a union. */
export function areValidAndDisjoint(polygons: Polygon[]): boolean {
  const rings = polygons.flat();
  return (
    new Set(rings).size === rings.length && !ringsIntersect(rings) && (rings.length === 1 || nestsProperly(polygons))
  );
}

/** Groups polygons so that no polygon's bounding box touches the box of a polygon in another group. */
export function groupByTouchingBoxes(polygons: Polygon[]): Polygon[][] {
  const boxes = polygons.map(([outer]) => ringBox(outer));
  const ungrouped = new Set(range(polygons.length));
  const groups: Polygon[][] = [];
  for (const seed of ungrouped) {
    const group = [seed];
    ungrouped.delete(seed);
    // This is a breadth-first search: the loop also visits the members that it appends.
    for (const member of group) {
      for (const other of ungrouped)
        if (boxesIntersect(boxes[member], boxes[other]) && ungrouped.delete(other)) group.push(other);
    }
    groups.push(group.map((index) => polygons[index]));
  }
  return groups;
}
