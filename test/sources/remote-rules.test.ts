import { expect, test } from "vitest";
import { range } from "../../src/arrays.ts";
import { monthDays, useArchive } from "../support/archive-server.ts";
import { rampDataset } from "../support/dap-dataset.ts";
import { refused, useGateway } from "../support/gateway.ts";

const archive = useArchive();
const gateway = useGateway(() => ({ hosts: [archive.host] }));
const CELL = [1, 40, 2, 41];
const catalogOf = (folder) => `${archive.url}/thredds/catalog/${folder}/catalog.xml`;

function addWithNested(status) {
  for (const month of range(2)) archive.serve(`top/m${month}/t.nc`, rampDataset(monthDays(1, month)));
  archive.intercept = ({ path }) =>
    path.endsWith("m1/catalog.xml") ? { status, headers: { "retry-after": "0" }, body: "No" } : undefined;
  return gateway.add(catalogOf("top"));
}

test.each([404, 410])("a nested catalog that answers %d is a dead link", async (status) => {
  expect(await addWithNested(status)).toMatchObject({ fileCount: 1, problems: [{ code: "CATALOG_LEFT_OUT" }] });
});

test.each([200, 400, 401, 403, 500, 503])("one that answers %d with no catalog fails the add", async (status) => {
  await expect(addWithNested(status)).rejects.toThrow(/m1\/catalog.xml/);
});

test("a predicted file with fewer steps than its name suggests warns", async () => {
  const starts = monthDays(10).map((day) => day - 14);
  for (const month of range(9)) {
    const length = month === 2 ? 20 : starts[month + 1] - starts[month];
    archive.serve(`short/2010_0${month + 1}.nc`, rampDataset(range(length, starts[month])));
  }
  const { id } = await gateway.add(catalogOf("short"), { pattern: "{yyyy}_{mm}.nc" });
  expect(await gateway.fetch(`${id}/temp`, CELL, { months: [3], step: "MONTH" })).toMatchObject({
    count: [20],
    missingFraction: [expect.closeTo(11 / 31, 9)],
    warnings: [{ code: "INDEX_OUTDATED", message: expect.stringMatching(/2010_03.nc has fewer steps.*--thorough/) }],
  });
});

test("an undated server whose time axis rolls during a read gives an error, and nothing stale afterwards", async () => {
  const put = (first) => archive.serve("rolls.nc", rampDataset(monthDays(3, first), { first }));
  const undated = (_, reply) => ({ ...reply, headers: {} });
  archive.intercept = undated;
  const { id } = await gateway.add(put(0));
  const february = () => gateway.fetch(`${id}/temp`, CELL, { from: "2010-02", to: "2010-02" });
  archive.intercept = (request, reply) => {
    if (request.isValues) put(1);
    return undated(request, reply);
  };
  await refused(february(), "SOURCE_FAILED", "changed while it was being read");
  expect((await february()).mean).toEqual([101]);
});
