import { zipSync } from "fflate";
import type { Region } from "../engine/regions/region.ts";
import { splitLongEdges } from "../geometry/antimeridian.ts";
import { type Box, type Shape, shapeBox } from "../geometry/shape.ts";

// These are the format's codes for types of shape.
const NO_SHAPE = 0;
const POLYGON = 5;
const FILE_CODE = 9994;
const VERSION = 1000;
const HEADER_BYTES = 100;
const WGS84 =
  'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';
const MAX_TEXT_BYTES = 254;
const AREA_FIELD = { width: 24, decimals: 8 };

/** Encodes numbers as little-endian 32-bit integers (size 4) or doubles (size 8). */
const littleEndian = (numbers: number[], size: 4 | 8): Buffer => {
  const bytes = Buffer.alloc(numbers.length * size);
  for (const [i, number] of numbers.entries()) bytes[size === 4 ? "writeInt32LE" : "writeDoubleLE"](number, i * size);
  return bytes;
};

/** Encodes big-endian 32-bit integers. The format uses them for lengths and offsets, which count 16-bit words. */
const bigEndian = (...numbers: number[]): Buffer => littleEndian(numbers, 4).swap32();

/** Encodes a shape as the contents of one record of the .shp file. */
function encodeShape(shape: Shape): Buffer {
  if (shape.length === 0) return littleEndian([NO_SHAPE], 4);
  // A shapefile's outer rings run clockwise.
  const rings = splitLongEdges(shape)
    .flat()
    .map((ring) => ring.toReversed());
  const ringStarts = [0];
  for (const ring of rings) ringStarts.push(ringStarts[ringStarts.length - 1] + ring.length);
  const pointCount = ringStarts.pop() as number;
  return Buffer.concat([
    littleEndian([POLYGON], 4),
    littleEndian(shapeBox(shape), 8),
    littleEndian([rings.length, pointCount, ...ringStarts], 4),
    littleEndian(rings.flat(2), 8),
  ]);
}

/** Joins the parts of a .shp or .shx file, after the header that both files have. */
function withHeader(parts: Buffer[], box: Box): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([
    bigEndian(FILE_CODE, 0, 0, 0, 0, 0, (HEADER_BYTES + body.length) / 2),
    littleEndian([VERSION, POLYGON], 4),
    littleEndian([...box, 0, 0, 0, 0], 8),
    body,
  ]);
}

/** Encodes the regions' names and areas as a dBASE III table. */
function encodeAttributeTable(regions: Region[]): Buffer {
  const nameWidth = Math.min(
    MAX_TEXT_BYTES,
    regions.reduce((longest, { name }) => Math.max(longest, Buffer.byteLength(name)), 1),
  );
  const fields = [
    { name: "name", type: "C", length: nameWidth, decimals: 0 },
    { name: "area_km2", type: "N", length: AREA_FIELD.width, decimals: AREA_FIELD.decimals },
  ];
  // The header has 32 bytes for the table, 32 for each field, and a terminator.
  const header = Buffer.alloc(32 * (1 + fields.length) + 1);
  // The version is followed by a fixed date, 2000-01-01, so that the same regions always give the same bytes.
  header.set([3, 100, 1, 1]);
  header.writeUInt32LE(regions.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(1 + nameWidth + AREA_FIELD.width, 10);
  for (const [i, { name, type, length, decimals }] of fields.entries()) {
    const start = 32 * (i + 1);
    header.write(name, start);
    header.write(type, start + 11);
    header.set([length, decimals], start + 16);
  }
  header[header.length - 1] = 0x0d;
  const records = regions.map(({ name, areaKm2 }) => {
    // A record starts with a space, which marks it as not deleted.
    const record = Buffer.alloc(1 + nameWidth + AREA_FIELD.width, " ");
    record.write(name, 1, nameWidth);
    record.write(areaKm2.toFixed(AREA_FIELD.decimals).padStart(AREA_FIELD.width), 1 + nameWidth);
    return record;
  });
  return Buffer.concat([header, ...records, Buffer.from([0x1a])]);
}

/** Returns the files that make up a shapefile of regions, by extension. Its fields are name and area_km2. */
export function shapefileParts(regions: Region[]): Record<string, Buffer> {
  const records = regions.map(({ shape }) => encodeShape(shape));
  const box = shapeBox(regions.flatMap(({ shape }) => shape));
  let offset = HEADER_BYTES;
  const index = records.map(({ length }) => {
    const entry = bigEndian(offset / 2, length / 2);
    // In the .shp file, each record has a header of 8 bytes.
    offset += 8 + length;
    return entry;
  });
  return {
    shp: withHeader(
      records.flatMap((record, i) => [bigEndian(i + 1, record.length / 2), record]),
      box,
    ),
    shx: withHeader(index, box),
    dbf: encodeAttributeTable(regions),
    prj: Buffer.from(WGS84),
    cpg: Buffer.from("UTF-8"),
  };
}

export const zippedShapefile = (name: string, regions: Region[]): Uint8Array =>
  zipSync(
    Object.fromEntries(
      Object.entries(shapefileParts(regions)).map(([extension, bytes]) => [`${name}.${extension}`, bytes]),
    ),
  );
