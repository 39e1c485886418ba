import { readFileSync } from "node:fs";
import { beforeAll, expect, test, vi } from "vitest";
import { range } from "../../../src/arrays.ts";
import { FileReader } from "../../../src/engine/datasets/file-reader.ts";
import { graphql } from "../../generated/index.js";
import { fixture } from "../../support/files.ts";
import { refused, useGateway } from "../../support/gateway.ts";
import { boxArea, boxes, near, weightedMean } from "../../support/shapes.ts";

const gateway = useGateway();
const JANUARY = { from: "2010-01", to: "2010-01" };

beforeAll(async () => {
  await gateway.add(fixture("ramp.nc"), { id: "ramp" });
  await gateway.add(fixture("turned.nc"), { id: "turned" });
});

test("every statistic of two months, from GEOS's overlaps", async () => {
  const { geometry, cells, areaKm2 } = JSON.parse(readFileSync(fixture("star.json"), "utf8"));
  // The first cell has no value in January.
  const pairs = [31, 28]
    .flatMap((days, step) =>
      cells.map((area, cell) => [(area * days) / 59, 100 * step + 10 * Math.floor(cell / 4) + (cell % 4)]),
    )
    .slice(1)
    .filter(([weight]) => weight > 0);
  const weight = pairs.reduce((sum, [w]) => sum + w, 0);
  const mean = weightedMean(pairs);
  const variance = weightedMean(pairs.map(([w, x]) => [w, (x - mean) ** 2]));
  expect(await gateway.fetch("ramp/temp", { geometry }, { to: "2010-02", step: "ALL" })).toMatchObject({
    mean: near([mean], 7),
    missingFraction: near([1 - weight / areaKm2], 7),
    variance: near([variance], 7),
    stdDev: near([Math.sqrt(variance)], 7),
    min: [1],
    max: [123],
    areaTotal: near([mean * areaKm2], 7),
    weightedSum: near([mean * weight], 7),
    count: [pairs.length],
    cellCount: cells.filter(Boolean).length,
    coverage: near(cells.reduce((a, b) => a + b) / areaKm2, 7),
  });
});

test("by cell centre, each cell inside counts once", async () => {
  const byCentre = (box) => gateway.fetch("ramp/temp", box, JANUARY, { weighting: "CELL_CENTER" });
  expect(await byCentre([0.4, 40.4, 2.4, 41.6])).toMatchObject({
    mean: near([22 / 3]),
    weightedSum: near([22]),
    missingFraction: near([0.25]),
    cellCount: 4,
  });
  expect(await byCentre([0.1, 40.1, 0.2, 40.2])).toMatchObject({
    mean: [null],
    missingFraction: [1],
    codes: ["NO_CELL_CENTER"],
  });
});

test("maxMissingFraction blanks the statistics, but not the fraction", async () => {
  const withMost = (maxMissingFraction) =>
    gateway.fetch("ramp/temp", [0, 40, 2, 41], { to: "2010-02" }, { maxMissingFraction });
  expect(await withMost(0)).toMatchObject({
    mean: near([null, 100.5]),
    max: [null, 101],
    missingFraction: near([0.5, 0]),
  });
  expect((await withMost(0.5)).mean).toEqual(near([1, 100.5]));
  await refused(withMost(50), "BAD_INPUT", "0 to 1");
});

test("a region beyond the grid is all missing, with a hint", async () => {
  expect(await gateway.fetch("ramp/temp", [40, 0, 43, 4], JANUARY)).toMatchObject({
    mean: [null],
    missingFraction: [1],
    coverage: 0,
    count: [0],
    codes: ["OUTSIDE_DOMAIN"],
  });
});

test("the result as wide and long tables", async () => {
  const query = graphql(`
    query Tables($label: String) {
      fetch(variables: ["ramp/temp", "turned/temp"], regions: [{ bbox: [0, 40, 1, 41], label: $label }], time: { to: "2010-02" }) {
        wide: table { columns rows }
        long: table(shape: LONG, statistics: [MAX, COUNT]) { csv }
      }
    }
  `);
  const { wide, long } = (await gateway.ask(query, { label: '=1+1, "x"' })).fetch;
  expect(wide).toEqual({
    columns:
      "region period year month ramp_temp_mean ramp_temp_missing_fraction turned_temp_mean turned_temp_missing_fraction".split(
        " ",
      ),
    rows: [
      ['=1+1, "x"', "2010-01", 2010, 1, null, 1, null, 1],
      ['=1+1, "x"', "2010-02", 2010, 2, near(100), 0, near(100), 0],
    ],
  });
  const name = `"'=1+1, ""x"""`;
  expect(long.csv.split("\n")).toEqual([
    "region,period,year,month,variable,units,max,count",
    `${name},2010-01,2010,1,ramp_temp,°C,,0`,
    `${name},2010-01,2010,1,turned_temp,,,0`,
    `${name},2010-02,2010,2,ramp_temp,°C,100,1`,
    `${name},2010-02,2010,2,turned_temp,,100,1`,
    "",
  ]);
});

test("Region.series over a hundred regions is one read", async () => {
  await gateway.addRegions("strips", {
    geojson: boxes(...range(100).map((i) => [`s${i}`, i / 25, 41, (i + 1) / 25, 42])),
  });
  const read = vi.spyOn(FileReader.prototype, "read");
  const query = graphql(`
    query Strips { regionSet(id: "strips") { regions { areaKm2 series(variable: "ramp/temp", time: { to: "2010-01" }) { ...Spread } } } }
    fragment Spread on Series { mean max }
  `);
  const { regions } = (await gateway.ask(query)).regionSet;
  expect(read).toHaveBeenCalledTimes(1);
  expect(regions).toEqual(
    range(100).map((i) => ({
      areaKm2: near(boxArea(0, 41, 0.04, 42)),
      series: { mean: near([10 + Math.floor(i / 25)]), max: [10 + Math.floor(i / 25)] },
    })),
  );
});
