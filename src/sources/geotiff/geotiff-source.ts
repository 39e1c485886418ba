import { GeoTIFF, type GeoTIFFImage } from "geotiff";
import { range } from "../../arrays.ts";
import { badInput, messageOf, notFound, TidegateError } from "../../errors.ts";
import { parseCrs } from "../../geometry/crs.ts";
import { enforceLimit } from "../../limits.ts";
import {
  type ArraySource,
  type ArrayVariable,
  type Attributes,
  type DataType,
  numbersOf,
  type Slice,
  type Values,
} from "../array-source.ts";
import { type ByteSource, readBytes } from "../byte-source.ts";
import { crsOfKeys } from "./geokeys.ts";
import { readPixels, requireDecodable } from "./pixels.ts";
import { parseSidecar, type Sidecar } from "./sidecar.ts";

type BaseSource = Parameters<typeof GeoTIFF.fromSource>[0];

const PIXEL_IS_POINT = 2;
const [REDUCED_IMAGE, MASK_IMAGE] = [1, 4];
const ALPHA_SAMPLES = [1, 2];

function sourceOver(bytes: ByteSource): BaseSource {
  const fetch = (slices: { offset: number; length: number }[]): Promise<ArrayBufferLike[]> =>
    Promise.all(slices.map(async ({ offset, length }) => (await readBytes(bytes, offset, length)).buffer));
  return { fetch, fileSize: bytes.size, close: async () => {} } as unknown as BaseSource;
}

async function coded<Result>(work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof TidegateError || (error instanceof Error && error.name === "AbortError")) throw error;
    throw badInput(
      `it is damaged, or a TIFF of a kind that is not read (${messageOf(error)}). Download it again, or rewrite it with gdal_translate.`,
    );
  }
}

/** As GDAL writes it: the outer corner's x, its change by column and by row, then the same for y. */
function geoTransformOf(image: GeoTIFFImage): number[] | undefined {
  const [matrix, tie, scale] = (["ModelTransformation", "ModelTiepoint", "ModelPixelScale"] as const).map((tag) =>
    image.fileDirectory.getValue(tag),
  );
  const stated = matrix
    ? [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]]
    : tie && scale && [tie[3] - tie[0] * scale[0], scale[0], 0, tie[4] + tie[1] * scale[1], 0, -scale[1]];
  if (!stated || image.getGeoKeys()?.GTRasterTypeGeoKey !== PIXEL_IS_POINT) return stated;
  return stated.map((term, i) => (i % 3 === 0 ? term - (stated[i + 1] + stated[i + 2]) / 2 : term));
}

function typeOf(image: GeoTIFFImage, band: number): DataType {
  const [format, bits] = [image.getSampleFormat(band), image.getBitsPerSample(band)];
  if (format === 3) return bits > 32 ? "float64" : "float32";
  if (format > 3 || bits > 32)
    throw badInput(
      "its values are complex or 64-bit integers, which are not read. Convert it with: gdal_translate -ot Float64",
    );
  return `${format === 2 ? "" : "u"}int${[8, 16, 32].find((size) => size >= bits)}` as DataType;
}

const text = (value: unknown): Attributes[string] => ({ type: "text", value: String(value) });

async function bandAttributes(image: GeoTIFFImage, band: number): Promise<Attributes> {
  const metadata = (await image.getGDALMetadata(band)) ?? {};
  const stated = {
    scale_factor: metadata.SCALE,
    add_offset: metadata.OFFSET,
    units: metadata.UNITTYPE ?? metadata.units,
    long_name: metadata.DESCRIPTION ?? metadata.long_name,
    standard_name: metadata.standard_name,
  };
  const fill = String(image.fileDirectory.getValue("GDAL_NODATA") ?? "")
    .replaceAll("\0", "")
    .trim();
  return {
    ...Object.fromEntries(
      Object.entries(stated).flatMap(([name, value]) => (value === undefined ? [] : [[name, text(value)]])),
    ),
    // NaN where there is none, since NetCDF's default fills mean nothing here.
    _FillValue: { type: "float64", value: [fill === "" ? Number.NaN : Number(fill)] },
    grid_mapping: text("crs"),
  };
}

