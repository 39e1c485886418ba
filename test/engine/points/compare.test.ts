import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { graphql } from "../../generated/index.js";
import { fixture } from "../../support/files.ts";
import { refused, useGateway } from "../../support/gateway.ts";
import { codesOf, EXPECTED, upload } from "../../support/points.ts";
import { tidegate } from "../../support/processes.ts";

const gateway = useGateway();

const INLINE = graphql(`
  query CompareInline($variable: ID!, $observations: [ObservationInput!]!, $units: String, $removeTide: Boolean) {
    compare(variable: $variable, observations: $observations, units: $units, removeTide: $removeTide) {
      count bias mae mse rmse correlation indexOfAgreement skillScore modelMean modelStdDev observedMean observedStdDev
      stations { name status count bias }
      warnings { code }
    }
  }
`);
const STATIONS = graphql(`
  query CompareStations($variable: ID!, $stations: ID!) {
    compareStations(variable: $variable, stations: $stations) { count bias stations { name } }
  }
`);
const FILE = graphql(`
  query CompareFile($file: Upload!, $positions: Upload, $position: [Float!], $column: String) {
    compareFile(variable: "ramp/temp", file: $file, positions: $positions, position: $position, column: $column) {
      count bias
      stations { name count bias }
      warnings { code }
    }
  }
`);

const compare = async (variable, observations, more = {}) =>
  (await gateway.ask(INLINE, { variable, observations, ...more })).compare;
const closeTo = (scores) =>
  Object.fromEntries(Object.entries(scores).map(([name, value]) => [name, expect.closeTo(value, 9)]));
/** The ramp is 100 * step + 1 here. */
const HERE = { lon: 1.5, lat: 40.5 };
const { observed, scores, withoutTide } = EXPECTED.gauge;
const LEVELS = observed.map((value, hour) => ({
  ...HERE,
  value,
  time: new Date(Date.UTC(2010, 0, 1, hour)).toISOString(),
}));

beforeAll(async () => {
  for (const id of ["ramp", "levels"]) await gateway.add(fixture(`${id}.nc`), { id });
  await gateway.add(fixture("points/gauge.nc"), { id: "gauge" });
});

test("the scores are those of pandas, with the tide and without", async () => {
  expect(await compare("gauge/level", LEVELS)).toMatchObject(closeTo(scores));
  expect(await compare("gauge/level", LEVELS.toReversed(), { removeTide: true })).toMatchObject(closeTo(withoutTide));
});

test("the tide is not removed across a gap", async () => {
  const result = await compare("gauge/level", LEVELS.toSpliced(58, 4), { removeTide: true });
  expect([result.count, result.rmse, codesOf(result)]).toEqual([0, null, ["NO_PAIRS"]]);
});

test("stations outside the domain or the time are listed, not scored", async () => {
  const result = await compare("ramp/temp", [
    { station: "in", ...HERE, time: "2010-02-03", value: 100 },
    { station: "in", ...HERE, time: "2010-02-04" },
    { station: "far", lon: 50, lat: 0, time: "2010-02-03", value: 5 },
    { station: "late", ...HERE, time: "2030-02-03", value: 5 },
    { station: "land", lon: 0.5, lat: 40.5, time: "2010-01-03", value: 5 },
  ]);
  expect(result).toMatchObject({ count: 1, bias: 1, correlation: null, skillScore: null });
  expect(result.stations.map(({ status }) => status)).toEqual(["OK", "OUTSIDE_DOMAIN", "OUTSIDE_TIME", "NO_DATA"]);
});

test.each([
  ["K", 274.15, 0, ["UNITS_CONVERTED"]],
  ["degF", 33.8, 0, ["UNITS_CONVERTED"]],
  ["celsius", 1, 0, []],
  ["psu", 3, -2, ["UNITS_DIFFER"]],
])("observations in %s", async (units, value, bias, codes) => {
  const result = await compare("ramp/temp", [{ ...HERE, time: "2010-01-03", value }], { units });
  expect([result.bias, codesOf(result)]).toEqual([expect.closeTo(bias, 9), codes]);
});

