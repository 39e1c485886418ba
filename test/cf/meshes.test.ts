import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { graphql } from "../generated/index.js";
import { useArchive } from "../support/archive-server.ts";
import { meshDataset } from "../support/dap-dataset.ts";
import { refused, useGateway } from "../support/gateway.ts";
import { ALL, expected, like, model, REFRESH, REGION } from "../support/models.ts";
import { tidegate } from "../support/processes.ts";
import { near, polygon } from "../support/shapes.ts";

const archive = useArchive();
const gateway = useGateway(() => ({ hosts: [archive.host] }));
const { fvcom, polygons } = expected;

const MESH = graphql(`
  query WholeMesh($id: ID!, $bbox: [Float!], $first: Int, $after: String) {
    dataset(id: $id) {
      mesh {
        outline
        nodes { nodes { lon lat x y depth areaKm2 } }
        elements(bbox: $bbox, first: $first, after: $after) {
          totalCount
          pageInfo { endCursor }
          nodes { number areaKm2 neighbours { number } nodes { number } }
        }
      }
    }
  }
`);

const MESH_AT = graphql(`
  query MeshAt($lon: Float!, $lat: Float!) {
    dataset(id: "bay") {
      mesh {
        elementAt(lon: $lon, lat: $lat) { number }
        nodeAt(lon: $lon, lat: $lat) { number controlVolume neighbours { number } }
      }
    }
  }
`);

const meshOf = async (id, more = {}) => (await gateway.ask(MESH, { id, ...more })).dataset.mesh;
const numbers = (parts) => parts.map(({ number }) => number);
const areaOf = async (geometry) => (await gateway.fetch("bay/h", { geometry })).region.areaKm2;

beforeAll(() => gateway.add(model("fvcom"), { id: "bay" }));

describe("FVCOM", () => {
  test("nodes and elements have their positions, areas and neighbours", async () => {
    const { nodes, elements } = await meshOf("bay");
    expect(nodes.nodes.map(Object.values)).toEqual(near(fvcom.nodes.map(Object.values), 6));
    expect(elements.nodes.map(({ areaKm2 }) => areaKm2)).toEqual(near(fvcom.elementAreas, 6));
    expect(numbers(elements.nodes[0].nodes)).toEqual([1, 6, 2]);
    expect(numbers(elements.nodes[3].neighbours).sort()).toEqual([1, 3, 9]);
  });

  test("a sea floor that is stored as heights is given as depths", async () => {
    const { nodes } = await meshOf((await gateway.add(model("heights.nc"))).id);
    expect(nodes.nodes.map(({ depth }) => depth)).toEqual(
      near(
        fvcom.nodes.map(({ depth }) => depth),
        6,
      ),
    );
  });

  test("elements in a box come in pages", async () => {
    const asked = { bbox: [-71, 42, -69, 43.1], first: 4 };
    const { elements } = await meshOf("bay", asked);
    const next = await meshOf("bay", { ...asked, after: elements.pageInfo.endCursor });
    expect([elements.totalCount, numbers(next.elements.nodes)]).toEqual([6, [5, 6]]);
  });

  test("a point finds its element and node", async () => {
    const [lon, lat] = ["lon", "lat"].map(
      (axis) => 0.8 * fvcom.nodes[5][axis] + 0.1 * (fvcom.nodes[0][axis] + fvcom.nodes[1][axis]),
    );
    const { elementAt, nodeAt } = (await gateway.ask(MESH_AT, { lon, lat })).dataset.mesh;
    expect([elementAt.number, nodeAt.number]).toEqual([1, 6]);
    expect(numbers(nodeAt.neighbours)).toEqual([1, 2, 5, 7, 10, 11]);
    expect(await areaOf(nodeAt.controlVolume)).toEqual(near(fvcom.nodes[5].areaKm2, 6));
    expect((await gateway.ask(MESH_AT, { lon: 0, lat: 0 })).dataset.mesh).toEqual({ elementAt: null, nodeAt: null });
  });

  test("x and y are placed by the caller's or the file's projection", async () => {
    expect(await gateway.read(model("xy-only.nc"), "h", REGION, undefined, { crs: "EPSG:32619" })).toMatchObject(
      like(fvcom.h),
    );
    expect(await gateway.read(model("xy-stated.nc"), "h", REGION)).toMatchObject(like(fvcom.h));
    await refused(gateway.add(model("xy-only.nc")), "BAD_INPUT", "--crs");
  });

  test.each(["text", "text4", "strings", "counts", "counts-alone"])("exact times come from %s", async (name) => {
    expect(await gateway.add(model(`clocks/${name}.nc`))).toMatchObject({
      start: "2024-05-01T05:07:00Z",
      problems: [],
    });
  });
});

