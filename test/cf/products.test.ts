import { beforeAll, describe, expect, test } from "vitest";
import { createAccess } from "../../src/sources/access.ts";
import { graphql } from "../generated/index.js";
import { fixture } from "../support/files.ts";
import { refused, useGateway } from "../support/gateway.ts";
import { DERIVE } from "../support/models.ts";
import { near } from "../support/shapes.ts";

const gateway = useGateway();
const product = (name) => fixture(`products/${name}`);
const around = (lon, lat) => [lon - 0.01, lat - 0.01, lon + 0.01, lat + 0.01];
const ALL = [0, 0, 2, 2];

const MATCH = graphql(`
  query MatchProduct($file: Upload!, $variable: ID!, $depth: DepthSelector) {
    match(file: $file, variables: [$variable], depth: $depth) {
      values
      warnings { code }
    }
  }
`);

async function match(file, variable, depth?) {
  const { values, warnings } = (await gateway.ask(MATCH, { file, variable, depth })).match;
  return { values: values[0], codes: warnings.map(({ code }) => code) };
}

beforeAll(async () => {
  for (const id of ["ramp", "levels"]) await gateway.add(fixture(`${id}.nc`), { id });
  for (const id of ["ice", "schism", "delft"]) await gateway.add(product(`${id}.nc`), { id });
});

describe("models", () => {
  test.each(["mom-nominal", "mom-indices"])(
    "%s takes its positions from the static file, after a refresh too",
    async (name) => {
      const { id, problems } = await gateway.add(product(name));
      expect(problems).toEqual([]);
      expect((await gateway.fetch(`${id}/tos`, around(2, 2))).mean).toEqual([21]);
      await gateway.catalog().refreshDataset(id, { access: createAccess() });
      expect((await gateway.fetch(`${id}/tos`, around(2, 2))).mean).toEqual([21]);
    },
  );

  test("MOM's nominal axes alone are warned of", async () => {
    const result = await gateway.read(product("mom-nominal/monthly.nc"), "tos", around(2, 2));
    expect(result).toMatchObject({ mean: [22], codes: ["POSITIONS_NOMINAL"] });
  });

  test("NEMO's placeholders for land do not stretch the cells beside them", async () => {
    const { series } = await gateway.read(product("nemo.nc"), "tos", [
      { bbox: [0, 0, 99, 50] },
      { bbox: around(103, 42) },
    ]);
    expect(series).toMatchObject([{ mean: [null] }, { mean: [22], missingFraction: [0] }]);
  });

  test("SCHISM's dry nodes are missing, and its layers count from the sea floor", async () => {
    const at = async (name, depth?) => (await gateway.fetch(`schism/${name}`, ALL, undefined, { depth })).mean[0];
    expect([await at("elevation"), await at("temp"), await at("temp", { bottom: true })]).toEqual([1, 7, 5]);
  });

  test("levels above the datum come first, and have no depth", async () => {
    const at = (depth?) => gateway.fetch("delft/temp", ALL, undefined, { depth });
    expect([(await at()).mean, (await at({ layer: 2 })).mean]).toEqual([[14], [10]]);
    await refused(at({ at: 1 }), "BAD_INPUT", "layer");
  });

  test("a day that the calendar lacks stays in its month", async () => {
    const { id } = await gateway.add(product("360-day.nc"));
    expect((await match("lon,lat,date\n1,1,2020-01-31\n1,1,2020-03-31T12:00\n", `${id}/sst`)).values).toEqual([0, 2]);
  });

  test("the same levels in other units can be combined", async () => {
    const { id } = await gateway.add(product("centimetres.nc"));
    await gateway.ask(DERIVE, { input: { id: `${id}/gap`, expression: "a - b" } });
    expect((await gateway.fetch(`${id}/gap`, ALL)).mean).toEqual([2]);
  });
});

