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

const JobStateType = builder.enumType("JobState", {
  description: "Whether a job is waiting, running or over.",
  values: {
    QUEUED: { description: "The job is waiting for a worker." },
    RUNNING: { description: "A worker is running the job, or has stopped and another worker will resume it." },
    DONE: { description: "The job has finished, and its result is ready." },
    FAILED: { description: "The job has failed. Its error field gives the reason." },
    CANCELLED: { description: "The job was cancelled before it finished." },
  },
});

const JobKindType = builder.enumType("JobKind", {
  description: "The kind of request that a job runs.",
  values: Object.fromEntries(
    REQUEST_KINDS.map(({ name, description }) => [constantCase(name), { value: name, description }]),
  ),
});

const NotifyInput = builder.inputType("Notify", {
  description: "Whom to notify when a job ends. Notifications need the admin token.",
  fields: (t) => ({
    webhook: t.string({
      description:
        "An address that is sent a POST when the job ends, with the job's id, kind, state, error and resultUrl as JSON.",
    }),
    email: t.string({ description: "One email address that is sent a message when the job ends." }),
  }),
});

const JobType = builder.objectRef<Job>("Job").implement({
  description:
    "A long request that runs in the background and survives a restart of the gateway. Anyone who has its id can see and cancel it.",
  fields: (t) => ({
    id: t.exposeID("id", { description: "The job's id, which is random and cannot be guessed." }),
    kind: t.field({
      type: JobKindType,
      description: "The kind of request that the job runs.",
      resolve: ({ kind }) => kind,
    }),
    state: t.expose("state", { type: JobStateType, description: "Whether the job is waiting, running or over." }),
    progress: t.exposeFloat("progress", { description: "The fraction of the job's work that is done, from 0 to 1." }),
    submittedAt: t.string({
      description: "When the job was submitted, as an ISO 8601 time in UTC.",
      resolve: ({ submittedAt }) => submittedAt.toISOString(),
    }),
    finishedAt: t.string({
      nullable: true,
      description: "When the job ended, as an ISO 8601 time in UTC. Null until it ends.",
      resolve: ({ finishedAt }) => finishedAt?.toISOString(),
    }),
    expiresAt: t.string({
      nullable: true,
      description: "When the job and its result will be deleted, as an ISO 8601 time in UTC. Null until the job ends.",
      resolve: ({ expiresAt }) => expiresAt?.toISOString(),
    }),
    error: t.expose("error", {
      type: NoticeType,
      nullable: true,
      description: "Why the job failed. Null unless it failed.",
    }),
    warnings: t.expose("warnings", {
      type: [NoticeType],
      description: "Warnings about the job's result. Read them before publishing the numbers.",
    }),
    format: t.field({
      type: enumTypeOf(FORMAT_CHOICES),
      nullable: true,
      description: "The file format of the job's result. Null where the job writes no file.",
      resolve: ({ format }) => format,
    }),
    resultBytes: t.exposeFloat("bytes", {
      nullable: true,
      description: "The size of the job's result, in bytes. Null until there is a result.",
    }),
    resultUrl: t.string({
      nullable: true,
      description:
        "The address from which to download the job's result. Every gateway that shares the catalog serves it. Null until there is a result.",
      resolve: (job, _, { origin }) => resultPath(job) && origin + resultPath(job),
    }),
    provenance: t.expose("provenance", {
      type: ProvenanceType,
      nullable: true,
      description: "The sources and method of the job's result. Null until the job is done.",
    }),
  }),
});

const ID_ARGUMENT = { required: true, description: "The job's id." } as const;

builder.queryFields((t) => ({
  job: t.field({
    type: JobType,
    nullable: true,
    description: "Finds a job by its id. Null where there is no such job, or it has expired.",
    args: {
      id: t.arg.id(ID_ARGUMENT),
      waitSeconds: t.arg.float({
        description: "How long to wait for the job to end before answering, in seconds from 0 to 300. Default: 0.",
      }),
    },
    resolve: (_, { id, waitSeconds }, context) => awaitJob(id, waitSeconds ?? 0, context),
  }),
  jobs: t.field({
    type: [JobType],
    description: "Lists the latest 500 jobs, newest first. This query needs the admin token.",
    resolve: (_, __, context) => asAdmin(context, () => listJobs(context.catalog.db)),
  }),
}));

builder.subscriptionType({
  description: "Live updates, which are sent as server-sent events.",
  fields: (t) => ({
    job: t.field({
      type: JobType,
      description: "Sends a job each time that its state or progress changes, until the job ends.",
      args: { id: t.arg.id(ID_ARGUMENT) },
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
        notify: t.arg({ type: NotifyInput, description: "Whom to notify when the job ends. Default: no one." }),
      },
      resolve: (_, args, context) => submitRequest(kind, args, context),
    }),
  );
}

builder.mutationFields((t) => ({
  cancelJob: t.field({
    type: JobType,
    description: "Cancels a job that is waiting or running. This mutation needs no token.",
    args: { id: t.arg.id(ID_ARGUMENT) },
    resolve: (_, { id }, { catalog }) => cancelJob(catalog.db, withoutNulls(id)),
  }),
}));
