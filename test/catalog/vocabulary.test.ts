import { beforeAll, expect, test } from "vitest";
import { fixture } from "../support/files.ts";
import { refused, useGateway } from "../support/gateway.ts";
import { useHome } from "../support/homes.ts";
import { tidegate } from "../support/processes.ts";

const gateway = useGateway();
const home = useHome();
const COLUMNS = [
  ...["SST (°C)", "Température (C)", "bottom_temp (K)", "sst_anomaly (°C)", "temp_qc", "sst_count", "temp (days)"],
  ...["PSAL (PSU)", "salt (tonnes)", "Chl-a (µg/L)", "chlor_a (mg m^-3)", "NO3 (umol kg-1)", "nitrate", "theta (degC)"],
];
const TABLE = `year,${COLUMNS}\n2010,${COLUMNS.map(() => 1)}\n`;

const found = async (term) =>
  (await gateway.ask(`{ variables(term: "${term}") { name } }`)).variables.map(({ name }) => name).sort();
const define = (input, token?) =>
  gateway.ask("mutation ($input: TermInput!) { defineTerm(input: $input) { term } }", { input }, token);
const remove = (term) => gateway.ask(`mutation { removeTerm(term: "${term}") }`);

beforeAll(() => gateway.add(gateway.files.write("survey.csv", TABLE)));

test.each([
  ["Temperature", ["SST", "Température", "bottom_temp"]],
  ["salinity", ["PSAL"]],
  ["chlorophyll", ["Chl-a", "chlor_a"]],
])("%s is found by name and units, without its anomalies, flags and counts", async (term, names) => {
  expect(await found(term)).toEqual(names);
});

test("an operator adds a term, and takes it back", async () => {
  await refused(found("nitrate"), "NOT_FOUND", "nitrate");
  await define({ term: "Nitrate", names: ["no3"], units: ["umol/kg"] });
  expect(await found("nitrate")).toEqual(["NO3", "nitrate"]);
  await remove("nitrate");
  await refused(found("nitrate"), "NOT_FOUND", "nitrate");
});

test("what is built in outlasts an addition", async () => {
  await define({ term: "temperature", names: ["theta"] });
  expect(await found("temperature")).toEqual(["SST", "Température", "bottom_temp", "theta"]);
  await remove("temperature");
  expect(await found("temperature")).toEqual(["SST", "Température", "bottom_temp"]);
  await refused(remove("temperature"), "NOT_FOUND", "of your own");
});

test("a term needs the token, one word, and something to be known by", async () => {
  await refused(define({ term: "x", names: ["x"] }, "wrong"), "FORBIDDEN");
  await refused(define({ term: "two words", names: ["x"] }), "BAD_INPUT", "one word");
  await refused(define({ term: "x" }), "BAD_INPUT", "names");
});

test("the command finds a variable by a standard name with a wildcard", async () => {
  const run = (...args) => tidegate([...args, "--home", home.path()]);
  await run("add", "ramp", fixture("ramp.nc"));
  const { code, stdout } = await run("vocabulary", "add", "warmth", "--standard-names", "sea_*_temperature");
  expect(code).toBe(0);
  expect(stdout).toContain("ramp/temp");
});
