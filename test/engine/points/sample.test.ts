import { beforeAll, describe, expect, test } from "vitest";
import { range } from "../../../src/arrays.ts";
import { graphql } from "../../generated/index.js";
import { monthDays, useArchive } from "../../support/archive-server.ts";
import { rampDataset } from "../../support/dap-dataset.ts";
import { fixture } from "../../support/files.ts";
import { refused, useGateway } from "../../support/gateway.ts";
import { close, codesOf, EXPECTED } from "../../support/points.ts";

const archive = useArchive();
const gateway = useGateway(() => ({ hosts: [archive.host] }));

const SAMPLE = graphql(`
  query SamplePoints($variables: [ID!]!, $points: [PointInput!]!, $inSpace: Interpolation, $inTime: Interpolation,
    $fill: FillInput, $radiusKm: Float, $statistic: SampleStatistic, $offset: String, $window: TimeWindow, $depth: DepthSelector) {
    sample(variables: $variables, points: $points, inSpace: $inSpace, inTime: $inTime, fill: $fill, radiusKm: $radiusKm,
      statistic: $statistic, offset: $offset, window: $window, depth: $depth) {
      columns { values status cells cellLons cellLats distancesKm times missingFractions }
      warnings { code }
    }
  }
`);
const SITES = graphql(`
  query SampleSites($variables: [ID!]!, $sites: [SiteInput!]!, $time: TimeSelector, $shape: TableShape) {
    sampleSites(variables: $variables, sites: $sites, time: $time) { table(shape: $shape) { columns rows } }
  }
`);
const FRAMES = graphql(`
  query SampleFrames($variables: [ID!]!, $frames: [FrameInput!]!) {
    sampleFrames(variables: $variables, frames: $frames) { points { individual time } columns { values } }
  }
`);

async function sample(variable, points, more = {}) {
  const { sample: result } = await gateway.ask(SAMPLE, { variables: [variable], points, ...more });
  return { ...result.columns[0], codes: codesOf(result) };
}
/** The ramp is 100 * step + 1 here. */
const HERE = { lon: 1.5, lat: 40.5 };
const at = (...times) => times.map((time) => ({ ...HERE, time }));

beforeAll(async () => {
  for (const id of ["regular", "projected", "curvilinear", "mesh", "coast", "gauge"])
    await gateway.add(fixture(`points/${id}.nc`), { id });
  for (const id of ["ramp", "seam", "six-hourly", "normals", "360-day", "irregular", "levels", "holed"])
    await gateway.add(fixture(`${id}.nc`), { id });
});

