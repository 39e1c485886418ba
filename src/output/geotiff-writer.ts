import { range } from "../arrays.ts";
import type { Subset } from "../engine/cells/subset.ts";
import { stepLabel } from "../engine/time/native-steps.ts";
import { badInput } from "../errors.ts";
import { escapeXml } from "./svg-chart.ts";

// These are TIFF's codes for the types of a tag's values.
const ASCII = 2;
const SHORT = 3;
const LONG = 4;
const DOUBLE = 12;
const ARRAY_TYPES = { [SHORT]: Uint16Array, [LONG]: Uint32Array, [DOUBLE]: Float64Array };

const MAX_BANDS = 65_535;

type Tag =
  { id: number; type: typeof ASCII; values: string } | { id: number; type: keyof typeof ARRAY_TYPES; values: number[] };

function encodeValues(tag: Tag): Buffer {
  if (tag.type === ASCII) return Buffer.from(`${tag.values}\0`);
  return Buffer.from(new ARRAY_TYPES[tag.type](tag.values).buffer);
}

/** Returns a little-endian TIFF header, its one image file directory, and the values too long for a directory entry. */
function encodeHeader(tags: Tag[]): Buffer {
  const header = Buffer.alloc(14 + 12 * tags.length);
  header.write("II*\0\x08\0\0\0", "latin1");
  header.writeUInt16LE(tags.length, 8);
  const longValues: Buffer[] = [];
  let end = header.length;
  for (const [i, tag] of tags.entries()) {
    const entry = 10 + 12 * i;
    const bytes = encodeValues(tag);
    header.writeUInt16LE(tag.id, entry);
    header.writeUInt16LE(tag.type, entry + 2);
    header.writeUInt32LE(tag.type === ASCII ? bytes.length : tag.values.length, entry + 4);
    if (bytes.length <= 4) bytes.copy(header, entry + 8);
    else {
      // The entry holds the offset of the values instead. Every offset must be even.
      header.writeUInt32LE(end, entry + 8);
      longValues.push(bytes, Buffer.alloc(bytes.length % 2));
      end += bytes.length + (bytes.length % 2);
    }
  }
  return Buffer.concat([header, ...longValues]);
}

/** Returns the size of an axis's cells, or undefined if they are not evenly spaced to within 1% of a cell. */
function uniformCellSize({ bounds }: { bounds: number[] }): number | undefined {
  const size = (2 * (bounds[bounds.length - 1] - bounds[0])) / bounds.length;
  const isUniform = bounds.every((edge, i) => Math.abs(edge - bounds[0] - size * Math.ceil(i / 2)) < size / 100);
  return isUniform ? size : undefined;
}

/** Returns the XML from which GDAL reads the provenance, and each band's name and units. */
function gdalMetadata({ variable: { timeline, info }, steps, provenance }: Subset): string {
  // GDAL escapes an item's text twice.
  const item = (name: string, text: string, attributes = ""): string =>
    `<Item name="${name}"${attributes}>${escapeXml(escapeXml(text))}</Item>`;
  const items = [item("PROVENANCE", JSON.stringify(provenance))];
  for (const [band, step] of steps.entries()) {
    const name = timeline ? stepLabel(timeline, timeline.steps[step]) : info.name;
    items.push(item("DESCRIPTION", name, ` sample="${band}" role="description"`));
    if (info.units) items.push(item("UNITTYPE", info.units, ` sample="${band}" role="unittype"`));
  }
  return `<GDALMetadata>${items.join("")}</GDALMetadata>`;
}

/** Returns a subset as a GeoTIFF, with a band of doubles for each time step. Each band is named by its step's label. */
export function subsetGeotiff(subset: Subset): Iterable<Uint8Array> {
  const { variable, steps, rows, columns, axes, values } = subset;
  const cellWidth = axes && uniformCellSize(axes.lon);
  const cellHeight = axes && uniformCellSize(axes.lat);
  if (!axes || !cellWidth || !cellHeight)
    throw badInput(
      `A GeoTIFF needs evenly spaced longitudes and latitudes, and these cells are from ${variable.cells.layout}. Ask for NetCDF.`,
    );
  if (steps.length > MAX_BANDS) throw badInput(`A GeoTIFF holds at most ${MAX_BANDS} steps. Ask for NetCDF.`);
  const metadata = gdalMetadata(subset);
  const bandBytes = 8 * rows * columns;
  const perBand = (value: number): number[] => steps.map(() => value);
  const extraSamples: Tag[] = steps.length > 1 ? [{ id: 338, type: SHORT, values: perBand(0).slice(1) }] : [];
  const tagsFor = (dataStart: number): Tag[] => [
    { id: 256, type: LONG, values: [columns] }, // ImageWidth
    { id: 257, type: LONG, values: [rows] }, // ImageLength
    { id: 258, type: SHORT, values: perBand(64) }, // BitsPerSample
    { id: 259, type: SHORT, values: [1] }, // Compression: none
    { id: 262, type: SHORT, values: [1] }, // PhotometricInterpretation: greyscale
    { id: 273, type: LONG, values: steps.map((_, band) => dataStart + band * bandBytes) }, // StripOffsets
    { id: 277, type: SHORT, values: [steps.length] }, // SamplesPerPixel
    { id: 278, type: LONG, values: [rows] }, // RowsPerStrip
    { id: 279, type: LONG, values: perBand(bandBytes) }, // StripByteCounts
    { id: 284, type: SHORT, values: [2] }, // PlanarConfiguration: one band after another
    ...extraSamples,
    { id: 339, type: SHORT, values: perBand(3) }, // SampleFormat: floating point
    { id: 33550, type: DOUBLE, values: [cellWidth, cellHeight, 0] }, // ModelPixelScale
    // ModelTiepoint: the first pixel's corner is the north-west corner of the subset.
    { id: 33922, type: DOUBLE, values: [0, 0, 0, axes.lon.bounds[0], axes.lat.bounds[2 * rows - 1], 0] },
    // GeoKeyDirectory: the pixels are areas, in WGS 84 longitude and latitude.
    { id: 34735, type: SHORT, values: [1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326] },
    { id: 42112, type: ASCII, values: metadata }, // GDAL_METADATA
    { id: 42113, type: ASCII, values: "nan" }, // GDAL_NODATA
  ];
  function* chunks(): Generator<Uint8Array> {
    // The header holds the offsets of the data after it, so it is encoded once just to learn its length.
    const dataStart = encodeHeader(tagsFor(0)).length;
    yield encodeHeader(tagsFor(dataStart));
    for (const band of steps.keys()) {
      // A subset's rows run from south to north, and a TIFF's from north to south.
      const rowStarts = range(rows).map((row) => (band * rows + rows - 1 - row) * columns);
      yield Buffer.concat(
        rowStarts.map((first) => new Uint8Array(values.buffer, values.byteOffset + 8 * first, 8 * columns)),
      );
    }
  }
  return chunks();
}
