import { type Polygon, type Ring, ringBox, shapeHolds } from "../../geometry/shape.ts";

const HEADER_BYTES = 100;
// Plain, with heights, and with measures. The last two come after the points, so one reader serves all.
const POLYGON_TYPES = [5, 15, 25];
const VOTES = 9;

/** Positive for a ring that runs clockwise. */
const turnOf = (ring: Ring): number =>
  ring.reduce(
    (sum, [x, y], i) => (i === 0 ? 0 : sum + (x - ring[i - 1][0]) * (y + ring[i - 1][1] - 2 * ring[0][1])),
    0,
  );

/** By the middles of most of a few edges, since a hole may touch its outer ring. */
function liesWithin(hole: Ring, outer: Ring): boolean {
  const stride = Math.ceil(hole.length / VOTES);
  const middles = hole.flatMap(([x, y], i) =>
    i % stride === 0 && hole[i + 1] ? [[(x + hole[i + 1][0]) / 2, (y + hole[i + 1][1]) / 2]] : [],
  );
  return 2 * middles.filter((point) => shapeHolds([[outer]], point)).length > middles.length;
}

/**
 * A record lists its rings in any order. A hole runs against the largest ring, and belongs to the smallest outer
 * ring around it. One with none around it is an island that was drawn the wrong way round.
 */
function polygonsFrom(rings: Ring[]): Polygon[] {
  const bySize = rings
    .map((ring) => ({ ring, turn: turnOf(ring), box: ringBox(ring), holes: [] as Ring[] }))
    .sort((a, b) => Math.abs(b.turn) - Math.abs(a.turn));
  const outers: typeof bySize = [];
  for (const part of bySize) {
    const [west, south, east, north] = part.box;
    const isAround = ({ ring, turn, box }: typeof part): boolean =>
      turn * part.turn < 0 &&
      box[0] <= west &&
      box[1] <= south &&
      box[2] >= east &&
      box[3] >= north &&
      liesWithin(part.ring, ring);
    const around = outers.findLast(isAround);
    if (around) around.holes.push(part.ring);
    else outers.push(part);
  }
  return outers.map(({ ring, holes }) => [ring, ...holes]);
}

function ringsOf(record: Buffer): Ring[] {
  const [parts, points] = [record.readUInt32LE(36), record.readUInt32LE(40)];
  const first = 44 + 4 * parts;
  if (first + 16 * points > record.length) throw new Error("a shape in its .shp is cut short");
  const all = Array.from({ length: points }, (_, i) => [0, 8].map((at) => record.readDoubleLE(first + 16 * i + at)));
  if (!all.every(([x, y]) => Number.isFinite(x + y))) throw new Error("a point in its .shp is not a number");
  const starts = Array.from({ length: parts }, (_, i) => record.readUInt32LE(44 + 4 * i));
  return starts.map((start, i) => all.slice(start, starts[i + 1])).filter(({ length }) => length > 0);
}

/** The polygons of each record of a .shp. shpjs would place holes by their boxes alone, and drop rings that fit none. */
export function polygonsOfShp(shp: Buffer): Polygon[][] {
  const end = shp.readUInt32BE(24) * 2;
  if (end > shp.length) throw new Error("its .shp is cut short");
  const records: Polygon[][] = [];
  for (let at = HEADER_BYTES; at < end; ) {
    const record = shp.subarray(at + 8, at + 8 + 2 * shp.readUInt32BE(at + 4));
    records.push(POLYGON_TYPES.includes(record.readInt32LE()) ? polygonsFrom(ringsOf(record)) : []);
    at += 8 + record.length;
  }
  return records;
}
