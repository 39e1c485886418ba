import type { ArgBuilder } from "@pothos/core";
import {
  type DatasetMesh,
  type MeshPart,
  meshPartAreaKm2,
  meshPartByNumber,
  meshPartPosition,
  modelCoordinate,
} from "../engine/cells/mesh-parts.ts";
import { cellShape } from "../geometry/cell-shape.ts";
import type { MeshLocation } from "../geometry/cells.ts";
import { toGeojsonGeometry } from "../output/geojson.ts";
import { areaArguments } from "../requests/shared/regions.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { floorDepth, linkedParts, listParts, meshOf, partAt } from "../resolvers/mesh.ts";
import { builder } from "./builder.ts";
import { DatasetType } from "./dataset.ts";
import { connectionOf, pagingArguments } from "./paging.ts";
import { graphqlArguments } from "./request-arguments.ts";

export const positionArguments = (arg: ArgBuilder<typeof builder.$inferSchemaTypes>) => ({
  lon: arg.float({ required: true, description: "The point's longitude, in degrees east." }),
  lat: arg.float({ required: true, description: "The point's latitude, in degrees north." }),
});

const PART_TYPES = {
  node: builder.objectRef<MeshPart>("MeshNode"),
  element: builder.objectRef<MeshPart>("MeshElement"),
};

/** Nodes and elements have nearly the same fields. These are the words in which their descriptions differ. */
const WORDING = {
  node: {
    type: "A node of a mesh: a point where the corners of elements meet.",
    position: "position",
    area: "control volume",
    depth: "The depth of the sea floor at the node, in metres below the model's datum.",
    neighbours: "The nodes that share an edge with this node, in order of their numbers.",
  },
  element: {
    type: "An element of a mesh: a triangle or other polygon.",
    position: "centroid",
    area: "polygon",
    depth: "The mean depth of the sea floor at the element's nodes, in metres below the model's datum.",
    neighbours: "The elements that share an edge with this element, in order of their numbers.",
  },
};

const MeshType = builder.objectRef<DatasetMesh>("Mesh").implement({
  description: "A model's unstructured grid. Nodes and elements are numbered from 1, as FVCOM numbers them.",
  fields: (t) => ({
    nodeCount: t.int({ description: "The number of nodes in the mesh.", resolve: ({ mesh }) => mesh.nodeCount }),
    elementCount: t.int({
      description: "The number of elements in the mesh.",
      resolve: ({ mesh }) => mesh.elementCount,
    }),
    outline: t.field({
      type: "GeoJSON",
      description: "The outline of the mesh's domain, with islands as holes.",
      resolve: async ({ mesh }) => toGeojsonGeometry(await mesh.outline()),
    }),
  }),
});

for (const location of ["node", "element"] as MeshLocation[]) {
  const type = PART_TYPES[location];
  const wording = WORDING[location];
  const isNode = location === "node";
  type.implement({
    description: wording.type,
    fields: (t) => ({
      number: t.int({ description: `The ${location}'s number, counted from 1.`, resolve: ({ index }) => index + 1 }),
      lon: t.float({
        description: `The longitude of the ${location}'s ${wording.position}, in degrees east from -180 to 180.`,
        resolve: (part) => meshPartPosition(part)[0],
      }),
      lat: t.float({
        description: `The latitude of the ${location}'s ${wording.position}, in degrees north.`,
        resolve: (part) => meshPartPosition(part)[1],
      }),
      x: t.float({
        nullable: true,
        description: `The ${location}'s x coordinate, in the model's own coordinate system and units. Null where the model has none.`,
        resolve: (part) => modelCoordinate(part, "x"),
      }),
      y: t.float({
        nullable: true,
        description: `The ${location}'s y coordinate, in the model's own coordinate system and units. Null where the model has none.`,
        resolve: (part) => modelCoordinate(part, "y"),
      }),
      areaKm2: t.float({
        description: `The area of the ${location}'s ${wording.area}, in km².`,
        resolve: meshPartAreaKm2,
      }),
      depth: t.float({
        nullable: true,
        description: `${wording.depth} Null where the dataset does not give it.`,
        resolve: (part, _, context) => floorDepth(part, context),
      }),
      [isNode ? "controlVolume" : "geometry"]: t.field({
        type: "GeoJSON",
        description: `The ${location}'s ${wording.area}: the area that a value on the ${location} stands for.`,
        resolve: async ({ mesh, index }) => toGeojsonGeometry(await cellShape(mesh.cellsOn(location), index)),
      }),
      neighbours: t.field({
        type: [type],
        description: wording.neighbours,
        resolve(part, _, context) {
          const indices = isNode ? part.mesh.neighbouringNodes(part.index) : part.mesh.neighbouringElements(part.index);
          return linkedParts(part, location, indices, context);
        },
      }),
      [isNode ? "elements" : "nodes"]: t.field({
        type: [isNode ? PART_TYPES.element : PART_TYPES.node],
        description: isNode
          ? "The elements that have this node as a corner."
          : "The nodes at the element's corners, in the file's order.",
        resolve: (part, _, context) =>
          isNode
            ? linkedParts(part, "element", part.mesh.elementsAround(part.index), context)
            : linkedParts(part, "node", part.mesh.nodesOf(part.index), context),
      }),
    }),
  });
  const connection = connectionOf(type, `The ${location}s on this page, in order of their numbers.`);
  builder.objectFields(MeshType, (t) => ({
    [location]: t.field({
      type,
      nullable: true,
      description: `Finds one ${location} by its number. Null where the mesh has no such ${location}.`,
      args: { number: t.arg.int({ required: true, description: `The ${location}'s number, counted from 1.` }) },
      resolve: (datasetMesh, { number }) => meshPartByNumber(datasetMesh, location, number),
    }),
    [`${location}At`]: t.field({
      type,
      nullable: true,
      description: `Finds the ${location} whose ${wording.area} holds a point. Null where the point is outside the mesh.`,
      args: positionArguments(t.arg),
      resolve: (datasetMesh, point) => partAt(datasetMesh, location, point),
    }),
    [`${location}s`]: t.field({
      type: connection,
      description: `Lists the mesh's ${location}s: all of them, or each ${location} whose ${wording.position} lies in a box or region.`,
      args: {
        numbers: t.arg.intList({ description: `Lists only the ${location}s with these numbers, counted from 1.` }),
        ...graphqlArguments(t.arg, areaArguments),
        ...pagingArguments(t.arg),
      },
      resolve: (datasetMesh, args, context) => listParts(datasetMesh, location, withoutNulls(args), context),
    }),
  }));
}

builder.objectField(DatasetType, "mesh", (t) =>
  t.field({
    type: MeshType,
    nullable: true,
    description: "The dataset's unstructured mesh. Null for regular grids, curvilinear grids and tables.",
    resolve: ({ id }, _, context) => meshOf(id, context),
  }),
);
