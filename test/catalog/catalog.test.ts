import { readFileSync, symlinkSync } from "node:fs";
import { sql } from "drizzle-orm";
import { buildSchema, isEnumType, isSpecifiedScalarType } from "graphql";
import { beforeAll, describe, expect, test } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { graphql } from "../generated/index.js";
import { fixture } from "../support/files.ts";
import { refused, useGateway } from "../support/gateway.ts";
import { ADD_DATASET, DATASETS } from "../support/operations.ts";
import { boxes, near } from "../support/shapes.ts";

const gateway = useGateway();
const found = async (filter) => (await gateway.ask(DATASETS, filter)).datasets.nodes.map(({ id }) => id);
const REMOVE = graphql(`mutation Remove($id: ID!) { removeDataset(id: $id) }`);
const REMOVE_SET = graphql(`mutation RemoveSet($id: ID!) { removeRegionSet(id: $id) }`);

async function rowCounts() {
  const { db } = gateway.catalog();
  const tables = await db.execute(sql`select tablename from pg_tables where schemaname = 'tidegate' order by 1`);
  return Promise.all(
    tables.map(
      async ({ tablename }) => (await db.execute(sql.raw(`select count(*) from tidegate.${tablename}`)))[0].count,
    ),
  );
}

describe("search", () => {
  beforeAll(async () => {
    await gateway.addRegions("pacific", { geojson: boxes(["Fiji", 177, -19, -178, -16]) });
    await gateway.add(fixture("ramp.nc"), { id: "ramp" });
    await gateway.add(fixture("seam.nc"), { id: "globe", description: "Temperatures of the whole world" });
    await gateway.add(gateway.files.write("catch.csv", "year,area,tuna_catch\n1990,Fiji,1\n"), {
      id: "fish",
      table: { regionSet: "pacific" },
    });
  });

  test.each([
    [{ search: "temperatures" }, ["ramp", "globe"]],
    [{ search: "sea surf" }, ["ramp"]],
    [{ search: "TUNA'); --" }, ["fish"]],
    [{ search: "salinity" }, []],
    [{ bbox: [-179, -18, -170, -17] }, ["fish", "globe"]],
    [{ bbox: [350, 40, 1, 41] }, ["globe", "ramp"]],
    [{ from: "2011-12-31" }, ["globe", "ramp"]],
    [{ from: "2012" }, ["globe"]],
    [{ to: "1990-01" }, ["fish", "globe"]],
  ])("%j finds %j", async (filter, ids) => {
    expect(await found(filter)).toEqual(ids);
  });

  test("pages follow one another", async () => {
    for (const [search, pages] of [
      [undefined, [["fish", "globe"], ["ramp"]]],
      ["temperature", [["ramp"], ["globe"]]],
    ]) {
      const { datasets: page } = await gateway.ask(DATASETS, { search, first: pages[0].length });
      expect(page).toMatchObject({
        nodes: pages[0].map((id) => ({ id })),
        totalCount: pages.flat().length,
        pageInfo: { hasNextPage: true },
      });
      expect(await found({ search, after: page.pageInfo.endCursor })).toEqual(pages[1]);
    }
    await refused(found({ after: "nonsense" }), "BAD_INPUT", "cursor");
    await refused(found({ first: 1e6 }), "LIMIT_EXCEEDED", "after");
  });
});

