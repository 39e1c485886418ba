import type { GeoTIFFImage } from "geotiff";
import { range } from "../../arrays.ts";
import { badInput } from "../../errors.ts";
import type { Slice, Values } from "../array-source.ts";

const LERC = 34887;
const DIFFERENCED = 2;

/** The library decodes these two to wrong numbers without a word: it drops LERC's mask, and adds up differences in the wrong byte order. */
export async function requireDecodable(image: GeoTIFFImage): Promise<void> {
  const { fileDirectory: tags } = image;
  const cause =
    tags.getValue("Compression") === LERC
      ? "compressed with LERC"
      : !image.littleEndian && image.getBitsPerSample() > 8 && (await tags.loadValue("Predictor")) === DIFFERENCED
        ? "big-endian with predictor 2"
        : undefined;
  if (cause) throw badInput(`it is ${cause}, which is not read. Rewrite it with: gdal_translate -co COMPRESS=DEFLATE`);
}

const endOf = ({ start, count, stride }: Slice): number => start + (count - 1) * stride + 1;

const tilesAlong = (first: number, end: number, size: number): number[] =>
  range(Math.ceil(end / size) - Math.floor(first / size), Math.floor(first / size));

/** A sparse file leaves out the tiles that hold nothing. The library reads those as 0 where the mark for missing is NaN. */
async function blankAbsentTiles(
  image: GeoTIFFImage,
  band: number,
  window: number[],
  values: Values,
  blank: number,
): Promise<void> {
  const [left, top, right, bottom] = window;
  const [width, height] = [image.getTileWidth(), image.getTileHeight()];
  const [across, down] = [Math.ceil(image.getWidth() / width), Math.ceil(image.getHeight() / height)];
  const first = image.planarConfiguration === 2 ? band * across * down : 0;
  const tag = image.isTiled ? "TileByteCounts" : "StripByteCounts";
  for (const j of tilesAlong(top, bottom, height)) {
    for (const i of tilesAlong(left, right, width)) {
      if (Number(await image.fileDirectory.loadValueIndexed(tag, first + j * across + i)) > 0) continue;
      for (let row = Math.max(top, j * height); row < Math.min(bottom, (j + 1) * height); row++) {
        const at = (row - top) * (right - left) - left;
        values.fill(blank, at + Math.max(left, i * width), at + Math.min(right, (i + 1) * width));
      }
    }
  }
}

/** One band's hyperslab, with `blank` wherever the file stores no tile. */
export async function readPixels(
  image: GeoTIFFImage,
  band: number,
  rows: Slice,
  columns: Slice,
  blank: number,
): Promise<Values> {
  const window = [columns.start, rows.start, endOf(columns), endOf(rows)];
  const values = (await image.readRasters({ window, samples: [band] }))[0] as Values;
  await blankAbsentTiles(image, band, window, values, blank);
  if (rows.stride === 1 && columns.stride === 1) return values;
  const width = window[2] - window[0];
  return values
    .slice(0, rows.count * columns.count)
    .map((_, i) => values[Math.floor(i / columns.count) * rows.stride * width + (i % columns.count) * columns.stride]);
}
