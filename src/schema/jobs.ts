import { cancelJob, type Job, listJobs, requireJob } from "../catalog/jobs.ts";
import { capitalised, constantCase } from "../letter-case.ts";
import { followJob, resultPath } from "../requests/jobs/follow.ts";
import { REQUEST_KINDS } from "../requests/kinds.ts";
import { FORMAT_CHOICES } from "../requests/shared/common-arguments.ts";
import { asAdmin } from "../resolvers/admin.ts";
import { withoutNulls } from "../resolvers/arguments.ts";
import { awaitJob } from "../resolvers/jobs.ts";
import { submitRequest } from "../resolvers/requests.ts";
import { builder, NoticeType } from "./builder.ts";
import { ProvenanceType } from "./provenance.ts";
import { enumTypeOf, graphqlArguments } from "./request-arguments.ts";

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
  values: Object.fromEntries(
    REQUEST_KINDS.map(({ name, description }) => [constantCase(name), { value: name, description }]),
  ),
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
    kind: t.field({ type: JobKind, description: "What it does.", resolve: ({ kind }) => kind }),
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
      type: enumTypeOf(FORMAT_CHOICES),
      nullable: true,
      description: "Of its result.",
      resolve: ({ format }) => format,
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

builder.queryFields((t) => ({
  job: t.field({
    type: JobType,
    nullable: true,
    description: "Null where there is no such job, or it has expired.",
    args: {
      id: t.arg.id(ID),
      waitSeconds: t.arg.float({ description: "Waits up to this long, and at most 300, for it to end." }),
    },
    resolve: (_, { id, waitSeconds }, context) => awaitJob(id, waitSeconds ?? 0, context),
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
      subscribe: async (_, { id }, { catalog: { db }, access }) =>
        followJob(db, (await requireJob(db, withoutNulls(id))).id, access.signal),
      resolve: (job) => job as Job,
    }),
  }),
});

for (const kind of REQUEST_KINDS) {
  builder.mutationField(`submit${capitalised(kind.name)}`, (t) =>
    t.field({
      type: JobType,
      description: `${kind.description} This mutation leaves the work to a job, and needs ${kind.needsAdmin ? "the admin" : "no"} token.`,
      args: {
        ...graphqlArguments(t.arg, { ...kind.question, ...kind.output }),
        notify: t.arg({ type: Notify, description: "Who is told when the job ends. Default: no one." }),
      },
      resolve: (_, args, context) => submitRequest(kind, args, context),
    }),
  );
}

builder.mutationFields((t) => ({
  cancelJob: t.field({
    type: JobType,
    description: "Stops a job that is not over yet. It needs no token.",
    args: { id: t.arg.id(ID) },
    resolve: (_, { id }, { catalog }) => cancelJob(catalog.db, withoutNulls(id)),
  }),
}));
