import { findRegionSet, listRegionSets, type RegionSetEntry, removeRegionSet } from "../catalog/region-sets.ts";
import { regionsNamed } from "../engine/regions/select-regions.ts";
import { featureCollectionOf } from "../output/geojson.ts";
import { asAdmin } from "../resolvers/admin.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { CatalogEntry, entryInputs } from "./about.ts";
import { builder } from "./builder.ts";
import { RegionType } from "./region.ts";

export const RegionSetType = builder.objectRef<RegionSetEntry>("RegionSet").implement({
  description: "Named regions that belong together, such as management areas.",
  interfaces: [CatalogEntry],
  fields: (t) => ({
    regionCount: t.exposeInt("regionCount", { description: "How many regions it has." }),
    geojson: t.field({
      type: "GeoJSON",
      description:
        "All its regions, as a FeatureCollection. GET /regions/ID.geojson gives the same, and /regions/ID.zip a shapefile.",
      resolve: async ({ id }, _, context) => featureCollectionOf((await context.regionSets.load(id)).regions),
    }),
    regions: t.field({
      type: [RegionType],
      description: "In the order of the names, or else of its file.",
      args: { names: t.arg.stringList({ description: "Left out: all. A+B is the union of A and B." }) },
      resolve: async ({ id }, args, context) =>
        regionsNamed(await context.regionSets.load(id), withoutNulls(args).names),
    }),
  }),
});

const AddRegionSetInput = builder.inputType("AddRegionSetInput", {
  description: "A region set to add, from one of source and geojson.",
  fields: (t) => ({
    ...entryInputs(t),
    source: t.string({
      description:
        "A GeoJSON or WKT file, a shapefile (zipped or not) or a GeoPackage, by path or address; or a WFS layer.",
    }),
    geojson: t.field({ type: "GeoJSON", description: "The features themselves." }),
    nameField: t.string({ description: "The property that names each region. Left out: the obvious one." }),
    layer: t.string({ description: "Of a GeoPackage, zip archive or WFS that has several." }),
    crs: t.string({
      description: "For a source that does not name its coordinate system: an EPSG code, a PROJ string or WKT.",
    }),
    encoding: t.string({ description: "For names that come out garbled." }),
    mask: t.string({ description: "A file with polygons of the area that counts, such as the ocean." }),
  }),
});

builder.queryFields((t) => ({
  regionSet: t.field({
    type: RegionSetType,
    nullable: true,
    description: "Null where there is no such set.",
    args: { id: t.arg.id({ required: true, description: "The name that it was added under." }) },
    resolve: (_, args, { catalog }) => findRegionSet(catalog.db, withoutNulls(args.id)),
  }),
  regionSets: t.field({
    type: [RegionSetType],
    description: "All of them, by id.",
    resolve: (_, __, { catalog }) => listRegionSets(catalog.db),
  }),
}));

builder.mutationFields((t) => ({
  addRegionSet: t.field({
    type: RegionSetType,
    description: "Copies the regions into the catalog. A failed add stores nothing.",
    args: { input: t.arg({ type: AddRegionSetInput, required: true, description: "The set." }) },
    resolve: (_, { input }, context) => {
      const { replace = false, ...definition } = withoutNulls(input);
      return asAdmin(context, () => context.catalog.addRegionSet(definition, replace, context.access));
    },
  }),
  removeRegionSet: t.id({
    description: "Removes a set that no table is keyed by, and gives its id.",
    args: { id: t.arg.id({ required: true, description: "The set's id." }) },
    resolve: (_, { id }, context) =>
      asAdmin(context, () => removeRegionSet(context.catalog.db, withoutNulls(id)).then(() => id)),
  }),
}));
