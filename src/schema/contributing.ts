import {
  approve,
  close,
  listSubmissions,
  requestDataset,
  requireSubmission,
  type Submission,
  submitUnion,
} from "../catalog/submissions.ts";
import type { Fault } from "../engine/datasets/contribution.ts";
import { descriptionForm, tableTemplate } from "../engine/datasets/contribution-forms.ts";
import { asAdmin } from "../resolvers/admin.ts";
import { requestArguments, withoutNulls } from "../resolvers/arguments.ts";
import { clientOf, contribute, regionsInFile } from "../resolvers/contributing.ts";
import { builder, NoticeType } from "./builder.ts";
import { RegionType } from "./region.ts";
import { RegionSetType } from "./region-set.ts";
import { TableType } from "./table.ts";

const Resolution = builder.enumType("Resolution", {
  description: "How often a contributed table has a value.",
  values: {
    FIXED: { description: "Once." },
    ANNUAL: { description: "Each year." },
    MONTHLY: { description: "Each month." },
  },
});

const Kind = builder.enumType("SubmissionKind", {
  description: "What was sent in.",
  values: {
    TABLE: { description: "A dataset." },
    UNION: { description: "A named union of regions." },
    REQUEST: { description: "A wish for a dataset." },
  },
});

const State = builder.enumType("SubmissionState", {
  description: "What became of it.",
  values: {
    PENDING: { description: "It waits for an admin." },
    APPROVED: { description: "It is in the catalog." },
    CLOSED: { description: "It was declined, or as a request, dealt with." },
  },
});

const SubmissionType = builder.objectRef<Submission>("Submission").implement({
  description: "Something that a reader has sent to the admins. Whoever has its id can see it.",
  fields: (t) => ({
    id: t.exposeID("id", { description: "It cannot be guessed." }),
    kind: t.expose("kind", { type: Kind, description: "What it is." }),
    state: t.expose("state", { type: State, description: "What became of it." }),
    name: t.exposeString("name", { description: "The dataset's id, the union's name, or what is asked for." }),
    regionSet: t.exposeID("regionSet", { nullable: true, description: "Of a table or union." }),
    members: t.exposeStringList("members", { nullable: true, description: "Of a union." }),
    note: t.exposeString("note", { nullable: true, description: "Of a request." }),
    contact: t.exposeString("contact", { nullable: true, description: "How to reach its sender." }),
    script: t.exposeString("script", {
      nullable: true,
      description: "What made the table. It is kept, and never run.",
    }),
    warnings: t.expose("warnings", { type: [NoticeType], description: "What was doubtful in the table." }),
    reply: t.exposeString("reply", { nullable: true, description: "From the admin who closed it." }),
    submittedAt: t.string({
      description: "An ISO 8601 instant.",
      resolve: ({ submittedAt }) => submittedAt.toISOString(),
    }),
  }),
});

const FaultType = builder.objectRef<Fault>("Fault").implement({
  description: "What must be mended before a table can be submitted.",
  fields: (t) => ({
    file: t.exposeString("file", { description: '"table" or "description".' }),
    line: t.exposeInt("line", { nullable: true, description: "From 1. Null where it concerns the whole file." }),
    message: t.exposeString("message", { description: "The cause and the cure." }),
  }),
});

const TableReceipt = builder.objectRef<{ submission?: Submission; faults: Fault[] }>("TableReceipt").implement({
  description: "The answer to a contributed table.",
  fields: (t) => ({
    submission: t.expose("submission", {
      type: SubmissionType,
      nullable: true,
      description: "Null where there are faults.",
    }),
    faults: t.expose("faults", {
      type: [FaultType],
      description: "Up to 25 of the table's, by line, and then the description's.",
    }),
  }),
});

const SavedUnion = builder.objectRef<{ name: string; members: string[] }>("SavedUnion").implement({
  description: "A union whose name can be asked for like a region's.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "Its name." }),
    members: t.exposeStringList("members", { description: "Its regions." }),
  }),
});

builder.objectField(RegionSetType, "unions", (t) =>
  t.expose("unions", { type: [SavedUnion], description: "Those that an admin has approved." }),
);

const SET = { required: true, description: "The region set's id." } as const;
const ID = { required: true, description: "The submission's id." } as const;
const RESOLUTION = { type: Resolution, required: true, description: "How often it has a value." } as const;
const CONTACT = { description: "How the admins can reach you." };