describe("in space", () => {
  test.each(Object.keys(EXPECTED.layouts))("%s agrees with SciPy", async (variable) => {
    const expected = EXPECTED.layouts[variable];
    for (const inSpace of ["NEAREST", "LINEAR"]) {
      const { values, status } = await sample(variable, [...expected.points, { lon: 20, lat: -30 }], { inSpace });
      expect(values).toEqual(close([...expected[inSpace], null], 6));
      expect(status.slice(-2)).toEqual(["OK", "OUTSIDE_DOMAIN"]);
    }
  });

  test("a line runs across the seam", async () => {
    const points = [-30, 330, 360, 45].map((lon) => ({ lon, lat: 10 }));
    expect((await sample("seam/temp", points, { inSpace: "LINEAR" })).values).toEqual(close([2, 2, 1, 1.5]));
  });

  test("a neighbour without a value drops out", async () => {
    const { values } = await sample("ramp/temp", [{ lon: 1, lat: 41, time: "2010-01-05" }], { inSpace: "LINEAR" });
    expect(values).toEqual(close([(1 + 10 + 11) / 3]));
  });

  const { point, nearest, meanWithin15, radius12, missingIn12 } = EXPECTED.coast;

  test("land is filled from the nearest water, which is told", async () => {
    expect(await sample("coast/temp", [point], { fill: { nearestWithinKm: nearest.km - 0.01 } })).toMatchObject({
      values: [null],
      status: ["NO_DATA"],
    });
    expect(await sample("coast/temp", [point], { fill: { nearestWithinKm: 30 } })).toMatchObject({
      values: [nearest.value],
      status: ["FILLED"],
      cells: [nearest.cell],
      cellLons: close([nearest.lon]),
      cellLats: close([nearest.lat]),
      distancesKm: close([nearest.km], 4),
      times: ["2010-01-02"],
    });
  });

  test("or from the water around it", async () => {
    expect((await sample("coast/temp", [point], { fill: { meanWithinKm: 15 } })).values).toEqual(close([meanWithin15]));
  });

  test.each(Object.keys(radius12))("the %s within a radius", async (statistic) => {
    expect(await sample("coast/temp", [point], { radiusKm: 12, statistic })).toMatchObject({
      values: close([radius12[statistic]], 2),
      missingFractions: close([missingIn12], 3),
    });
  });

  test("each point has its own depth, or else the query's", async () => {
    // The levels at 1, 10 and 100 m hold 201, 101 and 1.
    const points = [0, 5.5, 55, 101, undefined].map((depth) => ({ ...HERE, depth }));
    expect((await sample("levels/temp", points, { depth: { at: 10 } })).values).toEqual(
      close([201, 151, 51, null, 101]),
    );
  });

  test("an index holds everywhere, and a table in its regions", async () => {
    await gateway.add(gateway.files.write("index.csv", "year,month,oni\n2010,1,1.5\n2010,2,1.2\n"), { id: "index" });
    expect((await sample("index/oni", at("2010-02-27", "2011-01-01"))).values).toEqual([1.2, null]);
    const square = (name, x) => ({
      type: "Feature",
      properties: { name },
      geometry: {
        type: "Polygon",
        coordinates: [
          [
            [x, 40],
            [x + 1, 40],
            [x + 1, 41],
            [x, 41],
            [x, 40],
          ],
        ],
      },
    });
    const source = gateway.files.write("banks.geojson", {
      type: "FeatureCollection",
      features: [square("West", 0), square("East", 1)],
    });
    await gateway.addRegions("banks", { source });
    const table = gateway.files.write("cod.csv", "region,year,cod\nWest,2010,3\nEast,2010,4\nEast,2011,5\n");
    await gateway.add(table, { id: "cod", table: { regionSet: "banks" } });
    const points = [0.5, 1.5, 2.5].map((lon) => ({ lon, lat: 40.5, time: "2011-06-01" }));
    expect(await sample("cod/cod", points)).toMatchObject({
      values: [null, 5, null],
      status: ["NO_DATA", "OK", "OUTSIDE_DOMAIN"],
    });
  });
});

describe("in time", () => {
  test.each([
    ["ramp", "NEAREST", ["2009-12-31T23:59Z", "2010-01-31T23:59Z", "2010-02-01", "2012-01-01"], [null, 1, 101, null]],
    // January's centre is 15.5 days before February, and February's 14 days into it.
    ["ramp", "LINEAR", ["2010-01-02", "2010-02-01", "2010-02-15"], [1, 1 + (100 * 15.5) / 29.5, 101]],
    // Its stamps are at 0, 6, 12 and 24 hours.
    [
      "six-hourly",
      "NEAREST",
      ["2010-01-01T02:59Z", "2010-01-01T03:01Z", "2010-01-01T18:00Z", "2010-01-01T22:00Z"],
      [1, 101, null, 301],
    ],
    ["six-hourly", "LINEAR", ["2010-01-01T01:30Z", "2010-01-01T12:00Z", "2010-01-01T18:00Z"], [26, 201, null]],
    ["normals", "NEAREST", ["1850-03-31", "2024-02-29T12:00Z", "2023-12-31T23:00Z"], [201, 101, 1101]],
    ["normals", "LINEAR", ["2024-01-01"], [551]],
    // Its days are 29 and 30 February and 1 March.
    ["360-day", "NEAREST", ["2010-02-28", "2010-03-01T12:00Z"], [null, 201]],
    ["irregular", "NEAREST", ["2010-01-05T10:00Z", "2010-01-22", "2010-02-02"], [101, 201, null]],
  ])("%s, %s", async (id, inTime, times, values) => {
    expect((await sample(`${id}/temp`, at(...times), { inTime })).values).toEqual(close(values));
  });

  test("a gap is not outside the time", async () => {
    const { status } = await sample("six-hourly/temp", at("2010-01-01T18:00Z", "2010-01-03"));
    expect(status).toEqual(["NO_DATA", "OUTSIDE_TIME"]);
  });

  test("a lone stamp serves every time, with a warning", async () => {
    const points = [undefined, "2020-01-01"].map((time) => ({ lon: -178.5, lat: 40.5, time }));
    expect(await sample("holed/temp", points)).toMatchObject({
      values: [1, 1],
      codes: expect.arrayContaining(["TIME_IGNORED"]),
    });
  });

  test("an offset, and a window that weighs steps by their time in it", async () => {
    expect((await sample("ramp/temp", at("2010-02-01"), { offset: "-1d" })).values).toEqual([1]);
    const [points, window] = [at("2010-02-03", "2010-01-03", "2009-06-01"), { from: "-7d", to: "0d" }];
    expect(await sample("ramp/temp", points, { window })).toMatchObject({
      values: close([1 + 200 / 7, 1, null]),
      missingFractions: close([0, 5 / 7, 1]),
      status: ["OK", "OK", "OUTSIDE_TIME"],
    });
    const spread = await sample("ramp/temp", points, { window, statistic: "STD_DEV" });
    expect(spread.values).toEqual(close([(100 * Math.sqrt(10)) / 7, 0, null]));
  });

  test("directions meet by the shorter turn", async () => {
    await gateway.ask(
      `mutation { deriveVariable(input: { id: "gauge/heading", expression: "direction(u, v)" }) { id } }`,
    );
    const points = at("2010-01-01T00:00Z", "2010-01-01T00:30Z");
    expect((await sample("gauge/heading", points, { inTime: "LINEAR" })).values).toEqual(close([350, 10]));
  });
});

