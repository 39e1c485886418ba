import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixture, scratchFolder } from "../support/files.ts";
import { useHome } from "../support/homes.ts";
import { tidegate, tidegateProcess } from "../support/processes.ts";
import { boxes, near, weightedMean } from "../support/shapes.ts";

const folder = scratchFolder();
const catalogHome = useHome();
const areas = folder.write("areas.geojson", boxes(["A", 0, 40, 1, 41], ["B", 1, 40, 2, 41]));
const TEMP = `${fixture("ramp.nc")}#temp`;

describe("fetch from files", () => {
  test("writes CSV, and starts no database", async () => {
    const home = folder.path("unused");
    const { code, rows, stderr } = await tidegateProcess([
      "fetch",
      TEMP,
      "--regions",
      areas,
      "--name",
      "A+B",
      "--years",
      "2010",
      "--months",
      "1:2",
      "--home",
      home,
    ]);
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    expect(rows[0].join()).toBe("region,period,year,month,temp_mean,temp_missing_fraction");
    expect(rows.slice(1).map((row) => [...row.slice(0, 4), ...row.slice(4).map(Number)])).toEqual([
      ["A+B", "2010-01", "2010", "1", ...near([1, 0.5])],
      ["A+B", "2010-02", "2010", "2", ...near([100.5, 0])],
    ]);
    expect(existsSync(home)).toBe(false);
  });

  test("joins a grid, a table keyed by the regions, and an index", async () => {
    const [table, index] = [
      folder.write("catch.csv", "year,area,tons\n2010,B,7\n"),
      folder.write("oni.csv", "year,oni\n2010,-1\n"),
    ];
    const { rows } = await tidegate([
      "fetch",
      TEMP,
      `${table}#tons`,
      index,
      "--regions",
      areas,
      "--name",
      "B",
      "--bin",
      "winter=2010-01/2010-02",
      "--stat",
      "mean",
    ]);
    expect(rows[0].slice(4)).toEqual(["temp_mean", "tons_mean", "oni_mean"]);
    expect(rows[1].slice(1, 4)).toEqual(["winter", "2010", ""]);
    expect(rows[1].slice(4).map(Number)).toEqual(
      near([
        weightedMean([
          [31, 1],
          [28, 101],
        ]),
        7,
        -1,
      ]),
    );
  });

  test("each --regions takes the names that follow it", async () => {
    const more = folder.write("more.geojson", boxes(["C", 2, 40, 3, 41], ["D", 3, 40, 4, 41]));
    const { rows } = await tidegate([
      "fetch",
      TEMP,
      "--regions",
      areas,
      "--name",
      "B",
      "--regions",
      more,
      "--name",
      "C+D",
      "--to",
      "2010-01",
    ]);
    expect(rows.slice(1).map((row) => [row[0], Number(row[4])])).toEqual([
      ["B", 1],
      ["C+D", near(2.5)],
    ]);
  });

  test("--out is written whole or not at all", async () => {
    const out = folder.write("out.csv", "earlier");
    expect((await tidegate(["fetch", TEMP, "--bbox=1,40,2,41", "--months", "13", "--out", out])).code).toBe(1);
    expect(readFileSync(out, "utf8")).toBe("earlier");
    const { stdout } = await tidegate([
      "fetch",
      TEMP,
      "--bbox=1,40,2,41",
      "--to",
      "2010-01",
      "--stat",
      "max,cell_count",
      "--shape",
      "long",
      "--out",
      out,
    ]);
    expect(stdout).toBe("");
    expect(readFileSync(out, "utf8")).toBe(
      "region,period,year,month,variable,units,max,cell_count\nbox 1 40 2 41,2010-01,2010,1,temp,°C,1,1\n",
    );
  });

  test.each([
    [[`${fixture("ramp.nc")}#tmp`, "--regions", areas], "NOT_FOUND", '"temp"'],
    [["absent.nc#temp", "--regions", areas], "NOT_FOUND", "absent.nc"],
    [[TEMP], "BAD_INPUT", "--regions"],
    [[TEMP, "--regions", areas, "--stat", "mode"], "BAD_INPUT", "stdDev"],
    [[TEMP, "--regions", areas, "--years", "2015:2010"], "BAD_INPUT", "backwards"],
    [[TEMP, "--regions", areas, "--out", areas], "BAD_INPUT", "also an input"],
    [[TEMP, "--regions", fixture("ramp.nc")], "BAD_INPUT", "polygons"],
  ])("%j is refused", async (args, errorCode, words) => {
    const { code, stdout, stderr } = await tidegate(["fetch", ...args]);
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(stderr).toContain(`error (${errorCode})`);
    expect(stderr).toContain(words);
  });
});

test("a catalog is filled, searched, asked and emptied", async () => {
  const run = async (...args) => {
    const result = await tidegate(args, { env: { TIDEGATE_HOME: catalogHome.path() }, cwd: folder.path() });
    expect(result.code, result.stderr).toBe(0);
    return result;
  };
  folder.write("by-area.csv", "Year,Name,T,F\n2010,A,5,0.25\n");
  expect((await run("regions", "add", "areas", "areas.geojson", "--title", "Two squares")).stdout).toContain(
    "2 regions: A, B",
  );
  await run(
    "add",
    "survey",
    "by-area.csv",
    "--region-set",
    "areas",
    "--variable",
    "sst=T,F,degC",
    "--title",
    "Trawl survey",
    "--licence",
    "CC0",
  );
  expect((await run("search", "trawl")).stdout).toMatch(/survey +Trawl survey +2010-01-01 to 2010-12-31 +sst/);
  expect((await run("show", "survey")).stdout).toMatch(/Licence: +CC0[\s\S]+survey\/sst +degC +one step, 2010/);
  expect((await run("regions", "list")).stdout).toMatch(/areas +Two squares +2/);
  expect((await run("fetch", "survey/sst", "--regions", "areas")).rows.slice(1).map(String)).toEqual([
    "A,2010,2010,,5,0.25",
    "B,2010,2010,,,1",
  ]);
  await run("remove", "survey");
  await run("regions", "remove", "areas");
  expect((await run("list")).stdout).toBe("");
});
