import { HttpSession, type HttpSettings } from "./http/session.ts";
import type { Permissions } from "./permissions.ts";

/** What opening a source needs: leave to read it, a way to reach its server, and a signal to stop. */
export interface SourceAccess {
  permissions: Permissions;
  http: HttpSession;
  signal?: AbortSignal;
}

/** Without arguments, any path and host may be read, and nothing is cached. */
export const createAccess = (
  permissions: Permissions = {},
  settings: HttpSettings = {},
  signal?: AbortSignal,
): SourceAccess => ({ permissions, http: new HttpSession(settings), signal });

/** Starts a new HTTP session, so that a server that failed in earlier work is tried again. */
export const withNewSession = (access: SourceAccess, signal = access.signal): SourceAccess =>
  createAccess(access.permissions, access.http.settings, signal);

/** Allows the paths and hosts of a dataset that the operator added from the command line. */
export function withTrustedHosts(access: SourceAccess, trustedHosts: string[] | undefined): SourceAccess {
  if (!trustedHosts) return access;
  const { hosts } = access.permissions;
  return { ...access, permissions: { hosts: hosts && [...hosts, ...trustedHosts] } };
}
