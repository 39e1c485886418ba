import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { range } from "../../src/arrays.ts";
import { AREAS, addressOf, NAMES } from "../support/downloads.ts";
import { fixture } from "../support/files.ts";
import { useGateway } from "../support/gateway.ts";
import { near } from "../support/shapes.ts";

// Needs gdal-bin, netcdf-bin, python3-netcdf4, python3-pandas and r-base-core.

const gateway = useGateway();
const QUESTION = { variables: "ramp/temp", regions: [{ set: "areas" }], time: { to: "2010-02" } };
const CELLS = { variable: "ramp/temp", bbox: "0,40,2,42", to: "2010-02" };
const MEANS = [1, 101, 12, 112];

async function run(command, ...args) {
  const env = { ...process.env, LC_ALL: "C.UTF-8" };
  const { stdout, stderr } = await promisify(execFile)(command, args, { env });
  expect(stderr).toBe("");
  return stdout;
}
const python = async (code, path) =>
  JSON.parse(await run("/usr/bin/python3", "-c", `import json, sys\n${code}\nprint(json.dumps(result))`, path));
async function saved(name, parameters) {
  const response = await fetch(addressOf(gateway.url(), name, parameters));
  return gateway.files.write(name, new Uint8Array(await response.arrayBuffer()));
}

beforeAll(async () => {
  for (const id of ["ramp", "seam", "360-day"]) await gateway.add(fixture(`${id}.nc`), { id });
  await gateway.addRegions("areas", { geojson: AREAS });
});

test("R and pandas open the address of a CSV", async () => {
  const url = addressOf(gateway.url(), "fetch.csv", QUESTION);
  const code = 'd <- read.csv(commandArgs(TRUE)[1]); cat(d$region[3], d$temp_mean + 0, sep = "\\n")';
  const [name, ...means] = (await run("Rscript", "-e", code, url)).trim().split("\n");
  expect([name, means.map(Number)]).toEqual([NAMES[1], MEANS]);
  expect(await python("import pandas\nresult = list(pandas.read_csv(sys.argv[1]).temp_mean)", url)).toEqual(
    near(MEANS),
  );
});

test("GDAL reads a result as GeoJSON", async () => {
  const text = await run("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", await saved("fetch.geojson", QUESTION));
  expect(
    JSON.parse(text).features.map(({ properties }) => [properties.region, properties["temp_mean_2010-02"]]),
  ).toEqual([
    [NAMES[0], near(101)],
    [NAMES[1], near(112)],
  ]);
});

test("ncdump and netCDF4 read a result as NetCDF", async () => {
  const path = await saved("fetch.nc", QUESTION);
  expect(await run("ncdump", "-t", path)).toMatch(
    /time_bnds =\s+"2010-01-01", "2010-02-01",\s+"2010-02-01", "2010-03-01"/,
  );
  const code = `import netCDF4
f = netCDF4.Dataset(sys.argv[1])
result = [list(f["region_name"][:]), f["temp_mean"][:].ravel().tolist(), f["temp_mean"].units]`;
  expect(await python(code, path)).toEqual([NAMES, near(MEANS), "°C"]);
});

test("raw cells keep their calendar", async () => {
  const path = await saved("subset.nc", { ...CELLS, variable: "360-day/temp", to: "9999" });
  expect(await run("ncdump", "-h", path)).toContain('time:calendar = "360_day"');
});

test("raw cells of a climatology are one to cftime, and to Tidegate", async () => {
  await gateway.add(fixture("normals.nc"), { id: "usual" });
  const path = await saved("subset.nc", { variable: "usual/temp", bbox: "0,40,2,42" });
  const code = `import netCDF4
f = netCDF4.Dataset(sys.argv[1])
t = f["time"]
result = [[d.year, d.month, d.day] for d in netCDF4.num2date(f[t.climatology][:, 0], t.units, t.calendar)]`;
  expect(await python(code, path)).toEqual(range(12, 1).map((month) => [0, month, 1]));
  const july = { from: "1999-07", to: "1999-07" };
  expect((await gateway.read(path, "temp", [1, 40, 2, 41], july)).mean).toEqual([601]);
});

test.each(["subset.tif", "subset.nc"])("GDAL finds the cells of %s in their places", async (name) => {
  const valuesAt = async (parameters, ...point) => {
    const source = (await saved(name, parameters)).replace(/.*\.nc$/, 'NETCDF:"$&":temp');
    return (await run("gdallocationinfo", "-valonly", "-geoloc", source, ...point)).trim().split("\n").map(Number);
  };
  expect(await valuesAt(CELLS, "1.9", "41.9")).toEqual([11, 111]);
  expect(await valuesAt(CELLS, "0.1", "40.1")).toEqual([Number.NaN, 100]);
  if (name === "subset.tif")
    expect(await valuesAt({ variable: "seam/temp", bbox: "100,0,-100,10" }, "260", "5")).toEqual([4]);
});

test("GDAL reads a GeoTIFF's labels, units and provenance", async () => {
  const { bands, metadata } = JSON.parse(await run("gdalinfo", "-json", await saved("subset.tif", CELLS)));
  expect(bands).toMatchObject(["2010-01", "2010-02"].map((description) => ({ description, unit: "°C" })));
  expect(JSON.parse(metadata[""].PROVENANCE).sources[0].files[0].name).toBe("ramp.nc");
});
