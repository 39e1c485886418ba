import { afterAll, beforeAll, expect, test } from "vitest";
import { addJob } from "../../src/catalog/jobs.ts";
import { runWorker } from "../../src/jobs/worker.ts";
import { createAccess } from "../../src/sources/access.ts";
import { fixture } from "../support/files.ts";
import { useGateway } from "../support/gateway.ts";
import { ended, resultOf } from "../support/jobs.ts";
import { near, polygon, rectangle } from "../support/shapes.ts";

// These requests have the shapes in which format 1 stored them. In the cell asked for, the ramp is 100 × step + 1.
const gateway = useGateway();
const stop = new AbortController();
let working: Promise<void>;
const CELL = { geometry: polygon(rectangle(1, 40, 2, 41)), label: "cell" };

beforeAll(async () => {
  await gateway.add(fixture("ramp.nc"), { id: "ramp" });
  await gateway.add(gateway.files.write("casts.csv", "lon,lat,date,temp\n1.5,40.5,2010-02-15,100\n"), { id: "casts" });
  working = runWorker(gateway.catalog(), { ...createAccess(), signal: stop.signal }, 1);
});
afterAll(async () => {
  stop.abort();
  await working;
});

const queue = async (kind, args, format = "CSV") =>
  (await addJob(gateway.catalog(), { kind, format: format ?? undefined, request: { kind, args } })).id;

async function firstRow(kind, args) {
  const [header, row] = (await resultOf(gateway, await queue(kind, args))).split("\n").map((line) => line.split(","));
  return Object.fromEntries(header.map((name, i) => [name, row[i] && Number.isFinite(+row[i]) ? +row[i] : row[i]]));
}

test("a fetch from the command line keeps its statistics, in their order", async () => {
  const measures = [
    { kind: "quantile", p: 0.5 },
    { kind: "statistic", statistic: "stdDev" },
    { kind: "above", threshold: 1000 },
    { kind: "total" },
    { kind: "anomaly", from: 2010, to: 2011 },
    { kind: "filling", name: "was_filled" },
  ];
  const time = { from: "2011-01", to: "2011-01", step: undefined };
  const args = { variables: ["ramp/temp"], regions: [CELL], time, measures, totals: [], predictors: [], format: "CSV" };
  expect(Object.entries(await firstRow("fetch", args)).slice(4)).toEqual([
    ["temp_median", 1201],
    ["temp_std_dev", near(0)],
    ["temp_fraction_above_1000", 1],
    ["temp_total", near(1201)],
    ["temp_anomaly", near(600)],
    ["temp_was_filled", 0],
  ]);
});

test("a fetch from the API keeps its statistics", async () => {
  const args = { variables: ["ramp/temp"], regions: [CELL], statistics: ["cellCount"], quantiles: [1] };
  expect(await firstRow("fetch", args)).toMatchObject({ temp_cell_count: 1, temp_quantile_1: 1 });
});

test("a comparison runs although it holds options that it never used", async () => {
  const args = { variable: "ramp/temp", stations: "casts/temp", column: "temp", layout: { sheet: undefined } };
  expect(await firstRow("compare", args)).toMatchObject({ count: 1, bias: near(1) });
});

test("a match, a subset and an index run", async () => {
  const file = { name: "tows.csv", bytes: Buffer.from("lon,lat,date\n1.5,40.5,2010-03-15\n") };
  expect(await firstRow("match", { variables: ["ramp/temp"], file, fill: {}, layout: {} })).toMatchObject({
    temp: 201,
  });
  const subset = await queue("subset", { variable: "ramp/temp", region: CELL, format: "NETCDF" }, "NETCDF");
  const index = await queue("index", { variables: ["ramp/temp"], regions: [CELL], format: "CSV", totals: [] }, null);
  expect(await ended(gateway, subset)).toMatchObject({ state: "DONE", resultUrl: expect.stringMatching(/\.nc$/) });
  expect(await ended(gateway, index)).toMatchObject({ state: "DONE", resultUrl: null });
});
