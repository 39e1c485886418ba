import { expect, test } from "vitest";
import { fixture } from "../support/files.ts";
import { refused, useGateway } from "../support/gateway.ts";

const gateway = useGateway();
const ANYWHERE = [100, 0, 101, 1];
const write = (text, name = "table.txt") => gateway.files.write(name, text);
const read = (text, name, table = {}, time = {}) => gateway.read(write(text), name, ANYWHERE, time, { table });
const YEAR = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];

test("tables one below another are listed, and one is chosen by its number", async () => {
  const table = (title, row) => `SEA LEVEL PRESS\n   ${title}\n\nYEAR   JAN   FEB   MAR\n1951${row}\n`;
  const text = table("ANOMALY", "   2.5   1.5  -0.2") + table("STANDARDIZED", "   1.5   0.9  -0.1");
  await refused(read(text, "value"), "BAD_INPUT", "2 tables", "ANOMALY", "STANDARDIZED", "--sheet");
  expect((await read(text, "value", { sheet: "1" })).mean).toEqual([2.5, 1.5, -0.2]);
  expect((await read(text, "value", { sheet: "2" })).mean).toEqual([1.5, 0.9, -0.1]);
});

test("a short first table is not taken for a title", () =>
  refused(read("year,a\n2010,1\n\nyear,b\n2011,2\n2012,3\n", "b"), "BAD_INPUT", "2 tables"));

test("files joined end to end are one table", async () => {
  expect((await read("year,a\n2010,1\nyear,a\n2011,2\n", "a")).mean).toEqual([1, 2]);
});

test("a workbook with two tables asks for the sheet", async () => {
  const source = fixture("vectors/two-sheets.xlsx");
  await refused(gateway.add(source), "BAD_INPUT", "Raw, Adjusted", "--sheet");
  expect((await gateway.read(source, "x", ANYWHERE, {}, { table: { sheet: "Adjusted" } })).mean).toEqual([2]);
});

test("columns that share a title stay apart", async () => {
  const text = "YR MON NINO3 ANOM NINO4 ANOM\n1950 1 23.5 -2.1 26.9 -1.4\n";
  expect((await read(text, "ANOM")).mean).toEqual([-2.1]);
  expect(await read(text, "ANOM_2")).toMatchObject({ mean: [-1.4], codes: ["COLUMN_RENAMED"] });
});

test("a PSL series has its own mark for missing, and notes with numbers", async () => {
  const text = ` 1950 1950\n1950 ${YEAR.slice(0, 11).join(" ")} -9.90\n  -9.9\n An index\n 1981 2010 base\n`;
  expect(await read(text, "value")).toMatchObject({ mean: [...YEAR.slice(0, 11), null], codes: [] });
});

test.each([" ", ","])("years under a blank corner, set apart by %j", async (separator) => {
  const text = ` Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec\n1950 ${YEAR.join(" ")}\n`;
  expect((await read(text.replaceAll(" ", separator), "value")).mean).toEqual(YEAR);
});

test("NDBC's nines are missing only in the width of their column", async () => {
  const text =
    "YY MM DD hh WD WSPD BAR\n98 01 01 00 999 99.0 9999.0\n98 01 01 01 99 25.0 999.9\n98 01 01 02 5 5 1001\n";
  const { id } = await gateway.add(write(text));
  const { series, labels } = await gateway.fetch([`${id}/WD`, `${id}/WSPD`, `${id}/BAR`], ANYWHERE);
  expect(labels[0]).toBe("1998-01-01T00:00:00Z");
  expect(series.map(({ mean }) => mean)).toEqual([
    [null, 99, 5],
    [null, 25, 5],
    [null, 999.9, 1001],
  ]);
});

test.each(["-32768", "1e20", "9.96921e36", "-1e34"])("the fill %s of an exported array is missing", async (fill) => {
  expect(await read(`year,x\n2010,1\n2011,${fill}\n`, "x")).toMatchObject({ mean: [1, null], codes: ["FILL_ASSUMED"] });
});

test("files that disagree on a time are pointed out", async () => {
  const files = [write("year,x\n2010,1\n2011,2\n", "a.csv"), write("year,x\n2011,7\n", "b.csv")];
  expect(await gateway.read(files, "x", ANYWHERE)).toMatchObject({ mean: [1, 7], codes: ["ROWS_REPLACED"] });
});

test("a column of ranges is not one of dates", async () => {
  expect((await read("year,band,x\n2010,10-20,1\n", "x")).labels).toEqual(["2010"]);
});
