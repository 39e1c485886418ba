import { cancelJob, type Job, listJobs, requireJob } from "../catalog/jobs.ts";
import type { Format } from "../output/formats.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { asAdmin } from "../resolvers/changes.ts";
import { awaitedJob, following, resultPath, submit } from "../resolvers/jobs.ts";
import type { JobKind as Kind } from "../resolvers/orders.ts";
import { builder, NoticeType } from "./builder.ts";
import { comparing, fileComparing, ObservationInput, pairsArgument } from "./compare.ts";
import { FormatType, fileArguments, spellingArguments, subsetArguments } from "./downloads.ts";
import { fetchArguments } from "./fetch.ts";
import { matchArguments } from "./match.ts";
import { ProvenanceType } from "./provenance.ts";
import { detailsArgument } from "./sample.ts";

const JobState = builder.enumType("JobState", {
  description: "How far a job has come.",
  values: {
    QUEUED: { description: "It waits for a worker." },
    RUNNING: { description: "A worker has it, or had it and will be replaced." },
    DONE: { description: "Its result is ready." },
    FAILED: { description: "Its error says why." },
    CANCELLED: { description: "It was stopped." },
  },
});

const JobKind = builder.enumType("JobKind", {
  description: "What a job does.",
  values: {
    FETCH: { value: "fetch", description: "Statistics by region and time." },
    MATCH: { value: "match", description: "A table with variables added." },
    COMPARE: { value: "compare", description: "A model's scores." },
    SUBSET: { value: "subset", description: "Raw cells." },
    INDEX: { value: "index", description: "Stores weights and partial sums." },
  } as const,
});

const Notify = builder.inputType("Notify", {
  description: "Whom to tell when a job ends. It needs the admin token.",
  fields: (t) => ({
    webhook: t.string({ description: "Is sent a POST with the job's id, kind, state, error and resultUrl as JSON." }),
    email: t.string({ description: "One address." }),
  }),
});

const JobType = builder.objectRef<Job>("Job").implement({
  description:
    "Long work, which outlives the request and the process that began it. Whoever has its id can see and cancel it.",
  fields: (t) => ({
    id: t.exposeID("id", { description: "It cannot be guessed." }),
    kind: t.field({ type: JobKind, description: "What it does.", resolve: ({ kind }) => kind as Kind }),
    state: t.expose("state", { type: JobState, description: "How far it has come." }),
    progress: t.exposeFloat("progress", { description: "From 0 to 1." }),
    submittedAt: t.string({
      description: "An ISO 8601 instant.",
      resolve: ({ submittedAt }) => submittedAt.toISOString(),
    }),
    finishedAt: t.string({
      nullable: true,
      description: "Likewise.",
      resolve: ({ finishedAt }) => finishedAt?.toISOString(),
    }),
    expiresAt: t.string({
      nullable: true,
      description: "When it and its result go.",
      resolve: ({ expiresAt }) => expiresAt?.toISOString(),
    }),
    error: t.expose("error", { type: NoticeType, nullable: true, description: "Why it failed." }),
    warnings: t.expose("warnings", {
      type: [NoticeType],
      description: "What was doubtful. Read these before publishing the numbers.",
    }),
    format: t.field({
      type: FormatType,
      nullable: true,
      description: "Of its result.",
      resolve: ({ format }) => format as Format | undefined,
    }),
    resultBytes: t.exposeFloat("bytes", { nullable: true, description: "Its result's size." }),
    resultUrl: t.string({
      nullable: true,
      description: "Where its result is, once it is done. Every gateway serves it.",
      resolve: (job, _, { origin }) => resultPath(job) && origin + resultPath(job),
    }),
    provenance: t.expose("provenance", { type: ProvenanceType, nullable: true, description: "Of its result." }),
  }),
});

const ID = { required: true, description: "The job's id." } as const;
const NOTIFY = { type: Notify, description: "Left out: no one." };

builder.queryFields((t) => ({
  job: t.field({
    type: JobType,
    nullable: true,
    description: "Null where there is no such job, or it has expired.",
    args: {
      id: t.arg.id(ID),
      waitSeconds: t.arg.float({ description: "Waits up to this long, and at most 300, for it to end." }),
    },
    resolve: (_, { id, waitSeconds }, context) => awaitedJob(id, waitSeconds ?? 0, context),
  }),
  jobs: t.field({
    type: [JobType],
    description: "The latest 500, newest first. It needs the admin token.",
    resolve: (_, __, context) => asAdmin(context, () => listJobs(context.catalog.db)),
  }),
}));

builder.subscriptionType({
  description: "Sent as server-sent events.",
  fields: (t) => ({
    job: t.field({
      type: JobType,
      description: "The job each time that its state or progress changes, until it ends.",
      args: { id: t.arg.id(ID) },
      subscribe: async (_, { id }, context) =>
        following((await requireJob(context.catalog.db, withoutNulls(id))).id, context),
      resolve: (job) => job as Job,
    }),
  }),
});

builder.mutationFields((t) => ({
  submitFetch: t.field({
    type: JobType,
    description: "A fetch as a job, whose result is a file. It needs no token.",
    args: { ...fetchArguments(t.arg), ...fileArguments(t.arg), notify: t.arg(NOTIFY) },
    resolve: (_, args, context) => submit("fetch", withoutNulls(args), context),
  }),
  submitMatch: t.field({
    type: JobType,
    description: "A match as a job. It needs no token.",
    args: {
      ...matchArguments(t.arg),
      ...spellingArguments(t.arg),
      details: detailsArgument(t.arg),
      notify: t.arg(NOTIFY),
    },
    resolve: (_, args, context) => submit("match", withoutNulls(args), context),
  }),
  submitCompare: t.field({
    type: JobType,
    description: "A comparison with one of file, stations and observations, as a job. It needs no token.",
    args: {
      ...comparing(t.arg),
      ...fileComparing(t.arg),
      file: t.arg({ type: "Upload", description: "A table of observations." }),
      stations: t.arg.id({ description: "Stations of the catalog, as dataset/variable." }),
      observations: t.arg({ type: [ObservationInput], description: "In any order." }),
      pairs: pairsArgument(t.arg),
      ...spellingArguments(t.arg),
      notify: t.arg(NOTIFY),
    },
    resolve: (_, args, context) => submit("compare", withoutNulls(args), context),
  }),
  submitSubset: t.field({
    type: JobType,
    description: "Raw cells as a job. It needs no token.",
    args: { ...subsetArguments(t.arg), notify: t.arg(NOTIFY) },
    resolve: (_, args, context) => submit("subset", withoutNulls(args), context),
  }),
  submitIndex: t.field({
    type: JobType,
    description: "Stores the weights and partial sums that such a fetch needs, as a job.",
    args: { ...fetchArguments(t.arg), notify: t.arg(NOTIFY) },
    resolve: (_, args, context) => submit("index", withoutNulls(args), context),
  }),
  cancelJob: t.field({
    type: JobType,
    description: "Stops a job that is not over yet. It needs no token.",
    args: { id: t.arg.id(ID) },
    resolve: (_, { id }, { catalog }) => cancelJob(catalog.db, withoutNulls(id)),
  }),
}));
