import { cancelJob, listJobs, readParts, requireJob } from "../catalog/jobs.ts";
import { badInput, type ErrorCode, TidegateError } from "../errors.ts";
import { FORMATS, type Format, formatOfName } from "../output/formats.ts";
import { createContext } from "../resolvers/context.ts";
import { following, submit } from "../resolvers/jobs.ts";
import type { JobKind, Order } from "../resolvers/orders.ts";
import { displayName } from "../sources/address.ts";
import { openWhole } from "../sources/open.ts";
import type { Invocation } from "./invocation.ts";
import type { JobFlags } from "./job-options.ts";
import { checkOutput, writeOutput } from "./out-file.ts";
import { aligned, printNote, printResult, printWarnings, progress } from "./terminal.ts";

export const uploadOf = async ({ access }: Invocation, file: string): Promise<{ name: string; bytes: Uint8Array }> => ({
  name: displayName(file),
  bytes: await openWhole(file, access),
});

export async function submitJob(
  invocation: Invocation,
  { kind, args }: Extract<Order, { kind: JobKind }>,
  { webhook, email, out }: JobFlags & { out?: string },
): Promise<void> {
  if (("variables" in args ? args.variables : [args.variable]).some((reference) => reference.includes("#")))
    throw badInput(
      "A job's variables must be in the catalog, where its worker can find them. Add the source with: tidegate add",
    );
  if (out)
    throw badInput(
      "A job keeps its result, in the format of --format. Save it with: tidegate jobs follow ID --out FILE",
    );
  const context = createContext(
    await invocation.catalog(),
    invocation.access,
    true,
    process.env.TIDEGATE_PUBLIC_URL?.replace(/\/$/, "") ?? "",
  );
  const { id } = await submit(kind, { ...args, notify: (webhook ?? email) ? { webhook, email } : undefined }, context);
  printResult(id);
  printNote(`Submitted. A running serve or worker will take it. Wait for its result with: tidegate jobs follow ${id}`);
}

export async function list(invocation: Invocation): Promise<void> {
  const jobs = await listJobs((await invocation.catalog()).db);
  const rows = jobs.map(({ id, kind, state, progress, submittedAt }) => [
    id,
    kind,
    state,
    `${Math.floor(100 * progress)}%`,
    submittedAt.toISOString(),
  ]);
  if (rows.length > 0) printResult(aligned([["JOB", "KIND", "STATE", "DONE", "SUBMITTED"], ...rows]));
  else printNote("There are no jobs.");
}

export async function follow(invocation: Invocation, id: string, { out }: { out?: string }): Promise<void> {
  checkOutput(out, []);
  const [catalog, show] = [await invocation.catalog(), progress()];
  const { format } = await requireJob(catalog.db, id);
  const named = out?.includes(".") ? formatOfName(out) : undefined;
  if (format && named && named !== format)
    throw badInput(
      `The job's result is ${format}. Name a .${FORMATS[format as Format].ending} file, or submit it again with --format.`,
    );
  for await (const job of following(id, { catalog, access: invocation.access }))
    show("Percent done", Math.floor(100 * job.progress), 100);
  const { state, error, warnings, bytes } = await requireJob(catalog.db, id);
  if (error) throw new TidegateError(error.code as ErrorCode, error.message);
  if (state !== "DONE") throw new TidegateError("CONFLICT", "The job was cancelled.");
  printWarnings(warnings);
  async function* whole(): AsyncGenerator<Buffer> {
    let read = 0;
    for await (const part of readParts(catalog.db, id, "result")) {
      read += part.length;
      yield part;
    }
    if (read !== bytes)
      throw new TidegateError("NOT_FOUND", "The result expired while it was read. Submit the job again.");
  }
  if (format) await writeOutput(whole(), out);
}

export async function cancel(invocation: Invocation, id: string): Promise<void> {
  printResult(`The job is ${(await cancelJob((await invocation.catalog()).db, id)).state}.`);
}
