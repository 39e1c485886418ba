import { beforeAll, expect, test } from "vitest";
import { fixture } from "../../support/files.ts";
import { refused, useGateway } from "../../support/gateway.ts";
import { boxArea, near } from "../../support/shapes.ts";

const gateway = useGateway();
const JANUARY = 'time: { to: "2010-01" }';

beforeAll(async () => {
  await gateway.add(fixture("formats/row.nc"), { id: "row" });
  await gateway.add(fixture("formats/days.nc"), { id: "days" });
});

/** row.nc has four equal cells. Its temp is 1, 2, 3, 4 in January, and 10, none, 30, 40 in February. */
async function series(variable, fields, more = "", box = [0, 0, 4, 1]) {
  const { fetch } = await gateway.ask(
    `{ fetch(variables: ["${variable}"], regions: [{ bbox: [${box}] }] ${more}) { series { ${fields} } } }`,
  );
  return fetch.series[0];
}

test("quantiles weigh by area and by time", async () => {
  const fields = "median least: quantile(p: 0) low: quantile(p: 0.3) most: quantile(p: 1)";
  expect(await series("row/temp", fields)).toEqual({ median: [2.5, 30], least: [1, 10], low: [2, 10], most: [4, 40] });
  expect(await series("row/temp", "median", JANUARY, [0, 0, 1.9, 1])).toEqual({ median: [1] });
  // January holds 124 / 208 = 0.596 of the weight, where an unweighted count would give it 4 / 7 = 0.571.
  expect(await series("row/temp", "quantile(p: 0.59)", "time: { step: ALL }")).toEqual({ quantile: [4] });
  await refused(series("row/temp", "quantile(p: 50)"), "BAD_INPUT", "0 to 1");
});

test("the share above a threshold is of what has a value, and strict", async () => {
  expect(await series("row/temp", "a: fractionAbove(threshold: 3) b: fractionAbove(threshold: 10)")).toEqual({
    a: near([0.25, 1]),
    b: near([0, 2 / 3]),
  });
});

test.each(["ice", "packed_ice"])("%s stored as the threshold is not above it", async (name) => {
  expect(await series(`row/${name}`, "a: fractionAbove(threshold: 0.15) b: fractionAbove(threshold: 0.35)")).toEqual({
    a: near([0.5]),
    b: near([0.25]),
  });
});

test("class shares have their labels, and measurements are no classes", async () => {
  expect((await series("row/cover", "classes { value label fraction }")).classes).toEqual([
    { value: 1, label: "open water", fraction: near([0.75, 0]) },
    { value: 2, label: "ice", fraction: near([0.25, 2 / 3]) },
    { value: 5, label: null, fraction: near([0, 1 / 3]) },
  ]);
  await refused(series("row/ice", "classes { value }"), "BAD_INPUT", "no map of classes");
});

test.each([
  ["mm", 1],
  ["kg m-2", 1],
  ["percent", 1],
  ["mm/month", 1],
  ["mm/day", 31],
  ["mm d⁻¹", 31],
  ["mm_per_day", 31],
  ["mm day^{-1}", 31],
  ["mm/week", 31 / 7],
  ["mm/3hr", 31 * 8],
  ["m yr-1", 31 / 365],
  ["kg m-2 s-1", 31 * 86400],
  ["kg m**-2 s**-1", 31 * 86400],
  ["kg/m^2/s", 31 * 86400],
  ["kg/(m2 s)", 31 * 86400],
])("January's total in %s is its mean × %d", async (units, factor) => {
  const { id } = await gateway.add(fixture("formats/row.nc"), { units });
  expect((await series(`${id}/temp`, "total", JANUARY)).total).toEqual(near([2.5 * factor]));
});

test("a total adds the steps, and the part of one that a period cuts", async () => {
  const { total } = await series("row/temp", "total", 'time: { to: "2010-02-07", step: ALL }');
  expect(total).toEqual(near([2.5 + 80 / 3 / 4]));
});

test("an anomaly is from the same period of the baseline years", async () => {
  // Each value is the day's number, from 1 January 2011.
  const anomaly = async (time, from, to) =>
    (await series("days/day", `anomaly(baselineFrom: ${from}, baselineTo: ${to})`, `time: { ${time} }`, [0, 0, 1, 1]))
      .anomaly;
  expect(await anomaly('from: "2012-01", to: "2012-03", step: MONTH', 2011, 2011)).toEqual(near([365, 365.5, 366]));
  expect(await anomaly('from: "2011-01", to: "2011-01", step: MONTH', 2011, 2012)).toEqual(near([-182.5]));
  expect(await anomaly('from: "2011-02-28", to: "2011-03-01"', 2012, 2012)).toEqual(near([-365, -366]));
  expect(await anomaly('from: "2012-02-28", to: "2012-03-01"', 2011, 2011)).toEqual(near([365, null, 366]));
});

test("maskBy narrows the region, and what it takes out is not missing", async () => {
  const shelf = 'maskBy: { variable: "row/depth", below: 200 }';
  expect(await series("row/temp", "mean missingFraction areaTotal median", shelf)).toEqual({
    mean: near([1.5, 10]),
    missingFraction: near([0, 0.5]),
    areaTotal: near([1.5, 10].map((mean) => mean * boxArea(0, 0, 2, 1))),
    median: [1.5, 10],
  });
});

test("weightBy multiplies each cell's weight", async () => {
  expect(await series("row/temp", "mean missingFraction median", 'weightBy: "row/biomass"')).toEqual({
    mean: near([1.25, 10]),
    missingFraction: near([0, 0.25]),
    median: [1, 10],
  });
});
