import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { buildRegions } from "../../../src/engine/regions/build-regions.ts";
import { featuresInDegrees, readVectorBytes } from "../../../src/sources/vectors/read-vectors.ts";
import { fixture } from "../../support/files.ts";
import { boxArea, boxes, near, rectangle, ring } from "../../support/shapes.ts";

async function summarize(features, options = {}) {
  const { regions, problems } = await buildRegions(features, options);
  return {
    areas: Object.fromEntries(regions.map(({ name, areaKm2 }) => [name, areaKm2])),
    codes: [...problems, ...regions.flatMap(({ warnings }) => warnings)].map(({ code }) => code),
  };
}
const readRings = (rings) => summarize([{ properties: { name: "A" }, polygons: [rings] }]);
const readFile = async (bytes, options = {}) =>
  summarize(featuresInDegrees(await readVectorBytes(Buffer.from(bytes), options)));
const SQUARE = boxArea(0, 0, 1, 1);

describe("shared names", () => {
  const squares = (...rows) =>
    rows.map((properties, i) => ({ properties, polygons: [[rectangle(2 * i, 0, 2 * i + 1, 1)]] }));
  const bays = squares({ name: "Bay", code: 1, coast: "East" }, { name: "Bay", code: 2, coast: "West" });

  test("different places stay apart, unless the user chose the field", async () => {
    expect(await summarize(bays)).toEqual({
      areas: { "Bay (East)": near(SQUARE), "Bay (West)": near(SQUARE) },
      codes: ["NAME_SHARED"],
    });
    expect(await summarize(bays, { nameField: "name" })).toEqual({ areas: { Bay: near(2 * SQUARE) }, codes: [] });
  });

  test("parts that differ only in row number and area are merged with a warning", async () => {
    const parts = squares({ name: "Bay", OBJECTID: 1, Shape_Area: 7 }, { name: "Bay", OBJECTID: 2, Shape_Area: 8 });
    expect(await summarize(parts)).toEqual({ areas: { Bay: near(2 * SQUARE) }, codes: ["NAME_SHARED"] });
  });
});

describe("long edges", () => {
  test.each([
    ["past 180", rectangle(100, 0, 290, 10), 190, []],
    ["past -180", rectangle(-260, 0, -70, 10), 190, []],
    ["across 180", rectangle(160, 0, -150, 10), 50, []],
    ["across 0", rectangle(350, 0, 10, 10), 20, []],
    ["nearly round the globe", rectangle(-179.9, 0, 179.9, 10), 359.8, []],
    ["opposite a side with points", ring(-180, 0, -60, 0, 60, 0, 179.99, 0, 179.99, 10, -180, 10), 359.99, []],
    ["in a coast", ring(179, 0, 179.9, 0, -179.9, 0, -179, 0, -179, 10, -179.9, 10, 179.9, 10, 179, 10), 2, []],
    ["perhaps meant as drawn", rectangle(-170, 0, 170, 10), 20, ["LONG_EDGE"]],
    ["perhaps meant across 0", rectangle(280, 0, 20, 10), 260, ["LONG_EDGE"]],
  ])("an edge %s", async (_, outline, degrees, codes) => {
    expect(await readRings([outline])).toEqual({ areas: { A: near(boxArea(0, 0, degrees, 10)) }, codes });
  });

  test("edges on both sides of 270° do not make a polar cap", async () => {
    const { areas, codes } = await readRings([ring(280, 0, 20, 0, 20, 10, 300, 10, 300, 5, 280, 5)]);
    expect(areas.A).toEqual(near(boxArea(0, 0, 100, 5) + boxArea(0, 5, 80, 10)));
    expect(codes).not.toContain("RING_REPAIRED");
  });

  test("a single long edge that makes a polar cap is pointed out", async () => {
    expect((await readRings([ring(-170, 40, 170, 40, 60, 50, -60, 50)])).codes).toEqual(["LONG_EDGE"]);
  });

  test("an islet whose coast turns beside the seam stays small", async () => {
    const islet = ring(179.9, 0, -179.9, 0, -179.9, 0.1, -179.8, 0.1, -179.8, 0.2, -179.9, 0.2, 179.9, 0.2);
    const area = boxArea(0, 0, 0.2, 0.2) + boxArea(0, 0.1, 0.1, 0.2);
    expect(await readRings([islet])).toEqual({ areas: { A: near(area) }, codes: [] });
  });

  test("an island with one corner written as -180 instead of 180 stays small", async () => {
    const island = ring(-180, 0, 180, 1, 179.5, 1, 179, 1, 179, 0, 179.5, 0);
    expect(await readRings([island])).toEqual({ areas: { A: near(SQUARE) }, codes: [] });
  });

  test("three points on a parallel enclose a cap", async () => {
    expect((await readRings([ring(0, 70, 120, 70, 240, 70)])).areas.A).toEqual(near(boxArea(0, 70, 360, 90)));
  });

  test("a narrow projected box across 180 stays narrow", async () => {
    const metres = (6378137 * Math.PI) / 180;
    const polygons = [[rectangle(-0.2 * metres, 0, 0.2 * metres, metres)]];
    const layer = { features: [{ properties: { name: "A" }, polygons }], crs: "+proj=eqc +lon_0=180 +datum=WGS84" };
    expect(await summarize(featuresInDegrees(layer))).toEqual({ areas: { A: near(0.4 * SQUARE, 6) }, codes: [] });
  });
});

