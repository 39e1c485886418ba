import {
  approveSubmission,
  closeSubmission,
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
import { rateLimitedClient, regionsInFile, submitUploadedTable } from "../resolvers/contributing.ts";
import { builder, NoticeType } from "./builder.ts";
import { RegionType } from "./region.ts";
import { RegionSetType } from "./region-set.ts";
import { TableType } from "./table.ts";

const Resolution = builder.enumType("Resolution", {
  description: "The time resolution of a contributed table.",
  values: {
    FIXED: { description: "One value for each region, which does not change with time." },
    ANNUAL: { description: "One value for each region and year." },
    MONTHLY: { description: "One value for each region and month." },
  },
});

const SubmissionKindType = builder.enumType("SubmissionKind", {
  description: "The kind of thing that a user has submitted to the admins.",
  values: {
    TABLE: { description: "A table offered as a new dataset." },
    UNION: { description: "A named union of regions." },
    REQUEST: { description: "A request for a dataset that the catalog lacks." },
  },
});

const SubmissionStateType = builder.enumType("SubmissionState", {
  description: "Whether a submission has been reviewed, and with what outcome.",
  values: {
    PENDING: { description: "The submission is waiting for an admin's review." },
    APPROVED: { description: "The submission was approved and is in the catalog." },
    CLOSED: { description: "The table or union was declined, or the request has been dealt with." },
  },
});

const SubmissionType = builder.objectRef<Submission>("Submission").implement({
  description: "A table, union or request that a user has sent to the admins. Anyone who has its id can see it.",
  fields: (t) => ({
    id: t.exposeID("id", { description: "The submission's id, which is random and cannot be guessed." }),
    kind: t.expose("kind", {
      type: SubmissionKindType,
      description: "Whether the submission is a table, a union or a request.",
    }),
    state: t.expose("state", {
      type: SubmissionStateType,
      description: "Whether the submission is pending, approved or closed.",
    }),
    name: t.exposeString("name", {
      description: "The id of the offered dataset, the name of the union, or the name of the requested dataset.",
    }),
    regionSet: t.exposeID("regionSet", {
      nullable: true,
      description: "The id of the region set that the table or union belongs to. Null for a request.",
    }),
    members: t.exposeStringList("members", {
      nullable: true,
      description: "The names of the union's regions. Null for a table or a request.",
    }),
    note: t.exposeString("note", {
      nullable: true,
      description: "The sender's note on a request. Null for a table or a union.",
    }),
    contact: t.exposeString("contact", {
      nullable: true,
      description: "How to reach the person who sent the submission.",
    }),
    script: t.exposeString("script", {
      nullable: true,
      description: "The text of the script that made the table. The script is stored, and never run.",
    }),
    warnings: t.expose("warnings", { type: [NoticeType], description: "Warnings about the submitted table." }),
    reply: t.exposeString("reply", {
      nullable: true,
      description: "The reply of the admin who closed the submission.",
    }),
    submittedAt: t.string({
      description: "When the submission was sent, as an ISO 8601 time in UTC.",
      resolve: ({ submittedAt }) => submittedAt.toISOString(),
    }),
  }),
});

const FaultType = builder.objectRef<Fault>("Fault").implement({
  description: "An error that must be corrected before a table can be submitted.",
  fields: (t) => ({
    file: t.exposeString("file", { description: 'The file that has the error: "table" or "description".' }),
    line: t.exposeInt("line", {
      nullable: true,
      description: "The line that has the error, counted from 1. Null where the error concerns the whole file.",
    }),
    message: t.exposeString("message", { description: "A message that says what is wrong and how to correct it." }),
  }),
});

const TableReceipt = builder.objectRef<{ submission?: Submission; faults: Fault[] }>("TableReceipt").implement({
  description: "The outcome of submitting a table: either a submission or a list of errors.",
  fields: (t) => ({
    submission: t.expose("submission", {
      type: SubmissionType,
      nullable: true,
      description: "The submission that was created. Null where the files have errors.",
    }),
    faults: t.expose("faults", {
      type: [FaultType],
      description:
        "The errors that were found: up to 25 in the table, in order of line, and then the errors in the description form.",
    }),
  }),
});

const SavedUnion = builder.objectRef<{ name: string; members: string[] }>("SavedUnion").implement({
  description: "A saved union of regions, whose name can be used wherever a region's name can.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "The union's name." }),
    members: t.exposeStringList("members", { description: "The names of the regions in the union." }),
  }),
});

builder.objectField(RegionSetType, "unions", (t) =>
  t.expose("unions", {
    type: [SavedUnion],
    description: "The named unions of this set's regions that an admin has approved.",
  }),
);

const REGION_SET_ARGUMENT = { required: true, description: "The region set's id." } as const;
const ID_ARGUMENT = { required: true, description: "The submission's id." } as const;
const RESOLUTION_ARGUMENT = { type: Resolution, required: true, description: "The table's time resolution." } as const;
const CONTACT_ARGUMENT = { description: "How the admins can reach you." };

