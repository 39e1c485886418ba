import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { useArchive } from "../support/archive-server.ts";
import { fixture } from "../support/files.ts";
import { refused, useGateway } from "../support/gateway.ts";
import { boxArea, boxes, near, polygon, rectangle } from "../support/shapes.ts";
import { wfs } from "../support/wfs.ts";

const archive = useArchive();
const gateway = useGateway(() => ({ hosts: [archive.host] }));
const vector = (name) => fixture(`vectors/${name}`);
const AREAS = JSON.parse(readFileSync(vector("areas.json"), "utf8"));
const GEOJSON = boxes(["Île", 0, 40, 1, 41], ["Hécate", 1, 40, 3, 41]);
const BANKS = { Île: near(boxArea(0, 40, 1, 41)), Hécate: near(boxArea(1, 40, 3, 41)) };

let count = 0;
const add = (source, more = {}) => gateway.addRegions(`set${++count}`, { source, ...more });
const areas = async (source, more?) =>
  Object.fromEntries((await add(source, more)).regions.map(({ name, areaKm2 }) => [name, areaKm2]));
const file = (content, name = "regions") => gateway.files.write(name, content);
const partsOf = (folder, prefix = "") =>
  Object.fromEntries(
    readdirSync(vector(folder)).map((name) => [prefix + name, readFileSync(vector(`${folder}/${name}`))]),
  );
function folderOf(parts) {
  const folder = `folder${++count}`;
  for (const [name, bytes] of Object.entries(parts)) if (bytes) file(bytes, `${folder}/${name}`);
  return gateway.files.path(folder);
}

test.each([
  ["a shapefile in Latin-1", () => vector("banks/banks.shp")],
  ["a shapefile's folder", () => vector("banks")],
  [
    "a shapefile named in capitals",
    () => folderOf(Object.fromEntries(Object.entries(partsOf("banks")).map(([name, b]) => [name.toUpperCase(), b]))),
  ],
  [
    "a zipped shapefile with metadata",
    () =>
      file(
        zipSync({ ...partsOf("banks", "a/"), "__MACOSX/a/._banks.shp": Buffer.from("x"), "a.json": Buffer.from("{}") }),
      ),
  ],
  ["a table of WKT", () => vector("banks.csv")],
  ["gzipped GeoJSON", () => file(gzipSync(JSON.stringify(GEOJSON)))],
  ["GeoJSON at an address", () => archive.serve("banks.geojson", Buffer.from(JSON.stringify(GEOJSON)))],
  [
    "a shapefile at an address",
    () =>
      Object.entries(partsOf("banks"))
        .map(([name, bytes]) => archive.serve(name, bytes))
        .find((url) => url.endsWith(".shp")),
  ],
])("%s gives its names and areas", async (_, source) => {
  expect(await areas(source())).toEqual(BANKS);
});

describe("shapefiles", () => {
  test("a code page is honoured, and heights are dropped", async () => {
    expect(await areas(vector("cyrillic"))).toEqual({ Море: BANKS.Île });
  });

  test("a hole belongs to the ring around it, not to the one whose box is", async () => {
    const hook = boxArea(1, 1, 8, 2) + boxArea(1, 2, 2, 8);
    const frame = boxArea(0, 9, 10, 10) + boxArea(3, 5, 10, 9) + boxArea(5, 3, 10, 5) + boxArea(9, 0, 10, 3);
    expect(await areas(vector("holes"))).toEqual({ A: near(hook + frame - boxArea(6, 6, 7, 7)) });
  });

  test.each([
    ["without its .dbf", { "banks.dbf": undefined }, ".dbf"],
    ["cut short", { "banks.shp": partsOf("banks")["banks.shp"].subarray(0, 200) }, "cut short"],
    ["with another's .dbf", { "banks.dbf": partsOf("holes")["holes.dbf"] }, "2 shapes, but 1 rows"],
  ])("one %s is refused", (_, change, cause) =>
    refused(add(folderOf({ ...partsOf("banks"), ...change })), "BAD_INPUT", cause),
  );
});

describe("coordinate systems", () => {
  test.each([
    ["albers", {}, "albers"],
    ["albers.geojson", {}, "albers"],
    ["layers.gpkg", { layer: "albers" }, "albers"],
    ["polar", {}, "polar"],
  ])("%s has the area that PROJ gives it", async (name, more, shape) => {
    const { regions, problems } = await add(vector(name), more);
    expect(regions[0].areaKm2 / AREAS[shape]).toBeCloseTo(1, 5);
    expect(problems).toEqual([]);
  });

  test("projected coordinates without a system are refused until it is given", async () => {
    const folder = folderOf({ ...partsOf("albers"), "albers.prj": undefined });
    await refused(add(folder), "BAD_INPUT", "projected", "crs");
    expect((await areas(folder, { crs: "EPSG:3005" })).A / AREAS.albers).toBeCloseTo(1, 5);
  });

  test("an old datum is pointed out", async () => {
    expect((await add(vector("nad27.geojson"))).problems).toMatchObject([{ code: "DATUM_APPROXIMATE" }]);
  });
});