describe("changes", () => {
  test("credits are kept, and win over the file's", async () => {
    const credits = { title: "T", description: "D", author: "A", licence: "L", citation: "C" };
    expect(await gateway.add(fixture("turned.nc"), { ...credits, units: "K" })).toMatchObject({
      ...credits,
      variables: [{ units: "K" }],
      bbox: near([0, 40, 4, 43]),
      start: "2010-01-01T00:00:00Z",
      end: "2012-01-01T00:00:00Z",
    });
  });

  test("an id is taken until it is replaced or removed, and a failed replacement changes nothing", async () => {
    const before = await rowCounts();
    const put = (value, replace) =>
      gateway.add(gateway.files.write("i.csv", `year,x\n2009,0\n2010,${value}\n`), { id: "index", replace });
    const mean = async () => (await gateway.fetch("index/x", [0, 0, 1, 1])).mean[1];
    await put(1);
    await refused(put(2), "CONFLICT", "replace");
    await refused(put("1\n2010,5", true), "BAD_INPUT", "duplicate");
    expect(await mean()).toBe(1);
    await put(3, true);
    expect(await mean()).toBe(3);
    await gateway.ask(REMOVE, { id: "index" });
    await refused(mean(), "NOT_FOUND", "index/x");
    await refused(gateway.ask(REMOVE, { id: "index" }), "NOT_FOUND");
    expect(await rowCounts()).toEqual(before);
  });

  test("a failed add stores nothing", async () => {
    const before = await rowCounts();
    await refused(
      gateway.add([fixture("ramp.nc"), gateway.files.write("z.csv", "year,month,x\n2010,13,1\n")]),
      "BAD_INPUT",
      "13",
    );
    await refused(gateway.add(fixture("nowhere.nc")), "NOT_FOUND", "nowhere.nc");
    await refused(gateway.add(fixture("ramp.nc"), { id: "a/b" }), "BAD_INPUT", "a/b");
    await refused(
      gateway.addRegions("bad", { geojson: boxes(["A", 0, 0, 1, 1], ["B", 0, 0, 1, 100]) }),
      "BAD_INPUT",
      '"B"',
    );
    expect(await rowCounts()).toEqual(before);
  });

  test("of two adds of one id at once, one wins", async () => {
    const results = await Promise.allSettled([1, 2].map(() => gateway.add(fixture("seam.nc"), { id: "race" })));
    expect(results.map((result) => result.reason?.code ?? "ok").sort()).toEqual(["CONFLICT", "ok"]);
  });

  test("a set that keys a table can change its shapes, but not lose its regions", async () => {
    const put = (...regions) => gateway.addRegions("keys", { geojson: boxes(...regions), replace: true });
    await put(["A", 0, 0, 1, 1], ["B", 1, 0, 2, 1]);
    await gateway.add(gateway.files.write("k.csv", "area,x\nA,0\nB,8\n"), {
      id: "keyed",
      table: { regionSet: "keys" },
    });
    const mean = async () => (await gateway.fetch("keyed/x", { set: "keys", union: true })).mean;
    expect(await mean()).toEqual(near([4]));
    await put(["A", 0, 0, 1, 1], ["B", 1, 0, 4, 1]);
    expect(await mean()).toEqual(near([6]));
    await refused(put(["A", 0, 0, 1, 1]), "CONFLICT", "keyed", "B");
    await refused(gateway.ask(REMOVE_SET, { id: "keys" }), "CONFLICT", "keyed");
    await gateway.ask(REMOVE, { id: "keyed" });
    expect(await gateway.ask(REMOVE_SET, { id: "keys" })).toEqual({ removeRegionSet: "keys" });
  });
});

describe("guards", () => {
  test("changes need the token", async () => {
    await refused(
      gateway.ask(ADD_DATASET, { input: { id: "x", sources: [fixture("ramp.nc")] } }, "wrong"),
      "FORBIDDEN",
      "token",
    );
    await refused(gateway.ask(REMOVE, { id: "ramp" }, ""), "FORBIDDEN", "token");
  });

  test("paths must lie in an allowed folder, after links are followed", async () => {
    const outside = packagePath("demo", "data");
    symlinkSync(outside, gateway.files.path("link"));
    for (const path of [
      `${outside}/winds.nc`,
      `${outside}/absent.nc`,
      `${outside}/*.nc`,
      `${fixture()}/../../../demo/data/winds.nc`,
      gateway.files.path("link/winds.nc"),
    ]) {
      await refused(gateway.add(path), "FORBIDDEN", "--allow-path");
    }
    await refused(
      gateway.addRegions("x", { geojson: boxes(["A", 0, 0, 1, 1]), mask: `${outside}/ocean.geojson` }),
      "FORBIDDEN",
    );
  });
});

test("every type, field, argument and value of the schema is described", () => {
  const types = Object.values(buildSchema(readFileSync(packagePath("schema.graphql"), "utf8")).getTypeMap()).filter(
    (type) => !type.name.startsWith("__") && !isSpecifiedScalarType(type),
  );
  const parts = types.flatMap((type) => [
    type,
    ...(isEnumType(type) ? type.getValues() : Object.values(type.getFields?.() ?? {})),
  ]);
  expect(
    parts
      .flatMap((part) => [part, ...(part.args ?? [])])
      .filter(({ description }) => !description)
      .map(({ name }) => name),
  ).toEqual([]);
});
