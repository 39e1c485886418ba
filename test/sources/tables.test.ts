import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { beforeAll, describe, expect, test } from "vitest";
import { refused, useGateway } from "../support/gateway.ts";
import { boxArea, boxes, near, weightedMean } from "../support/shapes.ts";

const gateway = useGateway();
const ANYWHERE = [100, 0, 101, 1];
const read = (text, name, where, time?, table = {}) =>
  gateway.read(gateway.files.write("table.csv", text), name, where, time, { table });
const keyed = (text, where, time?) => read(text, "sst", where, time, { regionSet: "areas" });
const named = (...names) => ({ set: "areas", names });

beforeAll(() =>
  gateway.addRegions("areas", { geojson: boxes(["West", 0, 0, 1, 1], ["Île", 1, 0, 4, 1], ["East", 4, 0, 6, 1]) }),
);

describe("keyed by region", () => {
  const PACEA = `Year,Month,Poly_ID,Mean_SST,Fraction_NA_SST,Poly_Name
2010,1,1,10,0.1,West
2010,1,2,20,0.5,Île
2010,1,3,NA,-0.2,East
2010,3,1,12,0,West
`;
  const pacea = (where, time = { to: "2010-01" }) => read(PACEA, "Mean_SST", where, time, { regionSet: "areas" });

  test("a region gets its stored value and fraction, and an absent row is missing", async () => {
    expect(await pacea(named("West"), {})).toMatchObject({
      labels: ["2010-01", "2010-02", "2010-03"],
      mean: [10, null, 12],
      missingFraction: [0.1, 1, 0],
    });
  });

  test("a union weighs members by area, and one without a value is all missing", async () => {
    expect(await pacea(named("West+Île+East"))).toMatchObject({
      mean: near([(10 + 3 * 20) / 4]),
      missingFraction: near([(0.1 + 3 * 0.5 + 2) / 6]),
      min: [10],
      max: [20],
      codes: ["FRACTION_OUT_OF_RANGE"],
    });
  });

  test("another polygon takes the members by overlap", async () => {
    expect(await pacea([-1, 0, 2, 1])).toMatchObject({
      mean: near([15]),
      missingFraction: near([(1 + 0.1 + 0.5) / 3]),
      coverage: near(2 / 3),
    });
  });

  test("months merge into a year by their length", async () => {
    expect(await pacea(named("West"), { step: "YEAR" })).toMatchObject({
      mean: near([11]),
      missingFraction: near([1 - (31 * 0.9 + 31) / 365]),
    });
  });

  test("annual and fixed tables repeat over finer periods", async () => {
    const time = { from: "2010-12", to: "2011-01", step: "MONTH" };
    expect((await keyed("year,area,sst\n2010,West,1\n2011,West,2\n", named("West"), time)).mean).toEqual([1, 2]);
    expect((await keyed("area,sst\nWest,7\n", named("West"), time)).mean).toEqual([7, 7]);
    expect((await keyed("area,sst\nWest,7\n", named("West"))).labels).toEqual(["all"]);
  });

  const CLEAN = "Year,Month,Area,sst\n2010,1,Île,1234.5\n2010,2,Île,-0.25\n2010,3,Île,NA\n";
  test.each([
    ["with a byte-order mark and CR LF", `\uFEFF${CLEAN.replaceAll("\n", "\r\n")}`],
    ["in UTF-16 with tabs", iconv.encode(CLEAN.replaceAll(",", "\t"), "utf-16le", { addBOM: true })],
    ["in Windows-1252", iconv.encode(CLEAN, "windows-1252")],
    ["gzipped", gzipSync(CLEAN)],
    [
      "with semicolons and decimal commas",
      "Année;Mois;Area;sst\n2010;janvier;Île;1.234,5\n2010;févr.;Île;-0,25\n2010;mars;Île;\n",
    ],
    ["with Excel's sep line", `sep=|\n${CLEAN.replaceAll(",", "|")}`],
    [
      "with a title, units, spare columns and a footer",
      "Sea survey,,,,,\nExported,2024-01-05,,,,\n\nYEAR,MONTH,AREA,sst,,\n,,,degC,,\n2010,1,ÎLE,1234.5,,\n\n2010,2,île,−0.25,,\n2010,3,Île,#N/A,,\nSource: us,,,,,\n",
    ],
    ["with dates", 'date,area,sst\n15/01/2010,Île,"1,234.5"\n15/02/2010,Île,-0.25\n15/03/2010,Île,-\n'],
    ["with named months", "when,area,sst\nJan 2010,Île,1234.5\nFebruary 2010,Île,-.25\n2010-Mar,Île,n/a\n"],
    [
      "as R writes it",
      '"","Year","Month","Area","sst"\n"1",2010,1,"Île",1234.5\n"2",2010,2,"Île",-0.25\n"3",2010,3,"Île",NA\n',
    ],
    [
      "in fixed columns",
      "Year Month  sst     Area\n2010     1  1234.5  Île\n2010     2   -0.25  Île\n2010     3          Île\n",
    ],
  ])("a table saved %s reads as a clean one", async (_, text) => {
    expect(await keyed(text, named("Île"))).toMatchObject({
      labels: ["2010-01", "2010-02", "2010-03"],
      mean: [1234.5, -0.25, null],
      warnings: [],
    });
  });

  test.each([
    ["2010,1,West,1\n2010,2,West,1\n2010,1,West,2", "BAD_INPUT", ["line 4", "line 2", "West"]],
    ["2010,13,West,1", "BAD_INPUT", ["line 2", '"13" is not a month']],
    ["2010,1,West,1\n2010,1,Wset,1", "NOT_FOUND", ["line 3", '"Wset"', '"West"']],
    ["2010,1,West,1\n2010,2,West,warm", "BAD_INPUT", ["line 3", '"sst"', '"warm"']],
    ["2010,1,West,1\n2010,2,West,1,5", "BAD_INPUT", ["line 3", "5 cells"]],
    ['2010,1,West,"1,234"', "BAD_INPUT", ["decimalMark"]],
  ])("the rows %j are refused", (rows, code, words) =>
    refused(keyed(`year,month,area,sst\n${rows}\n`, named("West")), code, "table.csv", ...words),
  );

  test("rows of several regions are not taken for an index", () =>
    refused(read(CLEAN.replace("2010,2,Île", "2010,1,West"), "sst", ANYWHERE), "BAD_INPUT", "regionSet"));

  test("an unknown column gets the nearest", () =>
    refused(
      read(CLEAN, "x", ANYWHERE, {}, { regionSet: "areas", variables: [{ name: "x", column: "sts" }] }),
      "BAD_INPUT",
      '"sts"',
      '"sst"',
    ));
});

