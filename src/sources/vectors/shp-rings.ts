import { boxesIntersect, type Polygon, type Ring, ringBox, shapeContains } from "../../geometry/shape.ts";

const FILE_HEADER_BYTES = 100;
const RECORD_HEADER_BYTES = 8;
const POINT_BYTES = 16;
// These are the shape types Polygon, PolygonZ and PolygonM. Heights and measures follow the points, and are not read.
const POLYGON_TYPES = [5, 15, 25];
const SAMPLED_EDGES = 9;

/** Tells from its header whether a .shp file holds polygons, rather than points or lines. */
export const shpHoldsPolygons = (shp: Buffer): boolean =>
  shp.length >= FILE_HEADER_BYTES && POLYGON_TYPES.includes(shp.readInt32LE(32));

/** Returns twice the area of a ring in the plane. The result is positive if the ring runs clockwise. */
const twiceSignedArea = (ring: Ring): number =>
  ring.reduce(
    (sum, [x, y], i) => (i === 0 ? 0 : sum + (x - ring[i - 1][0]) * (y + ring[i - 1][1] - 2 * ring[0][1])),
    0,
  );

/**
 * Tests whether a hole is inside a ring. A hole may touch the ring, so the majority of a few edge midpoints decides.
 */
function liesWithin(hole: Ring, outer: Ring): boolean {
  const stride = Math.ceil(hole.length / SAMPLED_EDGES);
  const midpoints = hole.flatMap(([x, y], i) =>
    i % stride === 0 && hole[i + 1] ? [[(x + hole[i + 1][0]) / 2, (y + hole[i + 1][1]) / 2]] : [],
  );
  return 2 * midpoints.filter((point) => shapeContains([[outer]], point)).length > midpoints.length;
}

/**
 * Sorts a record's rings, which come in any order, into polygons with holes. A ring is a hole of the smallest outer
 * ring that surrounds it and runs in the opposite direction.
 */
function assemblePolygons(rings: Ring[]): Polygon[] {
  const largestFirst = rings
    .map((ring) => ({ ring, area: twiceSignedArea(ring), box: ringBox(ring), holes: [] as Ring[] }))
    .sort((a, b) => Math.abs(b.area) - Math.abs(a.area));
  const outerRings: typeof largestFirst = [];
  for (const current of largestFirst) {
    const [west, south, east, north] = current.box;
    const surrounding = outerRings.findLast(
      ({ ring, area, box }) =>
        area * current.area < 0 &&
        box[0] <= west &&
        box[1] <= south &&
        box[2] >= east &&
        box[3] >= north &&
        liesWithin(current.ring, ring),
    );
    if (surrounding) surrounding.holes.push(current.ring);
    else outerRings.push(current);
  }
  // The format marks a hole by running anticlockwise. A hole that no ring surrounds stays a hole of a clockwise ring, so
  // that it is repaired and reported as it is in other formats.
  const clockwise = outerRings.filter(({ area }) => area > 0);
  const polygons = outerRings.filter(({ ring, area, box, holes }) => {
    if (area >= 0 || holes.length > 0 || clockwise.length === 0) return true;
    (clockwise.find((outer) => boxesIntersect(outer.box, box)) ?? clockwise[0]).holes.push(ring);
    return false;
  });
  // The rings are reversed because GeoJSON's outer rings run anticlockwise.
  return polygons.map(({ ring, holes }) => [ring, ...holes].map((points) => points.toReversed()));
}

/**
 * Reads a polygon record: its type and bounding box, two counts, the index of each ring's first point, and the points.
 */
function readRings(record: Buffer): Ring[] {
  const ringCount = record.readUInt32LE(36);
  const pointCount = record.readUInt32LE(40);
  const pointsOffset = 44 + 4 * ringCount;
  if (pointsOffset + POINT_BYTES * pointCount > record.length) throw new Error("a shape in its .shp is cut short");
  const points = Array.from({ length: pointCount }, (_, i) => {
    const offset = pointsOffset + POINT_BYTES * i;
    return [record.readDoubleLE(offset), record.readDoubleLE(offset + 8)];
  });
  if (!points.every(([x, y]) => Number.isFinite(x + y))) throw new Error("a point in its .shp is not a number");
  const starts = Array.from({ length: ringCount }, (_, i) => record.readUInt32LE(44 + 4 * i));
  return starts.map((start, i) => points.slice(start, starts[i + 1])).filter(({ length }) => length > 0);
}

/**
 * Returns the polygons of each record of a .shp file. The shpjs library is not used for this, because it assigns holes
 * by their bounding boxes alone and drops rings that fit no box.
 */
export function readShpPolygons(shp: Buffer): Polygon[][] {
  // The format states lengths in 16-bit words.
  const fileLength = 2 * shp.readUInt32BE(24);
  if (fileLength > shp.length) throw new Error("its .shp is cut short");
  const records: Polygon[][] = [];
  for (let offset = FILE_HEADER_BYTES; offset < fileLength; ) {
    const start = offset + RECORD_HEADER_BYTES;
    const record = shp.subarray(start, start + 2 * shp.readUInt32BE(offset + 4));
    records.push(POLYGON_TYPES.includes(record.readInt32LE()) ? assemblePolygons(readRings(record)) : []);
    offset = start + record.length;
  }
  return records;
}
