import { randomBytes } from "node:crypto";
import { accessSync, constants, existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { messageOf, systemCode, TidegateError } from "../errors.ts";

export interface HomeOption {
  home?: string;
}

/** Returns the home folder's path. For root it lies outside /root, which the user that runs Postgres could not enter. */
export const homePath = ({ home }: HomeOption): string =>
  resolve(home || (process.getuid?.() === 0 ? "/var/lib/tidegate" : join(homedir(), ".tidegate")));

/** Returns the home folder's path, after making the folder if it is not there. */
export function ensureHome(options: HomeOption): string {
  const home = homePath(options);
  try {
    mkdirSync(home, { recursive: true });
    accessSync(home, constants.W_OK);
    return home;
  } catch (error) {
    throw new TidegateError(
      "FORBIDDEN",
      `The home folder ${home} cannot be written (${systemCode(error) ?? messageOf(error)}). Choose another with --home.`,
    );
  }
}

/** Returns the admin token from the environment, or else from a `file` in the home, which is written at first use. */
export function adminToken(options: HomeOption): { token: string; file?: string; isNew: boolean } {
  const fromEnvironment = process.env.TIDEGATE_ADMIN_TOKEN?.trim();
  if (fromEnvironment) return { token: fromEnvironment, isNew: false };
  const file = join(ensureHome(options), "admin-token");
  const isNew = !existsSync(file);
  if (isNew) {
    // Linking is atomic and never overwrites, so servers that start together agree on one token.
    const draft = `${file}.${process.pid}`;
    writeFileSync(draft, `${randomBytes(24).toString("base64url")}\n`, { mode: 0o600 });
    try {
      linkSync(draft, file);
    } catch (error) {
      if (systemCode(error) !== "EEXIST") throw error;
    } finally {
      rmSync(draft);
    }
  }
  const token = readFileSync(file, "utf8").trim();
  if (!token) throw new TidegateError("BAD_INPUT", `${file} is empty. Delete it to have a new token made.`);
  return { token, file, isNew };
}
