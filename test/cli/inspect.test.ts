import { existsSync, readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { fixture, scratchFolder } from "../support/files.ts";
import { useHome } from "../support/homes.ts";
import { tidegate } from "../support/processes.ts";
import { boxArea, boxes } from "../support/shapes.ts";

const folder = scratchFolder();
const home = useHome();
const vector = (name) => fixture(`vectors/${name}`);
const inspect = (...args) => tidegate(["inspect", ...args, "--home", folder.path("unused")]);

test("an array shows its variables and steps, and starts no database", async () => {
  const { code, stdout } = await inspect(fixture("ramp.nc"));
  expect(code).toBe(0);
  expect(stdout).toMatch(/temp .* monthly steps, 2010-01/);
  expect(existsSync(folder.path("unused"))).toBe(false);
});

test("stations show their extent and what is doubtful", async () => {
  const { stdout } = await inspect(folder.write("casts.csv", "year,lat,lon,t\n2010,40,1,5\n2011,41,2,-999\n"));
  expect(stdout).toContain("stations within 1, 40, 2, 41");
  expect(stdout).toContain("Doubtful (FILL_ASSUMED)");
});

test.each(["banks", "banks/banks.shp", "banks.csv"])("%s shows its regions", async (name) => {
  const { stdout } = await inspect(vector(name));
  expect(stdout).toMatch(/Regions: +2: Île, Hécate\nNamed by: +NAME/);
  expect(stdout).toContain(`${boxArea(0, 40, 3, 41).toFixed(1)} km²`);
  expect(stdout).toContain("Nothing is doubtful.");
});

test("where regions add would ask for the name field, so does inspect, with a value of each", async () => {
  const args = [vector("layers.gpkg"), "--layer", "counties"];
  const { stdout } = await inspect(...args);
  expect(stdout).toContain("STATE (NC), COUNTY (Ashe)");
  expect(stdout).toMatch(/NAME_FIELD_NEEDED.*--name-field/);
  expect(stdout).not.toMatch(/Regions:|UNNAMED/);
  expect((await inspect(...args, "--name-field", "county")).stdout).toContain("2: Ashe, Dare");
});

test("a folder or archive of several region files asks for the layer", async () => {
  const text = Buffer.from(JSON.stringify(boxes(["A", 0, 0, 1, 1])));
  for (const name of ["north", "south"]) folder.write(`seas/${name}.geojson`, text);
  const zip = folder.write("seas.zip", zipSync({ "north.geojson": text, "south.geojson": text }));
  for (const source of [folder.path("seas"), zip]) {
    const { code, stderr } = await inspect(source);
    expect(code).not.toBe(0);
    expect(stderr).toContain("north, south. Choose one with layer");
  }
});

test("--regions takes a folder, but a set of its name goes first", async () => {
  const run = (...args) => tidegate([...args, "--home", home.path()], { cwd: vector("") });
  const names = async () =>
    (await run("fetch", `${fixture("ramp.nc")}#temp`, "--regions", "banks", "--step", "all")).rows
      .slice(1)
      .map(([name]) => name);
  expect(await names()).toEqual(["Île", "Hécate"]);
  await run("regions", "add", "banks", "banks", "--name-field", "CODE");
  expect(await names()).toEqual(["1", "2"]);

  await run("regions", "export", "banks", "--out", folder.path("out.geojson"));
  const { features } = JSON.parse(readFileSync(folder.path("out.geojson"), "utf8"));
  expect(features[1].properties).toEqual({ name: "2", area_km2: expect.closeTo(boxArea(1, 40, 3, 41), 4) });
});
