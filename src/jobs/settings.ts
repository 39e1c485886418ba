import { keptDays } from "../catalog/jobs.ts";
import { badInput } from "../errors.ts";

export const NOTICE_TIMEOUT_MS = 15_000;

/** Undefined where no mail is sent. */
export function mailServer(): string | undefined {
  const text = process.env.TIDEGATE_SMTP_URL?.trim();
  if (!text) return undefined;
  // The text is not shown, since it may hold a password.
  if (!(/^smtps?:\/\/./.test(text) && URL.canParse(text)))
    throw badInput("TIDEGATE_SMTP_URL is not of the form smtp://user:password@host:587 or smtps://host.");
  const url = new URL(text);
  // Nodemailer would wait for minutes, by when another worker has sent the mail too.
  for (const name of ["connectionTimeout", "greetingTimeout", "socketTimeout"])
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(NOTICE_TIMEOUT_MS));
  return url.href;
}

/** At the start, rather than when the first job has been worked through. */
export function checkJobSettings(): void {
  keptDays();
  mailServer();
}
