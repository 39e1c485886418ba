import { zipSync } from "fflate";
import type { Region } from "../engine/regions/region.ts";
import { withShortEdges } from "../geometry/antimeridian.ts";
import { type Box, type Shape, shapeBox } from "../geometry/shape.ts";

const [NO_SHAPE, POLYGON] = [0, 5];
const HEADER_BYTES = 100;
const WGS84 =
  'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';
const LONGEST_TEXT = 254;
const AREA = { width: 24, decimals: 8 };

const littleEndian = (numbers: number[], size: 4 | 8): Buffer => {
  const bytes = Buffer.alloc(numbers.length * size);
  for (const [i, number] of numbers.entries()) bytes[size === 4 ? "writeInt32LE" : "writeDoubleLE"](number, i * size);
  return bytes;
};

/** The format counts lengths in 16-bit words, and writes them big-endian. */
const bigEndian = (...numbers: number[]): Buffer => littleEndian(numbers, 4).swap32();

function recordOf(shape: Shape): Buffer {
  if (shape.length === 0) return littleEndian([NO_SHAPE], 4);
  // A shapefile's outer rings run clockwise.
  const rings = withShortEdges(shape)
    .flat()
    .map((ring) => ring.toReversed());
  const starts = [0];
  for (const ring of rings) starts.push(starts[starts.length - 1] + ring.length);
  const points = starts.pop() as number;
  return Buffer.concat([
    littleEndian([POLYGON], 4),
    littleEndian(shapeBox(shape), 8),
    littleEndian([rings.length, points, ...starts], 4),
    littleEndian(rings.flat(2), 8),
  ]);
}

function withHeader(parts: Buffer[], box: Box): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([
    bigEndian(9994, 0, 0, 0, 0, 0, (HEADER_BYTES + body.length) / 2),
    littleEndian([1000, POLYGON], 4),
    littleEndian([...box, 0, 0, 0, 0], 8),
    body,
  ]);
}

function dbfOf(regions: Region[]): Buffer {
  const width = Math.min(
    LONGEST_TEXT,
    regions.reduce((most, { name }) => Math.max(most, Buffer.byteLength(name)), 1),
  );
  const header = Buffer.alloc(32 * 3 + 1);
  header.set([3, 100, 1, 1]);
  header.writeUInt32LE(regions.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(1 + width + AREA.width, 10);
  for (const [i, [name, type, length, decimals]] of (
    [
      ["name", "C", width, 0],
      ["area_km2", "N", AREA.width, AREA.decimals],
    ] as const
  ).entries()) {
    header.write(name, 32 * (i + 1));
    header.write(type, 32 * (i + 1) + 11);
    header.set([length, decimals], 32 * (i + 1) + 16);
  }
  header[header.length - 1] = 0x0d;
  const records = regions.map(({ name, areaKm2 }) => {
    const record = Buffer.alloc(1 + width + AREA.width, " ");
    record.write(name, 1, width);
    record.write(areaKm2.toFixed(AREA.decimals).padStart(AREA.width), 1 + width);
    return record;
  });
  return Buffer.concat([header, ...records, Buffer.from([0x1a])]);
}

/** A shapefile's parts, by their endings, with the fields name and area_km2. */
export function shapefileParts(regions: Region[]): Record<string, Buffer> {
  const records = regions.map(({ shape }) => recordOf(shape));
  const box = shapeBox(regions.flatMap(({ shape }) => shape));
  let offset = HEADER_BYTES;
  const index = records.map(({ length }) => {
    offset += 8 + length;
    return bigEndian((offset - 8 - length) / 2, length / 2);
  });
  return {
    shp: withHeader(
      records.flatMap((record, i) => [bigEndian(i + 1, record.length / 2), record]),
      box,
    ),
    shx: withHeader(index, box),
    dbf: dbfOf(regions),
    prj: Buffer.from(WGS84),
    cpg: Buffer.from("UTF-8"),
  };
}

export const zippedShapefile = (name: string, regions: Region[]): Uint8Array =>
  zipSync(
    Object.fromEntries(Object.entries(shapefileParts(regions)).map(([ending, bytes]) => [`${name}.${ending}`, bytes])),
  );
