import { range } from "../arrays.ts";
import type { Subset } from "../engine/cells/subset.ts";
import { ownLabel } from "../engine/time/native-steps.ts";
import { badInput } from "../errors.ts";
import { escaped } from "./svg-chart.ts";

const [ASCII, SHORT, LONG, DOUBLE] = [2, 3, 4, 12];
const MOST_BANDS = 65_535;

type Tag = [id: number, type: number, values: number[] | string];

function bytesOf([, type, values]: Tag): Buffer {
  if (typeof values === "string") return Buffer.from(`${values}\0`);
  return Buffer.from((type === SHORT ? Uint16Array : type === LONG ? Uint32Array : Float64Array).from(values).buffer);
}

/** The header and its one directory, with the values that do not fit in an entry after it. */
function directory(tags: Tag[]): Buffer {
  const head = Buffer.alloc(14 + 12 * tags.length);
  head.write("II*\0\x08\0\0\0", "latin1");
  head.writeUInt16LE(tags.length, 8);
  const rest: Buffer[] = [];
  let end = head.length;
  for (const [i, tag] of tags.entries()) {
    const [at, bytes] = [10 + 12 * i, bytesOf(tag)];
    head.writeUInt16LE(tag[0], at);
    head.writeUInt16LE(tag[1], at + 2);
    head.writeUInt32LE(tag[1] === ASCII ? bytes.length : tag[2].length, at + 4);
    if (bytes.length <= 4) bytes.copy(head, at + 8);
    else {
      head.writeUInt32LE(end, at + 8);
      rest.push(bytes, Buffer.alloc(bytes.length % 2));
      end += bytes.length + (bytes.length % 2);
    }
  }
  return Buffer.concat([head, ...rest]);
}

/** From the first edge to the last. Undefined where the cells are not of one size. */
function evenSize({ bounds }: { bounds: number[] }): number | undefined {
  const size = (2 * (bounds[bounds.length - 1] - bounds[0])) / bounds.length;
  return bounds.every((edge, i) => Math.abs(edge - bounds[0] - size * Math.ceil(i / 2)) < size / 100)
    ? size
    : undefined;
}

/** A band of doubles for each step, named by its label. */
export function subsetGeotiff({
  variable: { timeline, info, cells },
  steps,
  rows,
  columns,
  axes,
  values,
  provenance,
}: Subset): Iterable<Uint8Array> {
  const [width, height] = axes ? [evenSize(axes.lon), evenSize(axes.lat)] : [];
  if (!axes || !width || !height)
    throw badInput(
      `A GeoTIFF needs evenly spaced longitudes and latitudes, and these cells are from ${cells.layout}. Ask for NetCDF.`,
    );
  if (steps.length > MOST_BANDS) throw badInput(`A GeoTIFF holds at most ${MOST_BANDS} steps. Ask for NetCDF.`);
  // GDAL escapes an item's text twice.
  const item = (name: string, text: string, more = ""): string =>
    `<Item name="${name}"${more}>${escaped(escaped(text))}</Item>`;
  const items = steps.flatMap((step, band) => [
    item(
      "DESCRIPTION",
      timeline ? ownLabel(timeline, timeline.steps[step]) : info.name,
      ` sample="${band}" role="description"`,
    ),
    ...(info.units ? [item("UNITTYPE", info.units, ` sample="${band}" role="unittype"`)] : []),
  ]);
  const [bandBytes, each] = [8 * rows * columns, (value: number): number[] => steps.map(() => value)];
  const tagsWith = (start: number): Tag[] => [
    [256, LONG, [columns]],
    [257, LONG, [rows]],
    [258, SHORT, each(64)],
    [259, SHORT, [1]], // not compressed
    [262, SHORT, [1]], // grey
    [273, LONG, steps.map((_, band) => start + band * bandBytes)],
    [277, SHORT, [steps.length]],
    [278, LONG, [rows]],
    [279, LONG, each(bandBytes)],
    [284, SHORT, [2]], // band after band
    ...(steps.length > 1 ? [[338, SHORT, each(0).slice(1)] as Tag] : []),
    [339, SHORT, each(3)], // floating point
    [33550, DOUBLE, [width, height, 0]],
    [33922, DOUBLE, [0, 0, 0, axes.lon.bounds[0], axes.lat.bounds[2 * rows - 1], 0]],
    [34735, SHORT, [1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326]], // areas in WGS 84 degrees
    [42112, ASCII, `<GDALMetadata>${item("PROVENANCE", JSON.stringify(provenance))}${items.join("")}</GDALMetadata>`],
    [42113, ASCII, "nan"],
  ];
  function* chunks(): Generator<Uint8Array> {
    yield directory(tagsWith(directory(tagsWith(0)).length));
    for (const band of steps.keys()) {
      const fromNorth = range(rows).map((row) => (band * rows + rows - 1 - row) * columns);
      yield Buffer.concat(
        fromNorth.map((first) => new Uint8Array(values.buffer, values.byteOffset + 8 * first, 8 * columns)),
      );
    }
  }
  return chunks();
}
