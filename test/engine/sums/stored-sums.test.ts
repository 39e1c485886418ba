import { readFileSync } from "node:fs";
import { sql } from "drizzle-orm";
import { describe, expect, test } from "vitest";
import { createAccess } from "../../../src/sources/access.ts";
import { dapError, monthDays, useArchive } from "../../support/archive-server.ts";
import { rampDataset } from "../../support/dap-dataset.ts";
import { fixture, scratchFolder } from "../../support/files.ts";
import { refused, useGateway } from "../../support/gateway.ts";
import { prepareHome } from "../../support/homes.ts";
import { tidegateProcess } from "../../support/processes.ts";
import { near } from "../../support/shapes.ts";

const archive = useArchive();
const gateway = useGateway(() => ({ hosts: [archive.host] }));
const folder = scratchFolder();

const CELL = [1, 40, 2, 41];
const STAR = { geometry: JSON.parse(readFileSync(fixture("star.json"), "utf8")).geometry };
const AREAS = { type: "FeatureCollection", features: [{ type: "Feature", properties: { name: "star" }, ...STAR }] };

describe("stored sums", () => {
  test("answer other periods, and twins in flight, without reading again", async () => {
    const { id } = await gateway.add(archive.serve("twins.nc", rampDataset(monthDays(24))));
    const answers = await Promise.all([1, 2, 3].map(() => gateway.fetch(`${id}/temp`, CELL, { years: [2010] })));
    expect(answers.map(({ mean }) => mean[11])).toEqual([1101, 1101, 1101]);
    expect(archive.valueRequests()).toHaveLength(1);
    const { mean } = await gateway.fetch(`${id}/temp`, CELL, { from: "2010-01", to: "2010-02", step: "ALL" });
    expect(mean).toEqual(near([(31 * 1 + 28 * 101) / 59]));
    expect(archive.valueRequests()).toHaveLength(1);
    expect((await gateway.fetch(`${id}/temp`, CELL, { from: "2010-12", to: "2011-01" })).mean).toEqual([1101, 1201]);
    expect(archive.valueRequests().map(({ query }) => query.split("]")[0])[1]).toMatch(/\[12(:1)?(:12)?$/);
  });

  test("of a file that has changed are not served, and those of the others are", async () => {
    const sources = [0, 1].map((month) =>
      archive.serve(`changing/${month}.nc`, rampDataset(monthDays(2, 2 * month), { first: 2 * month })),
    );
    const { id } = await gateway.add(sources);
    expect((await gateway.fetch(`${id}/temp`, CELL)).mean).toEqual([1, 101, 201, 301]);
    archive.serve("changing/1.nc", rampDataset(monthDays(2, 2), { first: 7 }));
    archive.requests = [];
    expect((await gateway.fetch(`${id}/temp`, CELL)).mean).toEqual([1, 101, 701, 801]);
    await gateway.catalog().refreshDataset(id, { access: createAccess() });
    expect((await gateway.fetch(`${id}/temp`, CELL)).mean).toEqual([1, 101, 701, 801]);
    expect(archive.valueRequests().map(({ path }) => path)).toEqual(["/thredds/dodsC/changing/1.nc.dods"]);
  });

  test("follow a local file that is overwritten, and a dataset that is replaced", async () => {
    const path = gateway.files.write("own.nc", readFileSync(fixture("months/a/temp_201003.nc")));
    const { id } = await gateway.add(path);
    expect((await gateway.fetch(`${id}/temp`, CELL)).mean).toEqual([201]);
    await gateway.add(path, { id, replace: true, missingValues: [201] });
    expect((await gateway.fetch(`${id}/temp`, CELL)).mean).toEqual([null]);
    await gateway.add(path, { id, replace: true });
    const bytes = readFileSync(path);
    bytes.writeFloatBE(42, bytes.length - 44);
    gateway.files.write("own.nc", bytes);
    expect((await gateway.fetch(`${id}/temp`, CELL)).mean).toEqual([42]);
  });

  test("keep depths, weightings and regions apart", async () => {
    const { id } = await gateway.add(fixture("levels.nc"));
    for (const _round of [1, 2]) {
      const at = async (depth) => (await gateway.fetch(`${id}/temp`, CELL, undefined, { depth })).mean;
      expect([await at({}), await at({ at: 10 }), await at({ bottom: true })]).toEqual([[201], [101], [1]]);
      const by = async (weighting) =>
        (await gateway.fetch(`${id}/temp`, [0.75, 40, 2, 41], undefined, { weighting })).mean;
      expect([await by("AREA"), await by("CELL_CENTER")]).toEqual([near([200.8]), [201]]);
    }
  });

  test("bring back their warnings, and never hold a failure", async () => {
    const { id } = await gateway.add(fixture("packing.nc"));
    for (const _round of [1, 2])
      expect((await gateway.fetch(`${id}/undeclared`, [0, 40, 4, 43])).codes).toEqual(["SUSPECTED_FILL"]);
    const remote = await gateway.add(archive.serve("failing.nc", rampDataset(monthDays(2))));
    archive.intercept = ({ isValues }) => (isValues ? dapError(400, "broken") : undefined);
    expect((await gateway.fetch(`${remote.id}/temp`, CELL, undefined, { skipFailedSources: true })).mean).toEqual([
      null,
      null,
    ]);
    await refused(gateway.fetch(`${remote.id}/temp`, CELL), "SOURCE_FAILED");
    archive.intercept = undefined;
    expect((await gateway.fetch(`${remote.id}/temp`, CELL)).mean).toEqual([1, 101]);
  });

  test("go with their dataset", async () => {
    const { id } = await gateway.add(fixture("ramp.nc"));
    await gateway.fetch(`${id}/temp`, CELL);
    const held = async () =>
      (await gateway.catalog().db.execute(sql`select 1 from tidegate.computed where dataset_id = ${id}`)).length;
    expect(await held()).toBeGreaterThan(0);
    await gateway.ask(`mutation { removeDataset(id: "${id}") }`);
    expect(await held()).toBe(0);
  });
});

describe("tidegate index", () => {
  async function indexed(name, env) {
    const address = archive.serve(name, rampDataset(monthDays(30)));
    prepareHome(folder.path(name));
    const run = (...args) =>
      tidegateProcess(args, { env: { TIDEGATE_HOME: folder.path(name), TIDEGATE_CACHE_MB: "0", ...env } });
    await run("add", "ramp", address);
    await run("regions", "add", "areas", folder.write("areas.geojson", AREAS));
    expect((await run("index", "ramp/temp", "--regions", "areas")).stdout).toBe("Indexed ramp/temp over areas.\n");
    archive.requests = [];
    return { run, address };
  }

  test("lets later processes give the fresh answer without reading a value", async () => {
    const { run, address } = await indexed("indexed.nc", {});
    const question = [
      "--regions",
      folder.path("areas.geojson"),
      "--step",
      "season",
      "--stat",
      "mean,missingFraction,stdDev,min,max,count,coverage",
    ];
    const stored = await run("fetch", "ramp/temp", ...question);
    expect(archive.valueRequests()).toEqual([]);
    const fresh = await run("fetch", `${address}#temp`, ...question);
    expect(archive.valueRequests()).not.toEqual([]);
    expect(stored.rows).toHaveLength(12);
    expect(stored.stdout).toBe(fresh.stdout);
  });

  test("keeps no more than TIDEGATE_STORE_MB", async () => {
    const { run } = await indexed("small.nc", { TIDEGATE_STORE_MB: "0.001" });
    expect((await run("fetch", "ramp/temp", "--regions", "areas")).rows).toHaveLength(31);
    expect(archive.valueRequests()).not.toEqual([]);
  });
});
