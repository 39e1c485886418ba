import { beforeAll, expect, test } from "vitest";
import { graphql } from "../../generated/index.js";
import { fixture } from "../../support/files.ts";
import { refused, useGateway } from "../../support/gateway.ts";
import { CELLS, expected, model } from "../../support/models.ts";
import { near } from "../../support/shapes.ts";

const gateway = useGateway();
const { fvcom } = expected;
const MOMENT = { variable: "bay/temp", time: "2024-05-02T04:00:00Z" };

const RESAMPLE = graphql(`
  query ResampleModel($variable: ID!, $time: String, $bbox: [Float!]!, $method: Resampling) {
    resample(variable: $variable, time: $time, bbox: $bbox, columns: 3, rows: 2, method: $method) {
      lons lats values missingFractions
    }
  }
`);

const PROFILE = graphql(`
  query ModelProfile($variable: ID!, $time: String, $lon: Float!, $lat: Float!) {
    profile(variable: $variable, time: $time, lon: $lon, lat: $lat) {
      cell waterDepth
      levels { depth value }
    }
  }
`);

beforeAll(async () => {
  await gateway.add(model("fvcom"), { id: "bay" });
  await gateway.add(model("shuffled-levels.nc"), { id: "fixed" });
  await gateway.add(fixture("ramp.nc"), { id: "ramp" });
});

test("an element shows the mean of its wet nodes", async () => {
  const { cells } = await gateway.ask(CELLS, { ...MOMENT, depth: { at: 7 } });
  expect(cells.time).toBe(MOMENT.time);
  expect(cells.nodes.map(({ value }) => value)).toEqual(near(fvcom.cells));
});

test("control volumes show the nodes' own values", async () => {
  const { cells } = await gateway.ask(CELLS, { variable: "bay/h", controlVolumes: true, depth: { at: 1 } });
  expect(cells.nodes.map(({ value }) => value)).toEqual(near(fvcom.nodes.map(({ depth }) => depth)));
  expect(cells.warnings).toEqual([{ code: "DEPTH_IGNORED" }]);
});

test("a grid's cells are whole", async () => {
  const { cells } = await gateway.ask(CELLS, { variable: "ramp/temp", time: "2010-02", bbox: [1.2, 41.2, 2, 41.4] });
  expect(cells.nodes).toMatchObject([{ number: 6, value: 111 }]);
  expect(new Set(cells.nodes[0].geometry.coordinates.flat(3))).toEqual(new Set([1, 2, 41, 42]));
});

test("a time is needed, and must be there", async () => {
  await refused(gateway.ask(CELLS, { variable: "bay/temp" }), "BAD_INPUT", "time");
  await refused(gateway.ask(CELLS, { ...MOMENT, time: "2024-06-01" }), "BAD_INPUT", "no step");
});

test("resampling by area gives GEOS's overlaps", async () => {
  const { resample } = await gateway.ask(RESAMPLE, { ...MOMENT, bbox: [-69.95, 43.02, -69.65, 43.22] });
  expect(resample).toEqual({
    lons: near([-69.9, -69.8, -69.7]),
    lats: near([43.07, 43.17]),
    values: near(
      fvcom.raster.map(({ mean }) => mean),
      6,
    ),
    missingFractions: near(
      fvcom.raster.map(({ missingFraction }) => missingFraction),
      6,
    ),
  });
});

test.each([
  ["NEAREST", [100, 101, 102, 110, 111, 112]],
  ["LINEAR", [102.75, 103.75, 104.75, 112.75, 113.75, 114.75]],
])("resampling by %s", async (method, values) => {
  const asked = { variable: "ramp/temp", time: "2010-02", bbox: [0.25, 40.25, 3.25, 42.25], method };
  expect((await gateway.ask(RESAMPLE, asked)).resample.values).toEqual(near(values));
});

test("a profile on sigma levels", async () => {
  const [{ lon, lat }, { waterDepth, depths, values }] = [fvcom.nodes[5], fvcom.profile];
  expect((await gateway.ask(PROFILE, { ...MOMENT, lon, lat })).profile).toEqual({
    cell: 6,
    waterDepth: near(waterDepth),
    levels: depths.map((depth, i) => ({ depth: near(depth), value: near(values[i]) })),
  });
  expect((await gateway.ask(PROFILE, { ...MOMENT, lon: 0, lat: 0 })).profile).toBeNull();
});

test("a profile on fixed levels", async () => {
  const { profile } = await gateway.ask(PROFILE, { variable: "fixed/temp", lon: 1.5, lat: 0.5 });
  expect(profile.waterDepth).toBeNull();
  expect(profile.levels.flatMap(Object.values)).toEqual([0, 100, 10, 90, 20, null, 50, null]);
});