test.each([1, -1])("a cast in the catalog is compared at its depths, of sign %d", async (sign) => {
  const file = gateway.files.write(
    `cast${sign}.csv`,
    `lon,lat,depth,temp\n1.5,40.5,${10 * sign},100\n1.5,40.5,${55 * sign},50\n`,
  );
  const { id } = await gateway.add(file);
  expect((await gateway.ask(STATIONS, { variable: "levels/temp", stations: `${id}/temp` })).compareStations).toEqual({
    count: 2,
    bias: 1,
    stations: [{ name: "40.5N 1.5E" }],
  });
});

test("positions join by key and nearest time", async () => {
  const positions =
    "tag,time,lon,lat\nA,2010-02-01T00:00Z,1.5,40.5\nA,2010-02-01T01:00Z,2.5,40.5\nB,2010-02-01T00:40Z,3.5,40.5\n";
  const file = "tag,time,temp\nA,2010-02-01T00:40Z,100\nB,2010-02-01T00:00Z,100\nA,2010-02-01T02:01Z,100\n";
  const { compareFile } = await gateway.ask(FILE, { file, positions });
  expect(compareFile.stations).toEqual([
    { name: "A", count: 1, bias: 2 },
    { name: "B", count: 1, bias: 3 },
  ]);
  expect(codesOf(compareFile)).toEqual(["ROWS_LEFT_OUT"]);
});

test("a file's name may be its key", async () => {
  const { compareFile } = await upload(
    gateway.url(),
    FILE,
    {},
    {
      file: ["M01_1m.csv", "Time[GMT],temperature[K](1m)\n2010-02-01T00:00:00Z,373.15\n"],
      positions: ["where.csv", "id,lat,lon\nI01,40.5,1.5\nM01,41.5,1.5\n"],
    },
  );
  expect(compareFile.stations).toEqual([{ name: "M01", count: 1, bias: expect.closeTo(11, 9) }]);
});

test("a table may have a column for each month", async () => {
  const file = "YEAR,JAN,FEB,MAR\n2010,0.5,-999.99,200.5\n2011,,,\n";
  const { compareFile } = await gateway.ask(FILE, { file, position: [1.5, 40.5] });
  expect([compareFile.count, compareFile.bias, codesOf(compareFile)]).toEqual([2, 0.5, ["FILL_ASSUMED"]]);
});

test("the column is not guessed among several", async () => {
  const file = "lon,lat,date,a,b\n1.5,40.5,2010-01-03,1,3\n";
  await refused(gateway.ask(FILE, { file }), "BAD_INPUT", "--column");
  expect((await gateway.ask(FILE, { file, column: "b" })).compareFile.bias).toBe(-2);
});

test("the command prints scores, and saves pairs and a page", async () => {
  const file = gateway.files.write(
    "buoy.csv",
    "station,lon,lat,date,temp\n<A>,1.5,40.5,2010-01-03,0\n<A>,1.5,40.5,2010-02-03,98\n",
  );
  const [pairs, page] = ["pairs.csv", "page.html"].map((name) => gateway.files.path(name));
  const { rows } = await tidegate(["compare", `${fixture("ramp.nc")}#temp`, file, "--pairs", pairs, "--page", page]);
  expect(rows[1].slice(0, 8)).toEqual(["<A>", "1.5", "40.5", "OK", "2", "2", "2", "5"]);
  expect(readFileSync(pairs, "utf8")).toContain("<A>,1.5,40.5,2010-02-03T00:00:00Z,,98,101,OK");
  const html = readFileSync(page, "utf8");
  expect(html.match(/<svg/g)).toHaveLength(3);
  expect(html).not.toMatch(/<A>|NaN/);
});
