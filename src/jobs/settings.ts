import { retentionDays } from "../catalog/jobs.ts";
import { badInput } from "../errors.ts";

export const NOTICE_TIMEOUT_MS = 15_000;

/**
 * Returns the mail server's URL from TIDEGATE_SMTP_URL with timeouts added, or undefined if the variable is not set.
 */
export function mailServer(): string | undefined {
  const text = process.env.TIDEGATE_SMTP_URL?.trim();
  if (!text) return undefined;
  // The error does not quote the setting, because it may contain a password.
  if (!(/^smtps?:\/\/./.test(text) && URL.canParse(text)))
    throw badInput("TIDEGATE_SMTP_URL is not of the form smtp://user:password@host:587 or smtps://host.");
  const url = new URL(text);
  // By default Nodemailer waits for minutes, and by then another worker would have sent the same mail.
  for (const name of ["connectionTimeout", "greetingTimeout", "socketTimeout"])
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(NOTICE_TIMEOUT_MS));
  return url.href;
}

/** Throws if a job setting is invalid, so that the mistake shows at startup and not when the first job ends. */
export function checkJobSettings(): void {
  retentionDays();
  mailServer();
}