describe("satellites and reanalyses", () => {
  test("composites cover what their attributes say, though the year's last is short", async () => {
    const { id } = await gateway.add(product("composites"), { pattern: "chl_{yyyy}-{mm}-{dd}.nc" });
    const time = { from: "2019-12-25", to: "2020-01-10", step: "ALL" };
    expect(await gateway.fetch(`${id}/chl`, ALL, time)).toMatchObject({
      mean: near([(2 * 0 + 5 * 1 + 8 * 2 + 2 * 3) / 17]),
      missingFraction: [0],
      codes: [],
    });
    expect((await match("lon,lat,date\n1,1,2020-01-07\n", `${id}/chl`)).values).toEqual([2]);
  });

  test("one of them without a date is said to repeat", async () => {
    expect((await gateway.read(product("composites/chl_2020-01-01.nc"), "chl", ALL)).codes).toEqual(["TIME_IGNORED"]);
  });

  test("a flag for land is no share of ice, and one for open water is", async () => {
    const { series } = await gateway.fetch("ice/share", [{ bbox: [0, 0, 2, 1] }, { bbox: [0, 1, 2, 2] }]);
    expect(series).toMatchObject([{ mean: near([0.8]), missingFraction: near([0.5]) }, { mean: [0] }]);
  });

  test("an undeclared fill is warned of where a region or a point has nothing else", async () => {
    expect((await gateway.fetch("ice/sst", [0, 0, 2, 1])).codes).toEqual(["SUSPECTED_FILL"]);
    expect((await match("lon,lat\n0.5,0.5\n", "ice/sst")).codes).toEqual(["SUSPECTED_FILL"]);
  });

  test("WRF's files have no ending, times as text, and levels from the ground", async () => {
    expect(await gateway.read(product("wrf"), "T", around(2, 2))).toMatchObject({
      labels: ["2020-01-01T00:00:00Z", "2020-01-01T06:00:00Z"],
      mean: [21, 27],
    });
  });

  test("dates that are whole numbers are months", async () => {
    const result = await gateway.read(product("era5.nc"), "sst", ALL);
    expect(result).toMatchObject({ labels: ["2020-01", "2020-02", "2020-03"], mean: [0, 1, 2] });
  });
});

describe("surveys and buoys", () => {
  test("a station's date counts, though year and month stand beside it", async () => {
    const text = "Date,Year,Month,lat,lon,t\n2020-01-28,2020,1,1,1,28\n2020-02-20,2020,2,1,1,51\n";
    const time = { from: "2020-01-15", to: "2020-02-15", step: "ALL" };
    expect((await gateway.read(gateway.files.write("monthly.csv", text), "t", ALL, time)).mean).toEqual([28]);
    expect((await match(text, "sky/day_of_year")).values).toEqual([28, 51]);
  });

  test.each(["Sample_Depth", "pres", "minimumDepthInMeters"])(
    "%s is pointed out unless a depth is given",
    async (title) => {
      const text = `lon,lat,date,${title}\n1.5,40.5,2010-01-15,10\n`;
      expect((await match(text, "levels/temp")).codes).toContain("DEPTH_NOT_USED");
      expect((await match(text, "levels/temp", { at: 0 })).codes).not.toContain("DEPTH_NOT_USED");
      expect((await match(text, "ramp/temp")).codes).toEqual([]);
    },
  );

  test("a column of zones is applied, unless the time says UTC", async () => {
    const rows = ["AKST", "+02:00", "UTC", "America/Nome"].map((zone) => `1,1,2020-01-01,20:00,${zone}\n`).join("");
    const hours = (title) => match(`lon,lat,date,${title},timezone\n${rows}`, "sky/hour_of_day");
    expect(await hours("time")).toMatchObject({ values: [5, 18, 20, 20], codes: ["ZONE_UNKNOWN"] });
    expect(await hours("time (UTC)")).toMatchObject({ values: [20, 20, 20, 20], codes: [] });
  });

  test("a date may be in columns for GMT", async () => {
    const text = "lon,lat,EST_DAY,EST_TIME,GMT_YEAR,GMT_MONTH,GMT_DAY,GMT_TIME\n1,1,1,22:00,2020,1,2,03:00\n";
    expect((await match(text, "sky/hour_of_day")).values).toEqual([3]);
  });

  test("stray quotes do not join the rows of tab-separated text", async () => {
    const text = 'place\tlon\tlat\tdate\n"open\t1\t1\t2020-01-03\nnet 3"\t1\t1\t2020-01-05\n"again\t1\t1\t2020-01-07\n';
    expect((await match(text, "sky/day_of_year")).values).toEqual([3, 5, 7]);
  });

  test("directions in a table without positions are averaged on the circle, over periods and between steps", async () => {
    const { id } = await gateway.add(
      gateway.files.write("index.csv", "date,WDIR (degT)\n2020-01-01,350\n2020-01-02,30\n"),
    );
    expect((await gateway.fetch(`${id}/WDIR`, ALL, { step: "ALL" })).mean).toEqual(near([10]));
    const between = `{ sample(variables: ["${id}/WDIR"], points: [{ lon: 1, lat: 1, time: "2020-01-02" }], inTime: LINEAR) { columns { values } } }`;
    expect((await gateway.ask(between)).sample.columns[0].values).toEqual(near([10]));
  });

  test("a buoy's directions are averaged on the circle", async () => {
    const file = gateway.files.write("wind.csv", "date,lat,lon,WDIR (degT)\n2020-01-01,1,1,350\n2020-01-02,1,1,30\n");
    expect(await gateway.read(file, "WDIR", ALL, { step: "ALL" })).toMatchObject({
      mean: near([10]),
      min: [null],
      count: [2],
    });
  });
});