describe("holes", () => {
  const shell = rectangle(0, 0, 10, 10);
  const hole = rectangle(2, 2, 8, 8);
  const whole = boxArea(0, 0, 10, 10);
  const frame = whole - boxArea(2, 2, 8, 8);

  test.each([
    ["outside", [shell, rectangle(20, 0, 21, 1)], whole + SQUARE],
    ["outside with a hole of its own", [rectangle(20, 0, 21, 1), shell, hole], frame + SQUARE],
    ["before its shell", [hole, shell], frame],
    ["inside another hole", [shell, hole, rectangle(4, 4, 5, 5)], frame + boxArea(4, 4, 5, 5)],
    ["across the outline", [shell, rectangle(9, 2, 12, 3)], whole - boxArea(9, 2, 10, 3)],
  ])("a hole %s is repaired with a warning", async (_, rings, area) => {
    expect(await readRings(rings)).toEqual({ areas: { A: near(area) }, codes: ["HOLE_MISPLACED"] });
  });

  test("a hole that touches the outline gets no warning", async () => {
    expect(await readRings([shell, rectangle(0, 0, 1, 1)])).toEqual({ areas: { A: near(whole - SQUARE) }, codes: [] });
  });
});

describe("archives in archives", () => {
  const inner = (name) => zipSync({ "areas.geojson": Buffer.from(JSON.stringify(boxes([name, 0, 0, 1, 1]))) });

  test("numbered parts are one layer, but years are not", async () => {
    expect(await readFile(zipSync({ "a_0.zip": inner("A"), "a_1.zip": inner("B") }))).toEqual({
      areas: { A: near(SQUARE), B: near(SQUARE) },
      codes: [],
    });
    const years = zipSync({ "a_2010.zip": inner("A"), "a_2020.zip": inner("B") });
    await expect(readFile(years)).rejects.toThrow("--layer");
    expect((await readFile(years, { layer: "a_2020.zip/areas.geojson" })).areas).toEqual({ B: near(SQUARE) });
  });

  test("a shapefile finds its other files", async () => {
    const folder = fixture("vectors/banks");
    const files = Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`)]));
    expect((await readFile(zipSync({ "a.zip": zipSync(files) }))).areas.Île).toEqual(near(boxArea(0, 40, 1, 41)));
  });

  test("the depth and the size of all levels together are limited", async () => {
    const wrap = (zip) => zipSync({ "a.zip": zip });
    await expect(readFile(wrap(wrap(wrap(inner("A")))))).rejects.toThrow("nested");
    const large = Buffer.from(zipSync({ "a.geojson": randomBytes(1e6) }));
    large.writeUInt32LE(499_500_000, large.lastIndexOf("PK\x01\x02") + 24);
    await expect(readFile(wrap(large))).rejects.toThrow("above the limit");
  });
});

describe("KML", () => {
  const boundary = (side, points) =>
    `<${side}BoundaryIs><LinearRing><coordinates>${points.map((point) => point.join(", ")).join("\n")}</coordinates></LinearRing></${side}BoundaryIs>`;
  const text = `<kml xsi:schemaLocation="x"><Folder><Placemark><name>Bank</name><MultiGeometry>
    <Polygon>${boundary("inner", rectangle(1, 1, 2, 2))}${boundary("outer", rectangle(0, 0, 3, 3))}</Polygon>
    <Polygon>${boundary("outer", rectangle(5, 0, 6, 1))}</Polygon></MultiGeometry></Placemark></Folder></kml>`;
  const areas = { Bank: near(boxArea(0, 0, 3, 3) - boxArea(1, 1, 2, 2) + SQUARE) };

  test.each([
    ["KML", text],
    ["KML with a prefix", text.replace(/<\/?/g, "$&k:")],
    ["KMZ", zipSync({ "doc.kml": Buffer.from(text) })],
    ["zipped KMZ", zipSync({ "a.kmz": zipSync({ "doc.kml": Buffer.from(text) }) })],
  ])("%s gives its polygons", async (_, bytes) => {
    expect(await readFile(bytes)).toEqual({ areas, codes: [] });
  });

  test("an image's box is not a region", async () => {
    const image =
      "<GroundOverlay><LatLonBox><north>9</north><south>0</south><east>9</east><west>0</west></LatLonBox></GroundOverlay>";
    expect(await readFile(text.replace("</Folder>", `${image}$&`))).toEqual({ areas, codes: ["NOT_A_POLYGON"] });
  });

  test.each([
    [text.slice(0, -40), "well-formed"],
    [text.replace("3, 3", "3;3"), "not a position"],
    ["<kml><NetworkLink><Link><href>a.kml</href></Link></NetworkLink></kml>", "links to other"],
  ])("faulty KML %# is refused", (faulty, cause) => expect(readFile(faulty)).rejects.toThrow(cause));
});
