import { NetCDFReader } from "netcdfjs";
import { badInput, messageOf } from "../../errors.ts";
import { enforceLimit } from "../../limits.ts";
import type { Attribute, Attributes, DataType } from "../array-source.ts";
import { type ByteSource, readBytes } from "../byte-source.ts";
import { decodeName } from "../text.ts";
import type { StoredHeader } from "./stored-header.ts";
import { parseWideHeader } from "./wide-header.ts";

const TYPES: Record<string, DataType> = {
  byte: "int8",
  char: "text",
  short: "int16",
  int: "int32",
  float: "float32",
  double: "float64",
};

interface LibraryAttribute {
  name: string;
  type: string;
  value: string | number | number[];
}

// netcdfjs reads each byte as one character, which garbles UTF-8. This recovers the bytes and decodes them properly.
const redecode = (text: string): string => decodeName(Buffer.from(text, "latin1"));

function attributeOf({ type, value }: LibraryAttribute): Attribute {
  if (typeof value === "string") return { type: "text", value: redecode(value) };
  const numbers = [value].flat();
  // netcdfjs returns signed bytes as unsigned.
  return { type: TYPES[type], value: type === "byte" ? [...Int8Array.from(numbers)] : numbers };
}

const attributesOf = (list: LibraryAttribute[]): Attributes =>
  Object.fromEntries(list.map((attribute) => [redecode(attribute.name), attributeOf(attribute)]));

function parseHeader(bytes: Buffer, fileSize: number): StoredHeader {
  // netcdfjs can read neither CDF-5 nor offsets beyond 4 GB. The fourth byte is the format's version.
  if (bytes[3] === 5 || (bytes[3] === 2 && fileSize >= 2 ** 32)) return parseWideHeader(bytes);
  const { recordDimension, dimensions = [], globalAttributes, variables = [] } = new NetCDFReader(bytes).header;
  return {
    records: recordDimension.length === 2 ** 32 - 1 ? undefined : recordDimension.length,
    dimensions: dimensions.map(({ name, size }) => ({ name: redecode(name), size })),
    attributes: attributesOf(globalAttributes),
    variables: variables.map((variable) => ({
      name: redecode(variable.name),
      type: TYPES[variable.type],
      dimensionIds: variable.dimensions,
      attributes: attributesOf(variable.attributes),
      offset: variable.offset,
    })),
  };
}

/** Reads the header of a classic NetCDF file. A header does not state its length, so more is read until it parses. */
export async function readHeader(source: ByteSource, signal?: AbortSignal): Promise<StoredHeader> {
  for (let length = 8192; ; length *= 4) {
    const bytes = await readBytes(source, 0, length, signal);
    try {
      return parseHeader(bytes, source.size);
    } catch (error) {
      if (!(error instanceof RangeError))
        throw badInput(`its NetCDF header is damaged (${messageOf(error)}). Download it again.`);
      if (length >= source.size) throw badInput("it ends inside its NetCDF header. Download it again.");
      enforceLimit("headerBytes", length * 4, "its NetCDF header's length", "The file is probably damaged.");
    }
  }
}
