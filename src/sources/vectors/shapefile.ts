import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { badInput, messageOf } from "../../errors.ts";
import type { Polygon } from "../../geometry/shape.ts";
import type { VectorLayer } from "./features.ts";
import { polygonsOfShp } from "./shp-rings.ts";

// By the language byte of a .dbf. Any other is taken as Windows-1252.
const CODE_PAGES: Record<number, string> = {
  1: "cp437",
  2: "cp850",
  19: "shiftjis",
  77: "gbk",
  100: "cp852",
  101: "cp866",
  200: "cp1250",
  201: "cp1251",
  202: "cp1254",
  203: "cp1253",
};
const DELETED = 0x2a;
const END_OF_FIELDS = 0x0d;

function encodingOf(dbf: Buffer, stated: string | undefined): string {
  const name = stated
    ?.trim()
    .replace(/^(ANSI |OEM )?(\d{3,4})$/, "cp$2")
    .replace(/^8859-?(\d+)$/, "iso-8859-$1");
  if (name && iconv.encodingExists(name)) return name;
  return isUtf8(dbf.subarray(dbf.readUInt16LE(8))) ? "utf-8" : (CODE_PAGES[dbf[29]] ?? "windows-1252");
}

/** Each record's fields; undefined for one that is marked deleted. */
function recordsOf(dbf: Buffer, encoding: string): (Record<string, string | number> | undefined)[] {
  const [count, start, size] = [dbf.readUInt32LE(4), dbf.readUInt16LE(8), dbf.readUInt16LE(10)];
  if (start + count * size > dbf.length || size === 0) throw new Error("its .dbf is cut short");
  const text = (at: number, length: number): string =>
    iconv
      .decode(dbf.subarray(at, at + length), encoding)
      .replace(/\0.*/s, "")
      .trim();
  const fields: { name: string; isNumber: boolean; offset: number; length: number }[] = [];
  for (let at = 32, offset = 1; at < start && dbf[at] !== END_OF_FIELDS; offset += dbf[at + 16], at += 32) {
    fields.push({
      name: text(at, 11),
      isNumber: "NF".includes(String.fromCharCode(dbf[at + 11])),
      offset,
      length: dbf[at + 16],
    });
  }
  return Array.from({ length: count }, (_, record) => {
    const at = start + record * size;
    const entries = fields.map(({ name, isNumber, offset, length }) => {
      const value = text(at + offset, length);
      return [name, !isNumber ? value : /\d/.test(value) ? Number(value) : ""];
    });
    return dbf[at] === DELETED ? undefined : Object.fromEntries(entries);
  });
}

/** `beside` gives the file with another ending, if there is one. */
export async function readShapefile(
  shp: Buffer,
  beside: (ending: string) => Promise<Buffer | undefined>,
  encoding: string | undefined,
): Promise<VectorLayer> {
  const [dbf, prj, cpg] = await Promise.all(["dbf", "prj", "cpg"].map(beside));
  if (!dbf)
    throw badInput(
      "its .dbf, which holds the names, is not beside it. Keep a shapefile's parts together, or zip them.",
    );
  let geometries: Polygon[][];
  let records: ReturnType<typeof recordsOf>;
  try {
    geometries = polygonsOfShp(shp);
    records = recordsOf(dbf, encodingOf(dbf, encoding ?? cpg?.toString()));
    if (records.length !== geometries.length)
      throw new Error(`${geometries.length} shapes, but ${records.length} rows`);
  } catch (error) {
    throw badInput(`the shapefile is damaged (${messageOf(error)}). Export it again.`);
  }
  const features = records.flatMap((properties, i) => (properties ? [{ properties, polygons: geometries[i] }] : []));
  return {
    features,
    crs:
      prj
        ?.toString()
        .replace(/^\uFEFF/, "")
        .trim() || undefined,
  };
}
