import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { scratchFolder } from "../support/files.ts";
import { tidegate } from "../support/processes.ts";
import { boxArea, boxes, near, polygon, rectangle } from "../support/shapes.ts";

const [folder, home] = [scratchFolder(), scratchFolder()];
const run = (...args) => tidegate(["regions", ...args, "--home", home.path()]);

beforeAll(async () => {
  const geojson = boxes(["Île", 0, 0, 4, 4], ["Море", 170, 0, -170, 10]);
  geojson.features[0].geometry = polygon(rectangle(0, 0, 4, 4), rectangle(1, 1, 2, 2));
  await run("add", "seas", folder.write("given.geojson", geojson));
});

test.each(["seas.shp", "seas.zip", "seas.geojson"])("GDAL reads the exported %s", async (name) => {
  await run("export", "seas", "--out", folder.path(name));
  const source = (name.endsWith(".zip") ? "/vsizip/" : "") + folder.path(name);
  const { stdout, stderr } = await promisify(execFile)("ogr2ogr", [
    ...["-f", "GeoJSON", "-t_srs", "EPSG:4326", "/vsistdout/", source],
    ...["-sql", "select name, area_km2, OGR_GEOM_AREA as degrees from seas"],
  ]);
  expect(stderr).toBe("");
  expect(JSON.parse(stdout).features.map(({ properties }) => properties)).toEqual([
    { name: "Île", area_km2: near(boxArea(0, 0, 4, 4) - boxArea(1, 1, 2, 2)), degrees: 15 },
    { name: "Море", area_km2: near(boxArea(170, 0, 190, 10)), degrees: 200 },
  ]);
});
