import { setTimeout as sleep } from "node:timers/promises";
import { addJob, findJob, isOver, type Job, type Notify } from "../catalog/jobs.ts";
import { badInput, quote } from "../errors.ts";
import { FORMATS, type Format } from "../output/formats.ts";
import { dispatcherFor } from "../sources/http/dispatchers.ts";
import { isFile } from "./arguments.ts";
import { asAdmin } from "./changes.ts";
import type { Context } from "./context.ts";
import { checkOrder, formatOf, type JobKind, type Order } from "./orders.ts";

const POLL_MS = 200;

async function checkNotify({ webhook, email }: Notify, { access }: Context): Promise<void> {
  if (webhook !== undefined && !(/^https?:\/\//.test(webhook) && URL.canParse(webhook)))
    throw badInput("The webhook is not an http or https address.");
  // What the address rule is sure to refuse is refused now, while there is someone to tell.
  if (webhook !== undefined) await dispatcherFor(new URL(webhook), access.permissions.hosts);
  if (email === undefined) return;
  if (!/^[^\s\p{Cc}@<>(),;:"\\]{1,64}@[^\s\p{Cc}@<>(),;:"\\]{1,255}$/u.test(email))
    throw badInput(`${quote(email)} is not one email address.`);
  if (!process.env.TIDEGATE_SMTP_URL?.trim())
    throw badInput("This gateway sends no mail. Its operator can set TIDEGATE_SMTP_URL.");
}

/** Uploads become plain data, which can be kept. */
export async function submit(
  kind: JobKind,
  { notify, ...given }: object & { notify?: Notify },
  context: Context,
): Promise<Job> {
  if (notify || kind === "index") await asAdmin(context, () => checkNotify(notify ?? {}, context));
  const entries = Object.entries(given).map(async ([name, value]) => [
    name,
    isFile(value) ? { name: value.name, bytes: new Uint8Array(await value.arrayBuffer()) } : value,
  ]);
  const order = { kind, args: Object.fromEntries(await Promise.all(entries)) } as Order;
  if (kind === "index" && !context.catalog.store)
    throw badInput("TIDEGATE_STORE_MB is 0, so nothing can be stored. Give it room.");
  await checkOrder(order, context);
  const { catalog, access, origin } = context;
  return addJob(catalog, {
    kind,
    order,
    format: formatOf(order),
    notify: notify && { ...notify, origin },
    hosts: access.permissions.hosts,
  });
}

/** The job each time that it has changed, until it is over. */
export async function* following(
  id: string,
  { catalog, access: { signal } }: Pick<Context, "catalog" | "access">,
  seconds = Infinity,
): AsyncGenerator<Job> {
  let last = "";
  for (const end = Date.now() + 1000 * seconds; ; await sleep(POLL_MS, undefined, { signal })) {
    const job = await findJob(catalog.db, id);
    if (!job) return;
    if (`${job.state} ${job.progress}` !== last) yield job;
    last = `${job.state} ${job.progress}`;
    if (isOver(job) || Date.now() >= end) return;
  }
}

const LONGEST_WAIT = 300;

export async function awaitedJob(id: string, seconds: number, context: Context): Promise<Job | undefined> {
  if (!(seconds >= 0 && seconds <= LONGEST_WAIT))
    throw badInput(`waitSeconds is ${seconds}. Give 0 to ${LONGEST_WAIT}, and ask again if need be.`);
  let latest: Job | undefined;
  for await (const job of following(id, context, seconds)) latest = job;
  return latest;
}

export const resultPath = ({ id, state, format }: Job): string | undefined =>
  state === "DONE" && format ? `/jobs/${id}/result.${FORMATS[format as Format].ending}` : undefined;
