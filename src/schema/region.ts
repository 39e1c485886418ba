import type { Region } from "../engine/regions/region.ts";
import { geojsonBboxOf, toGeojsonGeometry } from "../output/geojson.ts";
import { openRegions } from "../requests/shared/regions.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { builder, NoticeType } from "./builder.ts";

const RegionSelectorInput = builder.inputType("RegionSelector", {
  description: "Selects one or more regions. Give exactly one of set, geometry and bbox.",
  fields: (t) => ({
    set: t.id({ description: "The id of a region set in the catalog." }),
    names: t.stringList({
      description:
        "The names of regions in the set. A+B is the union of regions A and B. Default: every region of the set.",
    }),
    union: t.boolean({
      description:
        "Whether to merge the selected regions into one region, in which any overlap counts once. Default: false.",
    }),
    geometry: t.field({
      type: "GeoJSON",
      description:
        "Your own polygons, as GeoJSON. Each feature is a region, and features that share a name are one region.",
    }),
    bbox: t.floatList({
      description:
        "A box, in degrees: west, south, east, north. A box with west greater than east crosses the antimeridian.",
    }),
    label: t.string({
      description:
        "The region's name in the answer. Where several regions are selected, the label is put before each region's name.",
    }),
  }),
});

export const RegionType = builder.objectRef<Region>("Region").implement({
  description: "A named area of the Earth, over which statistics are computed.",
  fields: (t) => ({
    name: t.exposeString("name", {
      description: "The region's name. A union without a label is named by its members' names, joined by +.",
    }),
    areaKm2: t.exposeFloat("areaKm2", {
      description: "The region's area on the WGS 84 ellipsoid, in km², after clipping to the region set's mask.",
    }),
    geometry: t.field({
      type: "GeoJSON",
      description: "The region's polygons, clipped to the region set's mask and split at the antimeridian.",
      resolve: ({ shape }) => toGeojsonGeometry(shape),
    }),
    bbox: t.floatList({
      nullable: true,
      description:
        "The region's bounding box, in degrees: west, south, east, north. A box with west greater than east crosses the antimeridian. Null where the mask leaves nothing of the region.",
      resolve: ({ shape }) => geojsonBboxOf(shape),
    }),
    warnings: t.expose("warnings", {
      type: [NoticeType],
      description: "Warnings about the region's polygons, such as a ring that was repaired.",
    }),
  }),
});

builder.queryField("regions", (t) =>
  t.field({
    type: [RegionType],
    description: "Gives the regions that selectors choose, including unions, without reading any data.",
    args: {
      select: t.arg({
        type: [RegionSelectorInput],
        required: true,
        description: "The regions to give, in the order wanted.",
      }),
    },
    resolve: async (_, args, context) => (await openRegions(withoutNulls(args.select), context.requests)).regions,
  }),
);
