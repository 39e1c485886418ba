import { createHash } from "node:crypto";
import { LIMITS } from "../../limits.ts";
import type { SourceAccess } from "../access.ts";
import { type Reply, ServerFault, serverMessage } from "../http/faults.ts";
import { get } from "../http/get.ts";
import { percentDecode } from "../urls.ts";
import type { ErddapInfo } from "./replies.ts";

const REQUIRED_COLUMNS = ["longitude", "latitude", "time"];

/**
 * Returns the address of a tabledap dataset as CSV. The variables and constraints in `query` are kept, and position and
 * time are added.
 */
export function tabledapAddress(dataset: string, query: string, { variables }: ErddapInfo): string {
  const [variableList, ...constraints] = query.replace(/^\?/, "").split("&");
  const names = percentDecode(variableList).split(",").filter(Boolean);
  const required = REQUIRED_COLUMNS.filter((name) => variables.some((variable) => variable.name === name));
  // A query that names no variable gets all of them.
  const columns = names.length === 0 ? [] : [...new Set([...required, ...names])];
  // Parts that start with a dot are the settings of a graph, and do not select data.
  const filters = constraints
    .filter((part) => part && !part.startsWith("."))
    .map((part) => part.replace(/[[\]|{}^\\]/g, encodeURIComponent));
  const search = [columns.map(encodeURIComponent).join("%2C"), ...filters].join("&");
  return `${dataset}.csv${search && `?${search}`}`;
}

function requireCompleteTable({ body }: Reply): Buffer {
  const tail = body.subarray(-2000).toString("latin1");
  if (/Error \{/.test(tail)) {
    const serverText = serverMessage(Buffer.from(tail));
    throw new ServerFault(`the server's table ends early: "${serverText}".`, { isTransient: true, serverText });
  }
  // When ERDDAP fails partway through a table, it may simply stop in the middle of a line.
  if (!tail.endsWith("\n")) throw new ServerFault("the server's table ends early.", { isTransient: true });
  return body;
}

/** Downloads a tabledap table. Its version is a hash of its contents. */
export async function readTabledap(url: URL, access: SourceAccess): Promise<{ whole: Buffer; version: string }> {
  const whole = await get(url, access, requireCompleteTable, { maxBytes: LIMITS.textFileBytes });
  return { whole, version: createHash("sha256").update(whole).digest("base64url") };
}