describe("other meshes", () => {
  test.each(["from0", "from1", "zero-padded", "transposed", "corners"])("mixed polygons: %s", async (name) => {
    const { id } = await gateway.add(model(`polygons/${name}.nc`));
    expect(await gateway.fetch(`${id}/value`, REGION)).toMatchObject(like(polygons.value));
    expect(await areaOf((await meshOf(id)).outline)).toEqual(near(polygons.areaKm2, 6));
  });

  test("across the antimeridian", async () => {
    const { id } = await gateway.add(model("polygons/dateline.nc"));
    const geometry = polygon(expected.region.coordinates[0].map(([lon, lat]) => [lon + 249.85, lat]));
    expect(await gateway.fetch(`${id}/value`, { geometry })).toMatchObject(like(polygons.value));
    expect(await areaOf((await meshOf(id)).outline)).toEqual(near(polygons.areaKm2, 6));
  });

  test.each([0, 1])("a plain list of triangles that counts from %i", async (first) => {
    expect(await gateway.read(model(`triangles${first}.nc`), "depth", REGION)).toMatchObject(like(polygons.triangles));
  });

  test("the demo's Chesapeake Bay, whose outline has islands", async () => {
    const source = gateway.files.write("chesapeake.nc", readFileSync(packagePath("demo", "data", "chesapeake.nc")));
    const { id } = await gateway.add(source);
    // From GEOS's overlaps with the control volumes, measured by PROJ.
    expect((await gateway.fetch(`${id}/depth`, [-76.5, 38, -76, 38.5])).mean).toEqual(near([9.183588], 6));
    const { outline, elements } = await meshOf(id, { first: 20_000 });
    expect(elements.nodes).toHaveLength(13_044);
    expect(outline.coordinates.flat().length).toBeGreaterThan(outline.coordinates.length);
    expect(await areaOf(outline)).toEqual(
      near(
        elements.nodes.reduce((sum, { areaKm2 }) => sum + areaKm2, 0),
        7,
      ),
    );
  });

  test("a broken table names its element", () =>
    refused(gateway.add(model("polygons/broken.nc")), "BAD_INPUT", "links", "element 5", "node 40"));

  test("a mesh in a file of its own serves new files, and may itself change", async () => {
    const put = (name, from = name) => gateway.files.write(`apart/${name}`, readFileSync(model(`polygons/${from}`)));
    put("mesh.nc");
    put("day0.nc");
    const { id } = await gateway.add(gateway.files.path("apart"));
    const means = async () => {
      await gateway.ask(REFRESH, { id });
      return (await gateway.fetch(`${id}/value`, REGION)).mean;
    };
    expect(await means()).toEqual(near([polygons.value.mean], 6));
    put("day1.nc");
    expect(await means()).toEqual(near([polygons.value.mean, polygons.value.mean + 1], 6));
    put("mesh.nc", "moved-mesh.nc");
    expect(await means()).toEqual(near([polygons.moved.mean, polygons.moved.mean + 1], 6));
  });

  test("--mesh names it on the command line", async () => {
    const regions = gateway.files.write("region.geojson", expected.region);
    const args = ["fetch", `${model("polygons/day0.nc")}#value`, "--regions", regions];
    const { rows } = await tidegate([...args, "--mesh", model("polygons/mesh.nc")]);
    expect(Number(rows[1][4])).toEqual(near(polygons.value.mean, 6));
    expect((await tidegate(args)).stderr).toContain("mesh or grid is in a file of its own");
  });
});

describe("over OPeNDAP", () => {
  test("Times is read, and only the nodes that are needed", async () => {
    const side = 300;
    const { id, start } = await gateway.add(archive.serve("fvcom.nc", meshDataset(side)));
    expect(start).toBe("2024-05-01T05:07:00Z");
    archive.requests = [];
    // The control volumes of a lattice are alike and symmetric, so a plane's mean over whole periods of it is its middle.
    const { mean } = await gateway.fetch(`${id}/temp`, [1, 1, 1.25, 1.25], ALL, { depth: { at: 5 } });
    expect(mean).toEqual(near([1.125 + 0.5 + 100], 5));
    const [sent, whole] = [archive.requests.reduce((sum, { bytes }) => sum + bytes, 0), side * side * 3 * 2 * 4];
    expect(sent).toBeLessThan(whole / 5);
  });
});
