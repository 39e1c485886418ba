import type { Region } from "../engine/regions/region.ts";
import { enclosingBoxOf, geometryOf } from "../output/geojson.ts";
import { openRegions } from "../requests/shared/regions.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { builder, NoticeType } from "./builder.ts";

export const RegionSelector = builder.inputType("RegionSelector", {
  description: "One of set, geometry and bbox.",
  fields: (t) => ({
    set: t.id({ description: "A region set of the catalog." }),
    names: t.stringList({ description: "Left out: every region of the set. A+B is the union of A and B." }),
    union: t.boolean({ description: "Merges what is selected into one region, which counts any overlap once." }),
    geometry: t.field({
      type: "GeoJSON",
      description: "Drawn polygons. Each feature is a region; features that share a name are one.",
    }),
    bbox: t.floatList({ description: "West, south, east, north. West above east crosses the antimeridian." }),
    label: t.string({
      description: "The region's name in the answer. Where there are several, it goes before each name.",
    }),
  }),
});

export const RegionType = builder.objectRef<Region>("Region").implement({
  description: "An area of the Earth.",
  fields: (t) => ({
    name: t.exposeString("name", {
      description: "A union's is its members' names joined by +, unless it was given a label.",
    }),
    areaKm2: t.exposeFloat("areaKm2", { description: "On the WGS 84 ellipsoid, after the set's mask." }),
    geometry: t.field({
      type: "GeoJSON",
      description: "After the set's mask, and cut at the antimeridian.",
      resolve: ({ shape }) => geometryOf(shape),
    }),
    bbox: t.floatList({
      nullable: true,
      description:
        "West, south, east, north. West above east crosses the antimeridian. Null where the mask leaves nothing.",
      resolve: ({ shape }) => enclosingBoxOf(shape),
    }),
    warnings: t.expose("warnings", { type: [NoticeType], description: "What was doubtful about its polygons." }),
  }),
});

builder.queryField("regions", (t) =>
  t.field({
    type: [RegionType],
    description: "Resolves selectors, custom unions included, without reading any data.",
    args: {
      select: t.arg({ type: [RegionSelector], required: true, description: "The regions, in the order wanted." }),
    },
    resolve: async (_, args, context) => (await openRegions(withoutNulls(args.select), context.requests)).regions,
  }),
);
