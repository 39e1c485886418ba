import { beforeAll, expect, test } from "vitest";
import { graphql } from "../../generated/index.js";
import { refused, useGateway } from "../../support/gateway.ts";
import { boxArea, boxes, near, polygon, rectangle, ring } from "../../support/shapes.ts";

const gateway = useGateway();
const REGIONS = graphql(
  `query Regions($select: [RegionSelector!]!) { regions(select: $select) { name areaKm2 bbox geometry } }`,
);
const select = async (...selectors) => (await gateway.ask(REGIONS, { select: selectors })).regions;

beforeAll(async () => {
  const mask = gateway.files.write("ocean.geojson", polygon(rectangle(0, 0, 10, 3)));
  await gateway.addRegions("set", {
    geojson: boxes(["A", 0, 0, 2, 4], ["B", 1, 0, 3, 4], ["A+C", 5, 0, 6, 1], ["C", 8, 0, 9, 1], ["Land", 0, 5, 1, 6]),
    mask,
  });
});

test("the mask is cut out first", async () => {
  expect(await select({ set: "set", names: ["A", "Land"] })).toMatchObject([
    { areaKm2: near(boxArea(0, 0, 2, 3)) },
    { areaKm2: 0, bbox: null },
  ]);
});

test("a union counts its overlap once, however it is asked for", async () => {
  const area = near(boxArea(0, 0, 3, 3));
  expect(
    await select({ set: "set", names: ["A+B"] }, { set: "set", names: ["A", "B"], union: true, label: "both" }),
  ).toMatchObject([
    { name: "A+B", areaKm2: area },
    { name: "both", areaKm2: area },
  ]);
});

test("a name with a plus wins over reading it as a union", async () => {
  expect(await select({ set: "set", names: ["A+C", "B+A+C"] })).toMatchObject([
    { areaKm2: near(boxArea(5, 0, 6, 1)) },
    { areaKm2: near(boxArea(1, 0, 3, 3) + boxArea(5, 0, 6, 1)) },
  ]);
});

test.each([
  [[160, -5, -150, 5], 50],
  [[-170, -5, 170, 5], 340],
  [[-180, -5, 180, 5], 360],
])("the box %j, and its GeoJSON sent back, span %d°", async (bbox, degrees) => {
  const [box] = await select({ bbox });
  expect(box).toMatchObject({ bbox, areaKm2: near(boxArea(0, -5, degrees, 5)) });
  expect(await select({ geometry: box.geometry })).toMatchObject([{ areaKm2: near(box.areaKm2) }]);
});

test("shared names merge, the unnamed are numbered, and tangles are repaired, with warnings", async () => {
  const geojson = boxes(["A", 0, 0, 1, 1], [null, 5, 0, 6, 1], ["A ", 2, 0, 3, 1]);
  geojson.features.push(
    { type: "Feature", properties: { name: "Tie" }, geometry: polygon(ring(0, -1, 2, 1, 2, -1, 0, 1)) },
    { type: "Feature", properties: { name: "Buoy" }, geometry: { type: "Point", coordinates: [0, 0] } },
  );
  expect(
    await gateway.addRegions("mixed", {
      source: gateway.files.write("mixed.json", `\uFEFF${JSON.stringify(geojson)}`),
    }),
  ).toMatchObject({
    problems: [{ code: "NOT_A_POLYGON" }, { code: "UNNAMED_REGION" }, { code: "NAME_SHARED" }],
    regions: [
      { name: "A", areaKm2: near(2 * boxArea(0, 0, 1, 1)) },
      { name: "2" },
      { name: "Tie", warnings: [{ code: "RING_REPAIRED" }] },
    ],
  });
});

test.each([
  [{ set: "sett" }, "NOT_FOUND", '"set"'],
  [{ set: "set", names: ["A+Lnad"] }, "NOT_FOUND", '"Lnad" in set. The nearest names are "Land"'],
  [{ bbox: [48, -130, 54, -122] }, "BAD_INPUT", "swapped"],
  [{ geometry: polygon(rectangle(48, -130, 54, -122)) }, "BAD_INPUT", "swapped"],
  [{ geometry: polygon(rectangle(5e5, 5e6, 6e5, 6e6)) }, "BAD_INPUT", "projected"],
  [{ geometry: { type: "Polygon", coordinates: rectangle(0, 0, 1, 1) } }, "BAD_INPUT", "[[[lon, lat]"],
  [{ geometry: { type: "Point", coordinates: [0, 0] } }, "BAD_INPUT", "not points"],
  [{ bbox: [0, 5, 1, 4] }, "BAD_INPUT", "south"],
  [{ bbox: [0, 0, 1] }, "BAD_INPUT", "four numbers"],
  [{ bbox: [180, 0, 180, 1] }, "BAD_INPUT", "no area"],
  [{ bbox: [0, 0, 1, 1], set: "set" }, "BAD_INPUT", "exactly one"],
  [{ set: "a\0b" }, "BAD_INPUT", "NUL"],
])("%j is refused", (selector, code, words) => refused(select(selector), code, words));

test("a name field that is absent or not obvious gets the list of fields", async () => {
  const geojson = {
    type: "Feature",
    properties: { CODE: "3C", DEPTH: "shelf" },
    geometry: polygon(rectangle(0, 0, 1, 1)),
  };
  await refused(gateway.addRegions("x", { geojson }), "BAD_INPUT", "CODE, DEPTH", "nameField");
  await refused(gateway.addRegions("x", { geojson, nameField: "AREA" }), "BAD_INPUT", '"AREA"', "CODE, DEPTH");
  expect((await gateway.addRegions("x", { geojson, nameField: "code" })).regions).toMatchObject([{ name: "3C" }]);
});
