import { request } from "undici";
import type { Job } from "../catalog/jobs.ts";
import { constantCase } from "../letter-case.ts";
import { resultPath } from "../requests/jobs/follow.ts";
import type { SourceAccess } from "../sources/access.ts";
import { dispatcherFor } from "../sources/http/dispatchers.ts";
import { mailServer, NOTICE_TIMEOUT_MS } from "./settings.ts";

/**
 * Announces that a job has ended, by webhook or by email, and throws if that fails so that the queue tries again.
 * No text from the caller is put into a header.
 */
export async function sendNotification(
  job: Job,
  channel: "webhook" | "email",
  { signal }: SourceAccess,
): Promise<void> {
  const path = resultPath(job);
  const resultUrl = path ? (job.notify?.origin ?? "") + path : null;
  if (channel === "webhook") await callWebhook(job, resultUrl, signal);
  else await sendEmail(job, resultUrl);
}

async function callWebhook(job: Job, resultUrl: string | null, signal: AbortSignal | undefined): Promise<void> {
  const { id, kind, state, error = null, notify: { webhook = "" } = {} } = job;
  // The dispatcher applies the same rule on private addresses as for sources, and redirects are not followed.
  const { statusCode, body } = await request(webhook, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ id, kind: constantCase(kind), state, error, resultUrl }),
    dispatcher: await dispatcherFor(new URL(webhook), job.hosts),
    headersTimeout: NOTICE_TIMEOUT_MS,
    bodyTimeout: NOTICE_TIMEOUT_MS,
    signal,
  });
  await body.dump();
  if (statusCode >= 300) throw new Error(`The webhook answered ${statusCode}.`);
}

async function sendEmail(job: Job, resultUrl: string | null): Promise<void> {
  const { id, kind, state, error, notify, warnings, expiresAt } = job;
  const server = mailServer();
  if (!server) throw new Error("This worker has no TIDEGATE_SMTP_URL.");
  const { createTransport } = await import("nodemailer");
  const paragraphs = [
    `Your ${kind} job ${id} is ${state.toLowerCase()}.`,
    error?.message,
    resultUrl && `Its result is at ${resultUrl} until ${expiresAt?.toISOString()}.`,
    ...warnings.map(({ code, message }) => `Warning (${code}): ${message}`),
  ];
  await createTransport(server).sendMail({
    from: process.env.TIDEGATE_MAIL_FROM?.trim() || "tidegate@localhost",
    to: notify?.email,
    subject: `Tidegate: your ${kind} job is ${state.toLowerCase()}`,
    text: paragraphs.filter(Boolean).join("\n\n"),
  });
}