builder.queryFields((t) => ({
  tableTemplate: t.field({
    type: TableType,
    description: "Gives an empty table to fill in and contribute, with a row for each region and period.",
    args: {
      regionSet: t.arg.id(REGION_SET_ARGUMENT),
      resolution: t.arg(RESOLUTION_ARGUMENT),
      fromYear: t.arg.int({ description: "The template's first year. Default: the value of toYear." }),
      toYear: t.arg.int({ description: "The template's last year. Default: the current year." }),
    },
    async resolve(_, args, context) {
      const { regionSet, resolution, toYear = new Date().getUTCFullYear(), fromYear = toYear } = withoutNulls(args);
      return tableTemplate(await context.regionSets.load(regionSet), resolution, fromYear, toYear);
    },
  }),
  descriptionForm: t.field({
    type: TableType,
    description:
      "Gives the empty form that describes a contributed table. It takes a row for each variable, as PACea's Data_Key.csv does.",
    args: { resolution: t.arg(RESOLUTION_ARGUMENT) },
    resolve: (_, { resolution }) => descriptionForm(resolution),
  }),
  regionsInFile: t.field({
    type: [RegionType],
    description:
      "Reads the regions in an uploaded GeoJSON, WKT, KML, KMZ, GeoPackage or zipped shapefile. Nothing is stored.",
    args: {
      file: t.arg({ type: "Upload", required: true, description: "The file of polygons." }),
      nameField: t.arg.string({
        description:
          "The property that names each region. Default: the property that evidently holds names, or else the features' numbers.",
      }),
    },
    resolve: async (_, args) => regionsInFile(await requestArguments(args)),
  }),
  submission: t.field({
    type: SubmissionType,
    description: "Finds a submission by its id, to show whether it has been reviewed.",
    args: { id: t.arg.id(ID_ARGUMENT) },
    resolve: (_, { id }, { catalog }) => requireSubmission(catalog.db, withoutNulls(id)),
  }),
  submissions: t.field({
    type: [SubmissionType],
    description: "Lists the latest 1,000 submissions, newest first. This query needs the admin token.",
    args: {
      kind: t.arg({
        type: SubmissionKindType,
        description: "Lists only submissions of this kind. Default: all kinds.",
      }),
      state: t.arg({
        type: SubmissionStateType,
        description: "Lists only submissions in this state. Default: all states.",
      }),
    },
    resolve: (_, args, context) => asAdmin(context, () => listSubmissions(context.catalog.db, withoutNulls(args))),
  }),
}));

builder.mutationFields((t) => ({
  submitTable: t.field({
    type: TableReceipt,
    description:
      "Offers a table of values by region as a new dataset, for an admin to review. This mutation needs no token.",
    args: {
      id: t.arg.id({ required: true, description: "The id that the new dataset will have." }),
      title: t.arg.string({ description: "A short, readable name for the new dataset." }),
      regionSet: t.arg.id(REGION_SET_ARGUMENT),
      table: t.arg({
        type: "Upload",
        required: true,
        description: "The table of values, laid out as the query tableTemplate gives it.",
      }),
      description: t.arg({
        type: "Upload",
        required: true,
        description: "The completed form from the query descriptionForm, or PACea's Data_Key.csv.",
      }),
      script: t.arg({
        type: "Upload",
        description: "The script that made the table. The script is stored, and never run.",
      }),
      contact: t.arg.string(CONTACT_ARGUMENT),
    },
    resolve: async (_, args, context) => submitUploadedTable(await requestArguments(args), context),
  }),
  submitUnion: t.field({
    type: SubmissionType,
    description: "Offers a named union of regions, for an admin to review. This mutation needs no token.",
    args: {
      regionSet: t.arg.id(REGION_SET_ARGUMENT),
      name: t.arg.string({ required: true, description: "The name that the union will have." }),
      members: t.arg.stringList({ required: true, description: "The names of the regions in the union." }),
      contact: t.arg.string(CONTACT_ARGUMENT),
    },
    resolve: (_, args, context) => submitUnion(context.catalog, withoutNulls(args), rateLimitedClient(context)),
  }),
  requestDataset: t.field({
    type: SubmissionType,
    description: "Asks the admins for a dataset that the catalog lacks. This mutation needs no token.",
    args: {
      name: t.arg.string({ required: true, description: "The name of the dataset that you want." }),
      note: t.arg.string({ description: "Where the dataset can be found, and what you need it for." }),
      contact: t.arg.string(CONTACT_ARGUMENT),
    },
    resolve: (_, args, context) => requestDataset(context.catalog.db, withoutNulls(args), rateLimitedClient(context)),
  }),
  approveSubmission: t.field({
    type: SubmissionType,
    description: "Approves a submitted table or union, and adds it to the catalog.",
    args: { id: t.arg.id(ID_ARGUMENT) },
    resolve: (_, { id }, context) => asAdmin(context, () => approveSubmission(context.catalog, withoutNulls(id))),
  }),
  closeSubmission: t.field({
    type: SubmissionType,
    description: "Declines a submitted table or union, or closes a request for a dataset.",
    args: {
      id: t.arg.id(ID_ARGUMENT),
      reply: t.arg.string({ description: "A reply to the person who sent the submission." }),
    },
    resolve: (_, args, context) =>
      asAdmin(context, () => closeSubmission(context.catalog.db, withoutNulls(args.id), withoutNulls(args).reply)),
  }),
}));
