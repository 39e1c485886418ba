import { beforeAll, describe, expect, test } from "vitest";
import { refused, useGateway } from "../../support/gateway.ts";
import { ALL, DERIVE, expected, like, model, REGION } from "../../support/models.ts";
import { tidegate } from "../../support/processes.ts";
import { near } from "../../support/shapes.ts";

const gateway = useGateway();
const { fvcom } = expected;
const inBay = (name, depth) => gateway.fetch(`bay/${name}`, REGION, ALL, { depth });

beforeAll(async () => {
  await gateway.add(model("fvcom"), { id: "bay" });
  await gateway.add(model("shuffled-levels.nc"), { id: "fixed" });
});

describe("sigma, in daily files with dry cells", () => {
  test.each(fvcom.depths)("on nodes and elements: $depth", async ({ depth, temp, speed }) => {
    expect(await inBay("temp", depth)).toMatchObject(like(temp));
    expect(await inBay("speed", depth)).toMatchObject(like(speed));
  });

  test.each(fvcom.directions)("directions are unit vectors: $depth", async ({ depth, mean }) => {
    expect((await inBay("direction", depth)).mean).toEqual(near([mean], 6));
  });

  test("directions have no greatest", () =>
    refused(inBay("direction", { range: { from: 0, to: 9, reduce: "MAX" } }), "BAD_INPUT", "direction", "MEAN"));

  test("a variable without levels ignores the depth, and says so", async () => {
    expect(await inBay("h", { at: 5 })).toMatchObject({ ...like(fvcom.h), codes: ["DEPTH_IGNORED", "UNNAMED_REGION"] });
  });

  test.each([
    [{ layer: 4.5 }, "4 layers"],
    [{ layer: 0 }, "from 1"],
    [{ at: -5 }, "positive"],
    [{ at: 5, bottom: true }, "one of them"],
    [{ range: { from: 9, to: 2 } }, "shallow end first"],
  ])("%j is refused", (depth, words) => refused(inBay("temp", depth), "BAD_INPUT", words));

  test.each([
    ["bottom", 1],
    ["layer:2.25", 3],
    ["7", 5],
    ["3:12:level-mean", 12],
  ])("--depth %s", async (depth, index) => {
    const regions = gateway.files.write("region.geojson", expected.region);
    const { rows } = await tidegate([
      "fetch",
      `${model("fvcom")}#temp`,
      "--regions",
      regions,
      "--step",
      "all",
      "--depth",
      depth,
    ]);
    expect(Number(rows[1][4])).toEqual(near(fvcom.depths[index].temp.mean, 6));
  });
});

test.each([
  ["roms1", "roms1"],
  ["roms2", "roms2"],
  ["roms-attribute", "roms2"],
])("s-coordinates and staggered currents of %s", async (file, key) => {
  const { id } = await gateway.add(model(`${file}.nc`));
  for (const [name, { box, means }] of Object.entries(expected[key])) {
    const results = await Promise.all(
      expected.depths.map((depth) => gateway.fetch(`${id}/${name}`, box, ALL, { depth })),
    );
    expect(
      results.map(({ mean }) => mean[0]),
      name,
    ).toEqual(near(means, 6));
  }
});

test("ROMS at a coast: no flow through land, turned without an angle, and levels between the layers", async () => {
  const { water, land, east, north, w } = expected.romsCoast;
  const { id } = await gateway.add(model("roms-coast.nc"));
  const mean = async (name, box, depth?) => (await gateway.fetch(`${id}/${name}`, box, ALL, { depth })).mean[0];
  expect([await mean("ubar_eastward", water), await mean("vbar_northward", water)]).toEqual(near([east, north], 5));
  expect([await mean("ubar_eastward", land), await mean("w", land)]).toEqual([null, null]);
  expect(await Promise.all(expected.depths.map((depth) => mean("w", water, depth)))).toEqual(near(w, 6));
});

describe("fixed levels in any order", () => {
  const range = (from, to, reduce = "MEAN") => ({ range: { from, to, reduce } });
  // 100 less the depth, down to 50 m in the west and 10 m in the east.
  test.each([
    [{}, 100, 100],
    [{ layer: 2.5 }, 85, null],
    [{ bottom: true }, 50, 90],
    [{ at: 10 }, 90, 90],
    [{ at: 35 }, 65, null],
    [{ at: 51 }, null, null],
    [range(0, 99), 75, 95],
    [range(5, 15), 90, 92.5],
    [range(20, 20), 80, null],
    [range(10, 50, "LEVEL_MEAN"), 220 / 3, 90],
    [range(11, 19, "LEVEL_MEAN"), null, null],
    [range(5, 35, "MIN"), 65, 90],
    [range(5, 35, "MAX"), 95, 95],
    [range(60, 70, "MAX"), null, null],
  ])("%j", async (depth, west, east) => {
    const { series } = await gateway.fetch("fixed/temp", [{ bbox: [0, 0, 1, 1] }, { bbox: [1, 0, 2, 1] }], undefined, {
      depth,
    });
    expect(series.map(({ mean }) => mean[0])).toEqual(near([west, east]));
  });

  test("levels that start apart are combined only when each is taken at one depth", async () => {
    const derive = (expression) => gateway.ask(DERIVE, { input: { id: "fixed/apart", expression } });
    await refused(derive("2 * temp - staggered"), "BAD_INPUT", "different levels");
    await derive("surface(temp) - surface(staggered)");
    expect((await gateway.fetch("fixed/apart", [0, 0, 1, 1])).mean).toEqual(near([100 - 90]));
  });

  test.each([range(0, 60), { bottom: true }])("levels that only start alike are not combined: %j", async (depth) => {
    const asked = gateway
      .ask(DERIVE, { input: { id: "fixed/gap", expression: "temp - other", replace: true } })
      .then(() => gateway.fetch("fixed/gap", [0, 0, 1, 1], undefined, { depth }));
    await refused(asked, "BAD_INPUT", "different levels");
  });
});