describe("indices", () => {
  test("an index repeats over regions, and identifiers are no variables", async () => {
    const { id, variables, bbox } = await gateway.add(
      gateway.files.write("oni.csv", "Year,Month,oni (°C),Poly_ID\n2010,1,1.5,-1\n2010,2,1.2,-1\n"),
    );
    expect({ variables, bbox }).toMatchObject({ variables: [{ name: "oni", units: "°C" }], bbox: null });
    const mean = weightedMean([
      [31, 1.5],
      [28, 1.2],
    ]);
    expect(
      (await gateway.fetch(`${id}/oni`, [{ bbox: ANYWHERE }, named("West")], { step: "ALL" })).series,
    ).toMatchObject([
      { mean: near([mean]), missingFraction: [0], areaTotal: near([mean * boxArea(...ANYWHERE)]) },
      { mean: near([mean]) },
    ]);
  });

  test("a three-month label is its middle month", async () => {
    expect(await read(" SEAS  YR   ANOM\n  NDJ 1997   2.39\n  DJF 1998   2.24\n", "ANOM", ANYWHERE)).toMatchObject({
      labels: ["1997-12", "1998-01"],
      mean: [2.39, 2.24],
    });
  });

  test("a column per month, with a fill that nobody declared", async () => {
    const result = await read(
      "An index:\nYear   Jan   Feb   Mar\n2010   0.5  -1.5   2.0\n2011   1.0-999.9-999.9\n",
      "value",
      ANYWHERE,
      { months: [1, 2] },
    );
    expect(result).toMatchObject({ mean: [0.5, -1.5, 1, null], codes: ["FILL_ASSUMED"] });
  });

  test.each([
    ["decimal years", "time,x\n2010.5,1\n2011.5,2\n", ["2010", "2011"]],
    ["decimal months", "year,x\n2010,1\n2010.083,2\n2010.167,3\n", ["2010-01", "2010-02", "2010-03"]],
    ["year.month", "date,x\n2010.09,1\n2010.1,2\n", ["2010-09", "2010-10"]],
    ["a day called date", "year,month,date,x\n2010,1,15,1\n2010,1,16,2\n", ["2010-01-15", "2010-01-16"]],
    ["a last row without a value", "date,x\n2010-01-01,1\n2010-02-01,\n", ["2010-01", "2010-02"]],
    ["seasons beside months", "Year,Jan,Feb,Mar,J-D,DJF\n2010,1,2,3,***,9\n", ["2010-01", "2010-02", "2010-03"]],
  ])("%s", async (_, text, labels) => {
    expect((await read(text, "x", ANYWHERE, {}, { variables: [{ name: "x" }] })).labels).toEqual(labels);
  });

  test("numbered seasons are not months", () =>
    refused(read("year,season,x\n2010,1,5\n", "x", ANYWHERE), "BAD_INPUT", "DJF"));

  test("a fill that could be a value is counted, with a warning", async () => {
    expect(await read("year,x\n2010,20\n2011,21\n2012,99.99\n", "x", ANYWHERE)).toMatchObject({
      mean: [20, 21, 99.99],
      codes: ["SUSPECTED_FILL"],
    });
  });

  test("day-month order that the dates cannot settle is asked for", async () => {
    const text = "date,x\n01/02/2010,1\n01/03/2010,2\n";
    await refused(read(text, "x", ANYWHERE), "BAD_INPUT", "01/02/2010", "dateOrder");
    expect((await read(text, "x", ANYWHERE, {}, { dateOrder: "DMY" })).labels).toEqual(["2010-02", "2010-03"]);
    expect((await read(text, "x", ANYWHERE, {}, { dateOrder: "MDY" })).labels).toEqual(["2010-01-02", "2010-01-03"]);
  });
});
