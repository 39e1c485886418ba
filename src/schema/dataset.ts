import { boxOf, type DatasetEntry } from "../catalog/datasets.ts";
import { findRegionSet } from "../catalog/region-sets.ts";
import { searchDatasets } from "../catalog/search.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { CatalogEntry } from "./about.ts";
import { builder } from "./builder.ts";
import { connectionOf } from "./paging.ts";
import { RegionSetType } from "./region-set.ts";
import { VariableType } from "./variable.ts";

export const DatasetType = builder.objectRef<DatasetEntry>("Dataset").implement({
  description: "Variables from one file, many files, or a table.",
  interfaces: [CatalogEntry],
  fields: (t) => ({
    variables: t.field({
      type: [VariableType],
      description: "In the order of its files.",
      resolve: ({ id }, _, context) => context.variablesOf.load(id),
    }),
    units: t.string({
      nullable: true,
      description: "The units given for its variables that state none.",
      resolve: ({ definition }) => definition.units,
    }),
    bbox: t.floatList({
      nullable: true,
      description:
        "West, south, east, north. West above east crosses the antimeridian. Null for an index, which has no place.",
      resolve: boxOf,
    }),
    start: t.exposeString("start", {
      nullable: true,
      description: "The start of its first step. Null without time, and for a climatology.",
    }),
    end: t.exposeString("end", { nullable: true, description: "The end of its last step." }),
    fileCount: t.exposeInt("fileCount", { description: "How many files it has, with those left out." }),
    refreshEvery: t.string({
      nullable: true,
      description: "How often a running gateway refreshes it.",
      resolve: ({ definition }) => definition.refreshEvery,
    }),
    refreshedAt: t.string({
      description: "When its sources were last looked at with success.",
      resolve: ({ refreshedAt }) => refreshedAt.toISOString(),
    }),
    refreshProblem: t.exposeString("refreshProblem", {
      nullable: true,
      description: "Why the latest refresh failed, if it did.",
    }),
    regionSet: t.field({
      type: RegionSetType,
      nullable: true,
      description: "For a table keyed by region, the set whose regions its rows describe.",
      resolve: ({ regionSetId }, _, { catalog }) => (regionSetId ? findRegionSet(catalog.db, regionSetId) : undefined),
    }),
  }),
});

builder.objectField(VariableType, "dataset", (t) =>
  t.field({
    type: DatasetType,
    nullable: true,
    description: "The dataset that holds it.",
    resolve: ({ dataset }, _, context) => context.datasets.load(dataset),
  }),
);

const DatasetConnection = connectionOf(DatasetType, "Best match first, then by id.");

builder.queryFields((t) => ({
  dataset: t.field({
    type: DatasetType,
    nullable: true,
    description: "Null where there is no such dataset.",
    args: { id: t.arg.id({ required: true, description: "The name that it was added under." }) },
    resolve: (_, args, context) => context.datasets.load(withoutNulls(args.id)),
  }),
  datasets: t.field({
    type: DatasetConnection,
    description: "Searches the catalog. A dataset without place or time matches every box or time.",
    args: {
      search: t.arg.string({
        description:
          "Words, or their beginnings, that must all be in its id, title, variables, description or keywords.",
      }),
      bbox: t.arg.floatList({ description: "West, south, east, north of a box that it must reach." }),
      from: t.arg.string({ description: "The start of a time that it must reach." }),
      to: t.arg.string({ description: "The end of that time, which counts whole." }),
      first: t.arg.int({ description: "The page's size. Left out: 100." }),
      after: t.arg.string({ description: "The endCursor of the page before." }),
    },
    resolve: (_, args, { catalog }) => searchDatasets(catalog.db, withoutNulls(args)),
  }),
}));