/** The image and band that are 0 where a pixel is not there: an inner mask, or an alpha band. */
async function maskOf(tiff: GeoTIFF, image: GeoTIFFImage): Promise<{ image: GeoTIFFImage; band: number } | undefined> {
  const extra = Array.from((await image.fileDirectory.loadValue("ExtraSamples")) ?? []);
  if (ALPHA_SAMPLES.includes(Number(extra.at(-1)))) return { image, band: image.getSamplesPerPixel() - 1 };
  for (const index of range((await tiff.getImageCount()) - 1, 1)) {
    const other = await tiff.getImage(index);
    if ((Number(other.fileDirectory.getValue("NewSubfileType")) & (REDUCED_IMAGE | MASK_IMAGE)) === MASK_IMAGE)
      return { image: other, band: 0 };
  }
  return undefined;
}

async function open(
  bytes: ByteSource,
  sidecar: Sidecar | undefined,
  givenCrs: string | undefined,
): Promise<ArraySource> {
  const tiff = await GeoTIFF.fromSource(sourceOver(bytes));
  const image = await tiff.getImage();
  const [width, height] = [image.getWidth(), image.getHeight()];
  enforceLimit("axisLength", Math.max(width, height), "its width or height", "Cut it into smaller files.");
  const transform = sidecar?.geoTransform ?? geoTransformOf(image);
  if (!transform)
    throw badInput(
      "it is a TIFF that does not say where it lies. Georeference it with: gdal_translate -a_srs … -a_ullr …",
    );
  const crs = givenCrs ?? (sidecar?.crs ? parseCrs(sidecar.crs) : crsOfKeys(image.getGeoKeys() ?? {}));
  if (!crs) throw badInput("it does not name its coordinate system. Give it as crs (--crs EPSG:NUMBER).");
  await requireDecodable(image);
  const mask = await maskOf(tiff, image);
  const bands = range(image.getSamplesPerPixel()).filter((band) => mask?.image !== image || band !== mask.band);

  // It is shown as a NetCDF file would be, with a grid mapping that takes pixels to the Earth.
  const mapping = {
    name: "crs",
    type: "text",
    dimensions: [],
    shape: [],
    attributes: { crs_wkt: text(crs), GeoTransform: { type: "float64", value: transform } },
  };
  const variables = new Map([["crs", mapping as ArrayVariable]]);
  const chunks = [image.getTileHeight(), image.getTileWidth()];
  for (const band of bands) {
    const attributes = { ...(await bandAttributes(image, band)), ...sidecar?.bands.get(band) };
    const name = `band${band + 1}`;
    variables.set(name, {
      name,
      type: typeOf(image, band),
      dimensions: ["row", "column"],
      shape: [height, width],
      chunks,
      attributes,
    });
  }
  const metadata = (await image.getGDALMetadata()) ?? {};

  async function read(name: string, [rows, columns]: Slice[]): Promise<Values> {
    const variable = variables.get(name);
    if (!variable) throw notFound("variable", name, variables.keys());
    const [fill = Number.NaN] = numbersOf(variable.attributes, "_FillValue");
    const blank = image.fileDirectory.hasTag("GDAL_NODATA") || fill ? fill : 0;
    const values = await readPixels(image, Number(name.slice(4)) - 1, rows, columns, blank);
    const isThere = mask && (await readPixels(mask.image, mask.band, rows, columns, 0));
    return isThere ? Float64Array.from(values, (value, i) => (isThere[i] ? value : Number.NaN)) : values;
  }
  return {
    // What the .aux.xml says is part of the contents.
    version: sidecar ? `${bytes.version} ${sidecar.version}` : bytes.version,
    header: {
      variables,
      attributes: Object.fromEntries(
        Object.entries(metadata).map(([name, value]) => [name.replace("NC_GLOBAL#", ""), text(value)]),
      ),
    },
    // Windows in one tile would each decode it.
    costs: { ...bytes.costs, requestWorth: Math.max(bytes.costs.requestWorth, chunks[0] * chunks[1]) },
    read: (name, slices) => coded(read(name, slices)),
    close: () => bytes.close(),
  };
}

/** A GeoTIFF or COG, with the text of its .aux.xml if it has one. Its bands are band1, band2 and so on. */
export const openGeotiff = (
  bytes: ByteSource,
  sidecar: string | undefined,
  crs: string | undefined,
): Promise<ArraySource> =>
  coded(Promise.resolve().then(() => open(bytes, sidecar ? parseSidecar(sidecar) : undefined, crs)));
