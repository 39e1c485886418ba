import { cpSync, readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { range } from "../../src/arrays.ts";
import { createAccess } from "../../src/sources/access.ts";
import { openArrays } from "../../src/sources/open.ts";
import { useArchive } from "../support/archive-server.ts";
import { fixture } from "../support/files.ts";
import { refused, useGateway } from "../support/gateway.ts";
import { near } from "../support/shapes.ts";

const archive = useArchive();
const gateway = useGateway(() => ({ hosts: [archive.host] }));
const local = (name) => fixture(`formats/${name}`);
// Half of the cell that holds 11, and all of those that hold 12 and 13.
const STRIP = [1.5, 41, 4, 42];
const MEAN = (11 / 2 + 12 + 13) / 2.5;
const WHOLE = [MEAN, MEAN + 100, MEAN + 200];
const SHORT = [MEAN, MEAN + 100, null];
const WITHOUT_12 = { mean: near([(11 / 2 + 13) / 1.5]), missingFraction: near([0.4]) };

function remote(name) {
  if (statSync(local(name)).isFile()) return archive.serve(name, readFileSync(local(name)));
  for (const key of readdirSync(local(name), { recursive: true }))
    if (statSync(local(`${name}/${key}`)).isFile()) remote(`${name}/${key}`);
  return `${archive.url}/thredds/fileServer/${name}`;
}

async function versionOf(path) {
  const source = await openArrays(path, createAccess());
  await source.close();
  return source.version;
}

describe.each([
  ["on disk", local],
  ["over HTTP", remote],
])("%s", (_, place) => {
  test.each([
    ["ramp4.nc", "deflated", WHOLE],
    ["ramp4.nc", "big_endian", WHOLE],
    ["ramp4.nc", "wide", WHOLE],
    ["ramp4.nc", "short", SHORT],
    ["ramp4.nc", "contiguous", [MEAN]],
    ["ramp4.nc", "unwritten", [null]],
    ["ramp4.nc", "east.temp", WHOLE],
    ["many-chunks.nc", "temp", range(12).map((step) => MEAN + 100 * step)],
    ["earliest.h5", "temp", WHOLE],
    ["earliest.h5", "scaled", WHOLE],
    ["earliest.h5", "sparse", SHORT],
    ["earliest.h5", "filled", [MEAN, MEAN + 100, 7]],
    ["latest.h5", "temp", WHOLE],
    ["latest.h5", "sparse", SHORT],
    ["v2.zarr", "blosc", WHOLE],
    ["v2.zarr", "fortran", WHOLE],
    ["v2.zarr", "delta", WHOLE],
    ["v2.zarr", "limited", WHOLE],
    ["v2.zarr", "short", SHORT],
    ["v2.zarr", "sea", [1]],
    ["v2.zarr", "east.temp", WHOLE],
    ["v3.zarr", "turned", WHOLE],
    ["v3.zarr", "short", SHORT],
    ["v3.zarr", "sharded", WHOLE],
    ["v3.zarr", "short_shard", SHORT],
    ["bands.tif", "band3", [WHOLE[2]]],
    ["planes.tif", "band2", [WHOLE[1]]],
    ["differenced.tif", "band3", [WHOLE[2]]],
    ["gdal.zarr", "gdal", [MEAN]],
    ["zstd.tif", "band2", [WHOLE[1]]],
    ["point.tif", "band1", [MEAN]],
  ])("%s#%s is the ramp", async (file, name, means) => {
    expect((await gateway.read(place(file), name, STRIP)).mean).toEqual(near(means));
  });

  test.each(["packed.tif", "masked.tif", "sparse.tif", "cog.tif"])("%s lacks one cell", async (file) => {
    expect(await gateway.read(place(file), "band1", STRIP)).toMatchObject(WITHOUT_12);
  });
});

test("of a remote COG, only the tiles under the region are downloaded", async () => {
  const { id } = await gateway.add(archive.serve("tiles.tif", readFileSync(local("cog.tif"))));
  archive.requests.length = 0;
  expect((await gateway.fetch(`${id}/band1`, [3, 40, 4, 41])).mean).toEqual(near([3]));
  expect(archive.requests.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(statSync(local("cog.tif")).size / 2);
});

test.each([
  ["lerc.tif", "LERC"],
  ["differenced-big.tif", "predictor"],
])("%s, which the library would misread, is refused", async (file, cause) => {
  await refused(gateway.add(local(file)), "BAD_INPUT", cause, "gdal_translate");
});

test("a GeoTIFF's rows and columns can be strided over", async () => {
  const source = await openArrays(local("bands.tif"), createAccess());
  const values = await source.read(
    "band1",
    [0, 1].map((start) => ({ start, count: 2, stride: 2 })),
  );
  await source.close();
  expect([...values]).toEqual([21, 23, 1, 3]);
});

test.each([
  ["ramp4.nc", "cover"],
  ["classes.tif", "band1"],
])("%s names its classes", async (file, name) => {
  const { id } = await gateway.add(local(file));
  const { fetch } = await gateway.ask(
    `{ fetch(variables: ["${id}/${name}"], regions: [{ bbox: [0, 40, 4, 43] }]) { series { classes { value label fraction } } } }`,
  );
  expect(fetch.series[0].classes).toEqual([
    { value: 1, label: "open water", fraction: near([0.25]) },
    { value: 2, label: "ice", fraction: near([0.75]) },
  ]);
});

describe("folders of GeoTIFFs", () => {
  test("the andreas layout is known by itself", async () => {
    const { id, variables } = await gateway.add(local("andreas"));
    expect(variables.map(({ name }) => name).sort()).toEqual(["deptho", "sea_level_bot", "thetao_sur"]);
    const { labels, series } = await gateway.fetch([`${id}/thetao_sur`, `${id}/deptho`], STRIP);
    expect(labels).toEqual(["2010-01-01", "2010-01-02", "2010-01-03"]);
    expect(series.map(({ mean }) => mean)).toEqual(near([[MEAN, null, MEAN + 200], range(3).map(() => 20 * MEAN)]));
  });

  test("a pattern dates and names them", async () => {
    const input = { pattern: "{yyyy}/{mm}{dd}/*_day_{variable}_raw.tif" };
    expect(await gateway.read(local("andreas"), "sea_level", STRIP, undefined, input)).toMatchObject({
      labels: [expect.stringMatching(/^2010-01-01/), expect.stringMatching(/^2010-01-03/)],
      mean: near([MEAN + 50, MEAN + 250]),
    });
  });
});

describe("damage is an error, never a number", () => {
  test.each([
    ["ramp4.nc", "deflated"],
    ["bands.tif", "band1"],
    ["planes.tif", "band3"],
  ])("%s cut short", async (file, name) => {
    const path = gateway.files.write(`cut-${file}`, readFileSync(local(file)).subarray(0, -12));
    await expect(gateway.read(path, name, [0, 40, 4, 43])).rejects.toThrow(/damaged/);
  });

  test("a Zarr chunk that is cut short, or that the server fails to give", async () => {
    cpSync(local("v3.zarr"), gateway.files.path("cut.zarr"), { recursive: true });
    gateway.files.write("cut.zarr/short/c/0/0/0", new Uint8Array(40));
    await refused(gateway.read(gateway.files.path("cut.zarr"), "short", STRIP), "SOURCE_FAILED", "chunk 0.0.0");
    archive.intercept = ({ path }) => (path.includes("blosc/1") ? { status: 403, body: "Quota exceeded" } : undefined);
    await expect(gateway.read(`${remote("v2.zarr")}?fresh`, "blosc", STRIP)).rejects.toThrow(/Quota exceeded/);
  });
});

describe("a source has a new version", () => {
  test("when a Zarr chunk in a nested folder is written", async () => {
    const store = gateway.files.path("growing.zarr");
    cpSync(local("v3.zarr"), store, { recursive: true });
    utimesSync(`${store}/short/c/0/0`, 0, 0);
    const before = await versionOf(store);
    gateway.files.write("growing.zarr/short/c/0/0/1", new Uint8Array(96));
    expect(await versionOf(store)).not.toBe(before);
  });

  test("when a GeoTIFF's .aux.xml changes", async () => {
    const path = gateway.files.write("noted.tif", readFileSync(local("bands.tif")));
    const before = await versionOf(path);
    const band = '<PAMRasterBand band="1"><NoDataValue>12</NoDataValue></PAMRasterBand>';
    gateway.files.write("noted.tif.aux.xml", `<PAMDataset>${band}</PAMDataset>`);
    expect(await versionOf(path)).not.toBe(before);
    expect(await gateway.read(path, "band1", STRIP)).toMatchObject(WITHOUT_12);
  });
});
