import { closeSync, copyFileSync, openSync, readFileSync, rmSync, writeSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { range } from "../../src/arrays.ts";
import { createAccess } from "../../src/sources/access.ts";
import { openArrays } from "../../src/sources/open.ts";
import { fixture } from "../support/files.ts";
import { refused, useGateway } from "../support/gateway.ts";
import { boxArea, near } from "../support/shapes.ts";

const gateway = useGateway();
const columns = range(4).map((column) => ({ bbox: [column, 41, column + 1, 42] }));

test.each(["ramp.nc", "ramp-cdf2.nc", "ramp-cdf5.nc", "turned.nc"])("%s gives the ramp", async (name) => {
  const { labels, series } = await gateway.read(
    fixture(name),
    "temp",
    [{ bbox: [0, 40, 2, 41] }, { bbox: [2.2, 42.2, 2.8, 42.8] }],
    { months: [1, 2] },
  );
  expect(labels).toEqual(["2010-01", "2010-02", "2011-01", "2011-02"]);
  expect(series).toMatchObject([
    { mean: near([1, 100.5, 1200.5, 1300.5]), missingFraction: near([0.5, 0, 0, 0]) },
    { mean: near([22, 122, 1222, 1322]) },
  ]);
});

test.each(["ramp.nc", "ramp-cdf5.nc"])("UTF-8 attributes survive in the long header of %s", async (name) => {
  expect(await gateway.add(fixture(name))).toMatchObject({
    title: "Température de la mer",
    licence: "CC0",
    variables: [{ name: "temp", units: "°C" }],
  });
});

test("a lone short record variable has no padding between records", async () => {
  const source = await openArrays(fixture("lone-short.nc"), createAccess());
  const values = await source.read("temp", [
    { start: 0, count: 2, stride: 2 },
    { start: 2, count: 1, stride: 1 },
    { start: 1, count: 2, stride: 1 },
  ]);
  await source.close();
  expect([...values]).toEqual([21, 22, 221, 222]);
});

test("values past 4 GB are read, without the rest of the file", async () => {
  const { size, head, tail } = JSON.parse(readFileSync(fixture("huge.json"), "utf8"));
  const path = gateway.files.write("huge.nc", Buffer.from(head, "hex"));
  const file = openSync(path, "r+");
  writeSync(file, Buffer.from(tail, "hex"), 0, 512, size - 512);
  closeSync(file);
  expect((await gateway.read(path, "temp", [3, 42, 4, 43])).mean).toEqual(near([23]));
});

describe("packing", () => {
  test.each([
    ["unsigned", [200, null, 5, null]],
    ["signed", [-56, null, 5, -1]],
    ["falling", [null, 90, 85, null]],
    ["packed_range", [null, 10, 15, null]],
    ["single", [1, null, null, 4]],
    ["too_large", [1, 2, -31073, 4]],
    ["unwritten", [7, 7, null, null]],
  ])("%s", async (name, expected) => {
    const { series } = await gateway.read(fixture("packing.nc"), name, columns);
    expect(series.map(({ mean }) => mean[0])).toEqual(near(expected));
  });

  test("an undeclared fill is warned of, and can be declared", async () => {
    const read = (input) => gateway.read(fixture("packing.nc"), "undeclared", [0, 40, 4, 43], undefined, input);
    expect((await read({})).warnings).toEqual([{ code: "SUSPECTED_FILL", message: expect.stringContaining("-9999") }]);
    expect(await read({ missingValues: [-9999] })).toMatchObject({
      mean: near([1.5]),
      missingFraction: near([0.5]),
      warnings: [],
    });
  });

  test("a small spread about a large mean does not cancel", async () => {
    expect((await gateway.read(fixture("packing.nc"), "offset", [0, 40, 4, 43])).variance).toEqual(near([1.25], 7));
  });
});

describe("axes", () => {
  test("a column repeated at the seam counts once, and cells stop at the poles", async () => {
    const { series } = await gateway.read(fixture("seam.nc"), "temp", [
      { bbox: [-180, -90, 180, 90] },
      { bbox: [-55, 80, -25, 90] },
    ]);
    expect(series).toMatchObject([
      { mean: near([2.5]), missingFraction: [0], cellCount: 12 },
      { mean: near([(10 * 4 + 20 * 1) / 30]), missingFraction: [0] },
    ]);
  });

  test("no cell stretches across a hole that a subset left", async () => {
    const { series } = await gateway.read(fixture("holed.nc"), "temp", [
      { bbox: [-40, 40, 40, 41] },
      { bbox: [177, 40, -179, 41] },
    ]);
    expect(series).toMatchObject([{ coverage: 0 }, { mean: near([5 / 3]), coverage: near(0.75) }]);
  });

  test("bounds are used, gaps and all", async () => {
    expect(await gateway.read(fixture("cell-bounds.nc"), "temp", [0, 39, 4, 43])).toMatchObject({
      mean: near([30]),
      coverage: near(boxArea(0, 40, 3, 43) / boxArea(0, 39, 4, 43)),
    });
  });

  test("the surface is read wherever it is stored, and an unknown axis leaves its variable listed", async () => {
    const { id, variables, problems } = await gateway.add(fixture("levels.nc"));
    expect(variables.map(({ name }) => name)).toEqual(["temp", "forecast"]);
    expect(problems).toEqual([{ code: "VARIABLE_UNREADABLE", message: expect.stringContaining("member") }]);
    expect(await gateway.fetch(`${id}/temp`, [1, 40, 2, 41])).toMatchObject({ labels: ["all"], mean: near([201]) });
    await refused(gateway.fetch(`${id}/forecast`, [1, 40, 2, 41]), "BAD_INPUT", "member");
    const deeper = await gateway.fetch(`${id}/temp`, [1, 40, 2, 41], undefined, { depth: { at: 10 } });
    expect(deeper.mean).toEqual(near([101]));
  });
});

describe("bad files", () => {
  const ramp = readFileSync(fixture("ramp.nc"));

  test.each([
    ["cut in its values", ramp.subarray(0, 10_000), "cut short"],
    ["cut in its header", ramp.subarray(0, 100), "inside its NetCDF header"],
    ["a web page", "<!DOCTYPE html><title>Log in</title>", "web page"],
    ["text", "year,x\n2010,1\n", "does not begin as NetCDF"],
    ["empty", "", "empty"],
    ["garbled", Buffer.concat([ramp.subarray(0, 8), Buffer.alloc(200, 7)]), "damaged"],
  ])("one that is %s is refused by name", async (_, bytes, cause) => {
    await refused(gateway.add(gateway.files.write("bad.nc", bytes)), "BAD_INPUT", "bad.nc", cause);
  });

  test("one that vanishes is an error, not missing data, unless the caller says so", async () => {
    const path = gateway.files.write("gone.nc", ramp);
    const { id } = await gateway.add(path);
    rmSync(path);
    await refused(gateway.fetch(`${id}/temp`, [0, 40, 1, 41]), "SOURCE_FAILED", "gone.nc");
    const skipped = await gateway.fetch(`${id}/temp`, [0, 40, 1, 41], { step: "ALL" }, { skipFailedSources: true });
    expect(skipped).toMatchObject({
      mean: [null],
      missingFraction: [1],
      warnings: [{ message: expect.stringContaining("gone.nc") }],
    });
  });

  test("one that has changed is read as it is now, or refused", async () => {
    const path = gateway.files.write("changing.nc", readFileSync(fixture("stale-bounds.nc")));
    const { id } = await gateway.add(path);
    copyFileSync(fixture("ramp.nc"), path);
    const grown = await gateway.fetch(`${id}/temp`, [0, 40, 1, 41]);
    expect(grown.mean).toEqual(near([null, 100, 200]));
    expect(grown.codes).toContain("INDEX_OUTDATED");
    copyFileSync(fixture("seam.nc"), path);
    await refused(gateway.fetch(`${id}/temp`, [0, 40, 1, 41]), "SOURCE_FAILED", "another grid");
  });
});
