import { browseCatalog, findOnErddap } from "../engine/datasets/browse.ts";
import { asAdmin } from "../resolvers/admin.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import type { ErddapDataset } from "../sources/erddap/replies.ts";
import type { CatalogFile, CatalogPage } from "../sources/thredds/catalog-xml.ts";
import { builder } from "./builder.ts";

const RemoteFile = builder.objectRef<CatalogFile>("RemoteFile").implement({
  description: "A file or dataset that a remote catalog offers.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "As the catalog calls it." }),
    opendapUrl: t.exposeString("opendap", {
      nullable: true,
      description: "Its OPeNDAP address, the better source where there are two.",
    }),
    downloadUrl: t.exposeString("download", { nullable: true, description: "The address of the file itself." }),
    bytes: t.exposeFloat("bytes", { nullable: true, description: "Its size, as roughly as the catalog gives it." }),
    modified: t.exposeString("modified", {
      nullable: true,
      description: "When it last changed, as the catalog writes it.",
    }),
  }),
});

const RemoteCatalogLink = builder.objectRef<CatalogPage["catalogs"][number]>("RemoteCatalogLink").implement({
  description: "A link to another catalog.",
  fields: (t) => ({
    title: t.exposeString("title", { description: "As the catalog calls it." }),
    url: t.exposeString("url", { description: "To browse, or to add as a source." }),
  }),
});

const RemoteCatalog = builder.objectRef<CatalogPage>("RemoteCatalog").implement({
  description: "One catalog of a THREDDS, Hyrax or RAMADDA server.",
  fields: (t) => ({
    title: t.exposeString("title", { nullable: true, description: "Its name." }),
    catalogs: t.expose("catalogs", { type: [RemoteCatalogLink], description: "The catalogs that it links to." }),
    files: t.expose("files", { type: [RemoteFile], description: "What it offers by OPeNDAP or for download." }),
  }),
});

const ErddapDatasetType = builder.objectRef<ErddapDataset>("ErddapDataset").implement({
  description: "A dataset on an ERDDAP server.",
  fields: (t) => ({
    id: t.exposeString("id", { description: "Its id on that server." }),
    title: t.exposeString("title", { description: "Its title." }),
    summary: t.exposeString("summary", { description: "Its description, with its variables." }),
    institution: t.exposeString("institution", { description: "Who made it." }),
    protocol: t.exposeString("protocol", { description: "griddap or tabledap." }),
    url: t.exposeString("url", { description: "To add as a source." }),
  }),
});

const NEEDS_TOKEN = "It needs the admin token, since it uses the gateway's logins.";

builder.queryFields((t) => ({
  remoteCatalog: t.field({
    type: RemoteCatalog,
    description: `Browses a THREDDS, Hyrax or RAMADDA catalog. ${NEEDS_TOKEN}`,
    args: { url: t.arg.string({ required: true, description: "Its address, as a browser shows it." }) },
    resolve: (_, { url }, context) => asAdmin(context, () => browseCatalog(withoutNulls(url), context.access)),
  }),
  erddapDatasets: t.field({
    type: [ErddapDatasetType],
    description: `Searches an ERDDAP server. ${NEEDS_TOKEN}`,
    args: {
      server: t.arg.string({ required: true, description: "The address of any of its pages." }),
      search: t.arg.string({ description: "Words that must all be in a dataset's metadata." }),
      bbox: t.arg.floatList({ description: "West, south, east, north of a box that it must reach." }),
      from: t.arg.string({ description: "The start of a time that it must reach." }),
      to: t.arg.string({ description: "The end of that time, which counts whole." }),
    },
    resolve: (_, args, context) =>
      asAdmin(context, () => findOnErddap(args.server, withoutNulls(args), context.access)),
  }),
}));