describe("layers and names", () => {
  test("a GeoPackage's layers of polygons are listed, and one is chosen", async () => {
    const { message } = await refused(add(vector("layers.gpkg")), "BAD_INPUT", "banks", "counties", "--layer");
    expect(message).not.toContain("buoys");
    await refused(add(vector("layers.gpkg"), { layer: "bank" }), "NOT_FOUND", '"banks"');
    expect(await areas(vector("layers.gpkg"), { layer: "banks" })).toEqual(BANKS);
  });

  test("the files of a folder or archive are its layers", async () => {
    const folder = folderOf({ "north.geojson": GEOJSON, "south.geojson": boxes(["S", 0, -1, 1, 0]) });
    await refused(add(folder), "BAD_INPUT", "north, south", "--layer");
    expect(await areas(folder, { layer: "north" })).toEqual(BANKS);
    const zip = file(zipSync({ ...partsOf("banks", "2010/"), ...partsOf("banks", "2020/") }));
    await refused(add(zip), "BAD_INPUT", "2010/banks.shp, 2020/banks.shp");
    await refused(add(vector("banks"), { layer: "reefs" }), "NOT_FOUND", '"banks"');
  });

  test.each(["TYPE", "STATE_NAME"])("a field %s that all features share does not melt them into one", (field) => {
    const features = GEOJSON.features.map((feature, i) => ({ ...feature, properties: { [field]: "x", NUMBER: i } }));
    return refused(add(file({ ...GEOJSON, features })), "BAD_INPUT", `${field}, NUMBER`, "nameField");
  });
});

describe("WKT", () => {
  const [A, B] = ["POLYGON ((0 40, 1 40, 1 41, 0 41, 0 40))", "polygon((1 40 0,3 40 0,3 41 0,1 41 0,1 40 0))"];

  test.each(["\n", " ", ",\r\n", ";\nSRID=4326;"])("geometries set apart by %j are all read", async (between) => {
    expect(await areas(file(A + between + B))).toEqual({ 1: BANKS.Île, 2: BANKS.Hécate });
  });

  test("a column of points does not hide the polygons", async () => {
    expect(await areas(file(`name;centre;shape\nÎle;POINT (0 0);${A}\n`))).toEqual({ Île: BANKS.Île });
  });

  test.each([
    [`"${A}",West\n"${B}",East`, "no header"],
    [`${A},West\n${B},East`, "header"],
    ["POLYGON ((0,5 40, 1 40, 1 41, 0,5 40))", "not a position"],
    [A.slice(0, -1), "well-formed"],
    [`SRID=4326;${A}\nSRID=3857;${B}`, "EPSG:4326, EPSG:3857"],
  ])("%j is refused", (text, cause) => refused(add(file(text)), "BAD_INPUT", cause));
});

describe("WFS", () => {
  const layers = { "sea:banks": GEOJSON.features };
  const address = (query = "") => `${archive.url}/ows?service=WFS${query}`;

  test.each([
    ["that gives all at once", {}],
    ["that gives pages", { most: 1 }],
    ["that gives pages without saying so", { most: 1, isTerse: true, format: "geojson" }],
  ])("the only layer of a server %s is read whole", async (_, habits) => {
    archive.intercept = wfs(layers, habits);
    expect(await areas(address("&request=GetCapabilities"))).toEqual(BANKS);
  });

  test("one of several layers is named in the address or as an option", async () => {
    archive.intercept = wfs({ ...layers, "sea:reefs": [] });
    await refused(add(address()), "BAD_INPUT", "sea:banks, sea:reefs");
    expect(await areas(address("&typeName=sea:banks"))).toEqual(BANKS);
    expect(await areas(address(), { layer: "sea:banks" })).toEqual(BANKS);
  });

  test("part of a layer is never taken for the whole", async () => {
    archive.intercept = wfs(layers, { most: 1, pages: false });
    await refused(add(address()), "SOURCE_FAILED", "only 1 of the layer's 2");
    archive.intercept = wfs(layers);
    await refused(add(address("&count=1")), "BAD_INPUT", "Remove count");
    await refused(add(address("&startIndex=1")), "BAD_INPUT", "startIndex");
  });
});

describe("archives", () => {
  const zipped = (level) => Buffer.from(zipSync({ "a.geojson": Buffer.from(JSON.stringify(GEOJSON)) }, { level }));
  const stating = (size, zip = zipped(6)) => {
    zip.writeUInt32LE(size, zip.lastIndexOf("PK\x01\x02") + 24);
    return file(zip);
  };

  test("one that unpacks beyond the limit is refused", () => {
    // Large enough that deflate could have packed so much into it.
    const zip = Buffer.from(zipSync({ "a.geojson": randomBytes(1e6) }));
    return refused(add(stating(600_000_000, zip)), "LIMIT_EXCEEDED", "600000000 bytes");
  });

  test("gzip that unpacks beyond the limit is refused", () =>
    refused(add(file(Buffer.concat(Array(51).fill(gzipSync(Buffer.alloc(1e7)))))), "LIMIT_EXCEEDED", "unpacked size"));

  test("one that understates its size, or has a changed digit, is damaged", async () => {
    await refused(add(stating(100)), "BAD_INPUT", "zip archive is damaged");
    const zip = zipped(0);
    zip.write("42", zip.indexOf("41]"));
    await refused(add(file(zip)), "BAD_INPUT", "a.geojson fails its checksum");
  });
});

describe("downloads", () => {
  test.each(["geojson", "zip"])("a set that crosses the antimeridian comes back from its .%s", async (ending) => {
    const geometry = polygon(rectangle(170, 0, -170, 10), rectangle(172, 2, 174, 4));
    const { id } = await add(file({ type: "Feature", properties: { name: "Море" }, geometry }));
    const reply = await fetch(`${gateway.url()}/regions/${id}.${ending}`);
    expect(await areas(file(Buffer.from(await reply.arrayBuffer())))).toEqual({
      Море: near(boxArea(170, 0, 190, 10) - boxArea(172, 2, 174, 4)),
    });
  });

  test("an unknown set is not found", async () => {
    expect((await fetch(`${gateway.url()}/regions/none.zip`)).status).toBe(404);
  });
});
