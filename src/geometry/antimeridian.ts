import { type Box, boxRing, type Polygon, type Ring, ringBox, type Shape, shifted } from "./shape.ts";

const isWholeTurn = (degrees: number): boolean => Math.abs(Math.abs(degrees) - 360) < 1e-9;

/** Whether the ring runs on in one direction through the edge ending at `i`, as in 179, 180, -180, -179. */
function passesSeam(ring: Ring, i: number): boolean {
  const last = ring.length - 1;
  const before = ring[i - 1][0] - ring[i === 1 ? last - 1 : i - 2][0];
  const after = ring[i === last ? 1 : i + 1][0] - ring[i][0];
  const jump = ring[i][0] - ring[i - 1][0];
  return before * jump < 0 && after * jump < 0 && Math.abs(before) < 180 && Math.abs(after) < 180;
}

function continuous(ring: Ring, joinSeams: boolean): Ring {
  let shift = 0;
  return ring.map((point, i) => {
    const step = i === 0 ? 0 : point[0] - ring[i - 1][0];
    if (Math.abs(step) > 180 && (!isWholeTurn(step) || (joinSeams && passesSeam(ring, i)))) {
      shift -= 360 * Math.round(step / 360);
    }
    return shift === 0 ? point : [point[0] + shift, point[1]];
  });
}

const netTurn = (ring: Ring): number => ring[ring.length - 1][0] - ring[0][0];

/** The ring with longitudes that run on past ±180. One that circles the globe is closed over its nearer pole. */
function unwrapRing(ring: Ring): Ring {
  const joined = continuous(ring, true);
  if (Math.abs(netTurn(joined)) < 180) return joined;
  const open = continuous(ring, false);
  if (Math.abs(netTurn(open)) < 180) return open;

  // The cut to the pole starts at the vertex nearest to it, where it can cross no edge.
  const [, south, , north] = ringBox(open);
  const [pole, nearest] = south + north >= 0 ? [90, north] : [-90, south];
  const first = open.findIndex((point) => point[1] === nearest);
  const turn = 360 * Math.round(netTurn(open) / 360);
  const rim = [...open.slice(first, -1), ...shifted(open.slice(0, first + 1), turn)];
  return [...rim, [rim[0][0] + turn, pole], [rim[0][0], pole], rim[0]];
}

export const unwrap = (polygon: Polygon): Polygon => polygon.map(unwrapRing);

/** A box whose west may lie above its east, as one or two boxes within -180 to 180. */
export function splitBox([west, south, east, north]: Box): Box[] {
  if (east - west >= 360) return [[-180, south, 180, north]];
  const from = west - 360 * Math.floor((west + 180) / 360);
  const to = west === east ? from : east - 360 * Math.ceil((east - 180) / 360);
  if (from <= to) return [[from, south, to, north]];
  return [
    [from, south, 180, north],
    [-180, south, to, north],
  ];
}

/** Halves each edge longer than 180°, which a reader would take to cross the antimeridian. */
export function withShortEdges(shape: Shape): Shape {
  const shorten = (ring: Ring): Ring =>
    ring.flatMap((point, i) => {
      const before = ring[Math.max(i - 1, 0)];
      if (Math.abs(point[0] - before[0]) <= 180) return [point];
      return [[(point[0] + before[0]) / 2, (point[1] + before[1]) / 2], point];
    });
  return shape.map((polygon) => polygon.map(shorten));
}

/** The narrowest box around the boxes. Its west lies from -180 up to 180; its east may lie beyond. */
export function enclosingBox(boxes: Box[]): Box {
  const parts = boxes.flatMap(splitBox).sort((a, b) => a[0] - b[0]);
  const [, south, reach, north] = ringBox(parts.flatMap(boxRing));
  let best = { west: parts[0][0], east: reach };
  let covered = parts[0][2];
  for (const [west, , east] of parts) {
    if (covered + 360 - west < best.east - best.west) best = { west, east: covered + 360 };
    covered = Math.max(covered, east);
  }
  return [best.west, south, best.east, north];
}
