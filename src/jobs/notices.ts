import { request } from "undici";
import type { Job } from "../catalog/jobs.ts";
import { constantCase } from "../letter-case.ts";
import { resultPath } from "../requests/jobs/follow.ts";
import type { SourceAccess } from "../sources/access.ts";
import { dispatcherFor } from "../sources/http/dispatchers.ts";
import { mailServer, NOTICE_TIMEOUT_MS } from "./settings.ts";

/** Neither holds any text of the caller's in a header. A failure is tried again later. */
export async function sendNotice(job: Job, way: "webhook" | "email", { signal }: SourceAccess): Promise<void> {
  const { id, kind, state, error = null, notify: { webhook = "", email, origin = "" } = {} } = job;
  const resultUrl = resultPath(job) ? origin + resultPath(job) : null;
  if (way === "webhook") {
    // The address rule holds, and no redirect is followed.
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
    return;
  }
  const [server, from] = [mailServer(), process.env.TIDEGATE_MAIL_FROM?.trim() || "tidegate@localhost"];
  if (!server) throw new Error("This worker has no TIDEGATE_SMTP_URL.");
  const { createTransport } = await import("nodemailer");
  const lines = [
    `Your ${kind} job ${id} is ${state.toLowerCase()}.`,
    error?.message,
    resultUrl && `Its result is at ${resultUrl} until ${job.expiresAt?.toISOString()}.`,
  ];
  const text = [...lines, ...job.warnings.map(({ code, message }) => `Warning (${code}): ${message}`)]
    .filter(Boolean)
    .join("\n\n");
  await createTransport(server).sendMail({
    from,
    to: email,
    subject: `Tidegate: your ${kind} job is ${state.toLowerCase()}`,
    text,
  });
}