builder.queryFields((t) => ({
  tableTemplate: t.field({
    type: TableType,
    description: "An empty table to contribute, with a row for each region and period.",
    args: {
      regionSet: t.arg.id(SET),
      resolution: t.arg(RESOLUTION),
      fromYear: t.arg.int({ description: "Left out: toYear." }),
      toYear: t.arg.int({ description: "Left out: this year." }),
    },
    async resolve(_, args, context) {
      const { regionSet, resolution, toYear = new Date().getUTCFullYear(), fromYear = toYear } = withoutNulls(args);
      return tableTemplate(await context.regionSets.load(regionSet), resolution, fromYear, toYear);
    },
  }),
  descriptionForm: t.field({
    type: TableType,
    description: "The form that goes with it: a row for each variable, as in PACea's Data_Key.csv.",
    args: { resolution: t.arg(RESOLUTION) },
    resolve: (_, { resolution }) => descriptionForm(resolution),
  }),
  regionsInFile: t.field({
    type: [RegionType],
    description: "Reads GeoJSON, WKT, a GeoPackage or a zipped shapefile. Nothing is stored.",
    args: {
      file: t.arg({ type: "Upload", required: true, description: "The polygons." }),
      nameField: t.arg.string({ description: "Left out: the obvious one, or else their numbers." }),
    },
    resolve: async (_, args) => regionsInFile(await requestArguments(args)),
  }),
  submission: t.field({
    type: SubmissionType,
    description: "What became of one.",
    args: { id: t.arg.id(ID) },
    resolve: (_, { id }, { catalog }) => requireSubmission(catalog.db, withoutNulls(id)),
  }),
  submissions: t.field({
    type: [SubmissionType],
    description: "The latest 1,000, newest first. It needs the admin token.",
    args: {
      kind: t.arg({ type: Kind, description: "Left out: all." }),
      state: t.arg({ type: State, description: "Left out: all." }),
    },
    resolve: (_, args, context) => asAdmin(context, () => listSubmissions(context.catalog.db, withoutNulls(args))),
  }),
}));

builder.mutationFields((t) => ({
  submitTable: t.field({
    type: TableReceipt,
    description: "Offers a table by region as a dataset. It needs no token, and waits for an admin.",
    args: {
      id: t.arg.id({ required: true, description: "For the dataset." }),
      title: t.arg.string({ description: "A short name for people." }),
      regionSet: t.arg.id(SET),
      table: t.arg({ type: "Upload", required: true, description: "The data." }),
      description: t.arg({
        type: "Upload",
        required: true,
        description: "The form filled in, or PACea's Data_Key.csv.",
      }),
      script: t.arg({ type: "Upload", description: "What made the data." }),
      contact: t.arg.string(CONTACT),
    },
    resolve: async (_, args, context) => contribute(await requestArguments(args), context),
  }),
  submitUnion: t.field({
    type: SubmissionType,
    description: "Offers a named union. It needs no token, and waits for an admin.",
    args: {
      regionSet: t.arg.id(SET),
      name: t.arg.string({ required: true, description: "For the union." }),
      members: t.arg.stringList({ required: true, description: "Its regions." }),
      contact: t.arg.string(CONTACT),
    },
    resolve: (_, args, context) => submitUnion(context.catalog, withoutNulls(args), clientOf(context)),
  }),
  requestDataset: t.field({
    type: SubmissionType,
    description: "Asks for a dataset that is missing. It needs no token.",
    args: {
      name: t.arg.string({ required: true, description: "What is wanted." }),
      note: t.arg.string({ description: "Where it can be had, and what it is for." }),
      contact: t.arg.string(CONTACT),
    },
    resolve: (_, args, context) => requestDataset(context.catalog.db, withoutNulls(args), clientOf(context)),
  }),
  approveSubmission: t.field({
    type: SubmissionType,
    description: "Adds a table or union to the catalog.",
    args: { id: t.arg.id(ID) },
    resolve: (_, { id }, context) => asAdmin(context, () => approve(context.catalog, withoutNulls(id))),
  }),
  closeSubmission: t.field({
    type: SubmissionType,
    description: "Declines a table or union, or closes a request.",
    args: { id: t.arg.id(ID), reply: t.arg.string({ description: "For its sender." }) },
    resolve: (_, args, context) =>
      asAdmin(context, () => close(context.catalog.db, withoutNulls(args.id), withoutNulls(args).reply)),
  }),
}));
