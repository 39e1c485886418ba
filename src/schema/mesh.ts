import type { ArgBuilder } from "@pothos/core";
import {
  areaOf,
  type DatasetMesh,
  type MeshPart,
  numbered,
  ownCoordinate,
  positionOf,
} from "../engine/cells/mesh-parts.ts";
import { cellShape } from "../geometry/cell-shape.ts";
import type { MeshLocation } from "../geometry/mesh.ts";
import { geometryOf } from "../output/geojson.ts";
import { areaArguments } from "../requests/shared/regions.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { floorDepth, linked, listParts, meshOf, partAt } from "../resolvers/mesh.ts";
import { builder } from "./builder.ts";
import { DatasetType } from "./dataset.ts";
import { connectionOf, pagingArguments } from "./paging.ts";
import { graphqlArguments } from "./request-arguments.ts";
export const positionArguments = (arg: ArgBuilder<typeof builder.$inferSchemaTypes>) => ({
  lon: arg.float({ required: true, description: "Degrees east." }),
  lat: arg.float({ required: true, description: "Degrees north." }),
});

const TYPES = { node: builder.objectRef<MeshPart>("MeshNode"), element: builder.objectRef<MeshPart>("MeshElement") };

const WORDS = {
  node: {
    type: "A corner of elements.",
    position: "its position",
    area: "its control volume",
    beside: "the other ends of its edges",
  },
  element: {
    type: "A triangle or other polygon.",
    position: "its centroid",
    area: "its polygon",
    beside: "those that share an edge with it",
  },
};

const MeshType = builder.objectRef<DatasetMesh>("Mesh").implement({
  description: "A model's unstructured grid. Nodes and elements are numbered from 1, as FVCOM numbers them.",
  fields: (t) => ({
    nodeCount: t.int({ description: "How many nodes it has.", resolve: ({ mesh }) => mesh.nodeCount }),
    elementCount: t.int({ description: "How many elements it has.", resolve: ({ mesh }) => mesh.elementCount }),
    outline: t.field({
      type: "GeoJSON",
      description: "The domain, with its islands as holes.",
      resolve: async ({ mesh }) => geometryOf(await mesh.outline()),
    }),
  }),
});

for (const location of ["node", "element"] as MeshLocation[]) {
  const [type, words] = [TYPES[location], WORDS[location]];
  const isNode = location === "node";
  type.implement({
    description: words.type,
    fields: (t) => ({
      number: t.int({ description: "Counted from 1.", resolve: ({ index }) => index + 1 }),
      lon: t.float({ description: `Of ${words.position}, from -180 to 180.`, resolve: (part) => positionOf(part)[0] }),
      lat: t.float({ description: `Of ${words.position}.`, resolve: (part) => positionOf(part)[1] }),
      x: t.float({
        nullable: true,
        description: "The model's own, where it has one.",
        resolve: (part) => ownCoordinate(part, "x"),
      }),
      y: t.float({ nullable: true, description: "Likewise.", resolve: (part) => ownCoordinate(part, "y") }),
      areaKm2: t.float({ description: `Of ${words.area}.`, resolve: areaOf }),
      depth: t.float({
        nullable: true,
        description: "Of the sea floor, in metres below the model's datum. An element's is the mean of its nodes'.",
        resolve: (part, _, context) => floorDepth(part, context),
      }),
      [isNode ? "controlVolume" : "geometry"]: t.field({
        type: "GeoJSON",
        description: "The area that its value stands for.",
        resolve: async ({ mesh, index }) => geometryOf(await cellShape(mesh.cellsOn(location), index)),
      }),
      neighbours: t.field({
        type: [type],
        description: `By number: ${words.beside}.`,
        resolve: (part, _, context) =>
          linked(
            part,
            location,
            isNode ? part.mesh.nodesBeside(part.index) : part.mesh.elementsBeside(part.index),
            context,
          ),
      }),
      [isNode ? "elements" : "nodes"]: t.field({
        type: [isNode ? TYPES.element : TYPES.node],
        description: isNode ? "Those that it is a corner of." : "Its corners, in the file's order.",
        resolve: (part, _, context) =>
          isNode
            ? linked(part, "element", part.mesh.elementsAround(part.index), context)
            : linked(part, "node", part.mesh.nodesOf(part.index), context),
      }),
    }),
  });
  const connection = connectionOf(type, "By number.");
  builder.objectFields(MeshType, (t) => ({
    [location]: t.field({
      type,
      nullable: true,
      description: "Null where there is none of that number.",
      args: { number: t.arg.int({ required: true, description: "Counted from 1." }) },
      resolve: (owner, { number }) => numbered(owner, location, number),
    }),
    [`${location}At`]: t.field({
      type,
      nullable: true,
      description: `The ${location} that holds a point in ${words.area}. Null outside the domain.`,
      args: positionArguments(t.arg),
      resolve: (owner, point) => partAt(owner, location, point),
    }),
    [`${location}s`]: t.field({
      type: connection,
      description: `Every ${location}, or each that has ${words.position} in a box or region.`,
      args: {
        numbers: t.arg.intList({ description: "Only these." }),
        ...graphqlArguments(t.arg, areaArguments),
        ...pagingArguments(t.arg),
      },
      resolve: (owner, args, context) => listParts(owner, location, withoutNulls(args), context),
    }),
  }));
}

builder.objectField(DatasetType, "mesh", (t) =>
  t.field({
    type: MeshType,
    nullable: true,
    description: "Null for grids and tables.",
    resolve: ({ id }, _, context) => meshOf(id, context),
  }),
);