test.each([
  [[HERE], {}, "Point 1"],
  [[{ lon: 40, lat: 120, time: "2010" }], {}, "120"],
  [at("2010"), { statistic: "MAX" }, "needs a radius or a window"],
  [at("2010"), { window: { from: "0d", to: "-7d" } }, "-7d to 0d"],
  [at("2010"), { fill: { nearestWithinKm: 1, meanWithinKm: 1 } }, "not both"],
])("%j with %j is refused", (points, more, words) => refused(sample("ramp/temp", points, more), "BAD_INPUT", words));

test("sites get whole series, wide or long", async () => {
  const sites = [
    { name: "A", lon: 0.5, lat: 40.5 },
    { name: "B", ...HERE },
  ];
  const ask = async (time, shape) =>
    (await gateway.ask(SITES, { variables: ["ramp/temp"], sites, time, shape })).sampleSites.table;
  expect(await ask({ to: "2010-02" })).toEqual({
    columns: ["period", "year", "month", "A_temp", "B_temp"],
    rows: [
      ["2010-01", 2010, 1, null, 1],
      ["2010-02", 2010, 2, 100, 101],
    ],
  });
  expect((await ask({ to: "2010-02", step: "ALL" }, "LONG")).rows.map((row) => row.slice(5))).toEqual([
    [100, "OK", ...close([31 / 59])],
    [...close([1 + 2800 / 59]), "OK", 0],
  ]);
});

test("frames have regular steps, without their end", async () => {
  const frames = [
    { individual: "a", ...HERE, start: "2010-01-31", length: "2d", resolution: "1d" },
    { individual: "b", lon: 2.5, lat: 40.5, start: "2010-03-01", length: "1h", resolution: "1h" },
  ];
  expect((await gateway.ask(FRAMES, { variables: ["ramp/temp"], frames })).sampleFrames).toEqual({
    points: [
      { individual: "a", time: "2010-01-31T00:00:00Z" },
      { individual: "a", time: "2010-02-01T00:00:00Z" },
      { individual: "b", time: "2010-03-01T00:00:00Z" },
    ],
    columns: [{ values: [1, 101, 202] }],
  });
});

describe("reading", () => {
  test("each file is asked once, however the points are ordered", async () => {
    const sources = range(3).map((first) => archive.serve(`m${first}.nc`, rampDataset(monthDays(1, first), { first })));
    const { id } = await gateway.add(sources);
    archive.requests = [];
    const points = range(60).map((i) => ({ lon: (i % 4) + 0.5, lat: 40.5, time: `2010-0${1 + (i % 3)}-10` }));
    expect((await sample(`${id}/temp`, points)).values).toEqual(range(60).map((i) => 100 * (i % 3) + (i % 4)));
    expect(archive.valueRequests()).toHaveLength(3);
  });

  test("points far apart do not pull in the ocean between them", async () => {
    const wide = rampDataset(monthDays(2), { columns: 2000, rows: 1000 });
    [wide.lon.at, wide.lat.at] = [(i) => i / 16, (j) => j / 16];
    const { id } = await gateway.add(archive.serve("wide.nc", wide));
    archive.requests = [];
    const points = [
      [0, 0],
      [1999, 999],
      [0, 999],
    ].map(([i, j]) => ({ lon: i / 16, lat: j / 16, time: "2010-02-02" }));
    expect((await sample(`${id}/temp`, points)).values).toEqual([100, 12089, 10090]);
    // The step has 8 MB, and a row 8 kB.
    expect(archive.valueRequests().reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(10_000);
  });
});
