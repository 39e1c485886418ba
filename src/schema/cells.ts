import type { ArgBuilder, ObjectRef } from "@pothos/core";
import {
  type CellValue,
  type Level,
  profileAt,
  type Resampled,
  resample,
  type Snapshot,
} from "../engine/cells/snapshot.ts";
import { orNull } from "../engine/points/sample-details.ts";
import { cellShape } from "../geometry/cell-shape.ts";
import { wrapLongitude } from "../geometry/shape.ts";
import { geometryOf } from "../output/geojson.ts";
import { areaArguments } from "../requests/shared/regions.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { listCells, loadSnapshot } from "../resolvers/cells.ts";
import { builder, NoticeType, NULLABLE_ITEMS } from "./builder.ts";
import { DepthSelector } from "./depth.ts";
import { positionArguments } from "./mesh.ts";
import { connectionOf, pagingArguments } from "./paging.ts";
import { graphqlArguments } from "./request-arguments.ts";

type Types = typeof builder.$inferSchemaTypes;

const CellType = builder.objectRef<CellValue>("Cell").implement({
  description: "A grid's cell, a mesh's element or a node's control volume, with its value.",
  fields: (t) => ({
    number: t.int({
      description: "From 1. A grid's are counted row by row, as stored.",
      resolve: ({ cell }) => cell + 1,
    }),
    lon: t.float({
      description: "Of its centre.",
      resolve: ({ cells, cell }) => wrapLongitude(cells.centreOf(cell)[0], -180),
    }),
    lat: t.float({ description: "Of its centre.", resolve: ({ cells, cell }) => cells.centreOf(cell)[1] }),
    value: t.float({ nullable: true, description: "Null where it has none.", resolve: ({ value }) => orNull(value) }),
    geometry: t.field({
      type: "GeoJSON",
      description: "The whole cell.",
      resolve: async ({ cells, cell }) => geometryOf(await cellShape(cells, cell)),
    }),
  }),
});

const CellConnection = connectionOf<CellValue, { snapshot: Snapshot }>(CellType, "By number.");

const RasterType = builder.objectRef<Resampled & { snapshot: Snapshot }>("Raster").implement({
  description: "A variable on a regular grid.",
  fields: (t) => ({
    lons: t.exposeFloatList("lons", { description: "Of the columns' centres, from the west." }),
    lats: t.exposeFloatList("lats", { description: "Of the rows' centres, from the south." }),
    values: t.floatList({
      nullable: NULLABLE_ITEMS,
      description: "By row, and then by column.",
      resolve: ({ values }) => values,
    }),
    missingFractions: t.floatList({
      nullable: NULLABLE_ITEMS,
      description: "The share of each that had no value.",
      resolve: (raster) => raster.missingFractions,
    }),
  }),
});

const LevelType = builder.objectRef<Level>("ProfileLevel").implement({
  description: "One layer of a profile.",
  fields: (t) => ({
    layer: t.exposeInt("layer", { description: "Counted from 1 at the surface." }),
    depth: t.float({
      nullable: true,
      description: "Metres below the surface. Null where the levels are not depths, or the cell is dry.",
      resolve: ({ depth }) => orNull(depth),
    }),
    value: t.float({ nullable: true, description: "Null where it has none.", resolve: ({ value }) => orNull(value) }),
  }),
});

const ProfileType = builder
  .objectRef<{ cell: number; floor: number; levels: Level[]; snapshot: Snapshot }>("Profile")
  .implement({
    description: "The levels of one cell at one step.",
    fields: (t) => ({
      cell: t.int({ description: "Its number, from 1.", resolve: ({ cell }) => cell + 1 }),
      waterDepth: t.float({
        nullable: true,
        description: "Metres from the surface to the sea floor, where the vertical coordinate tells.",
        resolve: ({ floor }) => (Number.isFinite(floor) ? floor : null),
      }),
      levels: t.expose("levels", { type: [LevelType], description: "From the surface down." }),
    }),
  });

for (const type of [CellConnection, RasterType, ProfileType] as ObjectRef<Types, { snapshot: Snapshot }>[]) {
  builder.objectFields(type, (t) => ({
    time: t.string({
      nullable: true,
      description: "The label of the step that was read.",
      resolve: ({ snapshot }) => snapshot.time,
    }),
    warnings: t.field({
      type: [NoticeType],
      description: "What was doubtful.",
      resolve: ({ snapshot }) => snapshot.warnings(),
    }),
  }));
}

const moment = (arg: ArgBuilder<Types>) => ({
  variable: arg.id({ required: true, description: "dataset/variable" }),
  time: arg.string({
    description:
      "In the dataset's calendar. The step that holds it is read, or the nearest snapshot. Needed where there are several.",
  }),
});

const depthArgument = (arg: ArgBuilder<Types>) => arg({ type: DepthSelector, description: "Left out: the surface." });

const Resampling = builder.enumType("Resampling", {
  description: "How a new cell gets its value.",
  values: {
    AREA: { description: "The mean of what it overlaps, weighted by area." },
    NEAREST: { description: "That of the cell which holds its centre." },
    LINEAR: { description: "Interpolated at its centre." },
  },
});

builder.queryFields((t) => ({
  cells: t.field({
    type: CellConnection,
    description:
      "A variable at one time and depth, as the cells that overlap a box or region. On an element, a node variable is the mean of its nodes.",
    args: {
      ...moment(t.arg),
      depth: depthArgument(t.arg),
      ...graphqlArguments(t.arg, areaArguments),
      controlVolumes: t.arg.boolean({ description: "Gives a node variable on its own nodes instead." }),
      ...pagingArguments(t.arg),
    },
    resolve: (_, args, context) => listCells(withoutNulls(args), context),
  }),
  resample: t.field({
    type: RasterType,
    description: "A variable at one time and depth, on a regular grid of your choosing.",
    args: {
      ...moment(t.arg),
      depth: depthArgument(t.arg),
      bbox: t.arg.floatList({ required: true, description: "The grid's outer edges: west, south, east, north." }),
      columns: t.arg.int({ required: true, description: "How many from west to east." }),
      rows: t.arg.int({ required: true, description: "How many from south to north." }),
      method: t.arg({ type: Resampling, description: "Left out: AREA." }),
    },
    async resolve(_, args, context) {
      const snapshot = await loadSnapshot(withoutNulls(args), context);
      return { ...(await resample(snapshot, args, args.method ?? undefined)), snapshot };
    },
  }),
  profile: t.field({
    type: ProfileType,
    nullable: true,
    description: "Each layer's depth and value, in the cell that holds a point. Null outside the domain.",
    args: { ...moment(t.arg), ...positionArguments(t.arg) },
    async resolve(_, args, context) {
      const snapshot = await loadSnapshot(withoutNulls(args), context);
      const profile = await profileAt(snapshot, args);
      return profile && { ...profile, snapshot };
    },
  }),
}));
