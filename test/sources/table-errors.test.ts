import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { readPointRows } from "../../src/sources/tables/point-rows.ts";
import { readRecords } from "../../src/sources/tables/records.ts";

const zip = (files: Record<string, string>): Buffer =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)]))));

test.each([
  ["date,sst\n01/02/2010,1\n03/04/2010,2\n", { reason: "AMBIGUOUS_FORMAT", line: 2 }],
  ['year,sst\n2010,7\n2011,"1,234"\n', { reason: "AMBIGUOUS_FORMAT", line: 3 }],
  ["only,words\nin,here\n", { reason: "NOT_A_TABLE" }],
  ["1,2,3,4\n5,6,7,8\n", { reason: "NOT_A_TABLE" }],
  ["year,sst\n2010,1\n2011,2\n2010,3\n", { reason: undefined, line: 4 }],
  ["year,sst,sst_missing_fraction\n2010,1,0\n2011,2,40\n", { reason: undefined, line: 3 }],
])("the error for %j carries its reason and line", async (text, details) => {
  await expect(readRecords(Buffer.from(text), {}, undefined)).rejects.toMatchObject(details);
});

test("an archive without a table says so in its reason", async () => {
  await expect(readRecords(zip({ "coast.shp": "" }), {}, undefined)).rejects.toMatchObject({
    reason: "NO_TABLE_IN_ARCHIVE",
  });
});

test("notes beside a table in an archive are passed over", async () => {
  const archive = zip({ "notes.txt": "Ask the author.\n", "sst.csv": "year,sst\n2010,4\n2011,5\n" });
  const { variables } = await readRecords(archive, {}, undefined);
  expect(variables[0].records.map(({ value }) => value)).toEqual([4, 5]);
});

test("a bad cell that reads like one of our messages spoils only its own row", async () => {
  const text = "lon,lat,date\n1,2,2010-01-15\n3,4,--date-order\n5,6,2010-01-17\n";
  const { faults } = await readPointRows(Buffer.from(text), {});
  expect([...faults.keys()]).toEqual([1]);
});
