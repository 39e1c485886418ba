import { createHash } from "node:crypto";
import { LIMITS } from "../../limits.ts";
import type { SourceAccess } from "../access.ts";
import { decoded } from "../address.ts";
import { type Reply, ServerFault, serverMessage } from "../http/faults.ts";
import { get } from "../http/get.ts";
import type { ErddapInfo } from "./replies.ts";

const NEEDED = ["longitude", "latitude", "time"];

/** The CSV of a tabledap dataset. The variables and constraints of a pasted address are kept, with position and time added. */
export function tabledapAddress(dataset: string, query: string, { variables }: ErddapInfo): string {
  const [chosen, ...constraints] = query.replace(/^\?/, "").split("&");
  const names = decoded(chosen).split(",").filter(Boolean);
  const columns =
    names.length === 0
      ? []
      : [...new Set([...NEEDED.filter((name) => variables.some((variable) => variable.name === name)), ...names])];
  // Parts that start with a dot are a graph's settings.
  const kept = constraints
    .filter((part) => part && !part.startsWith("."))
    .map((part) => part.replace(/[[\]|{}^\\]/g, encodeURIComponent));
  const search = [columns.map(encodeURIComponent).join("%2C"), ...kept].join("&");
  return `${dataset}.csv${search && `?${search}`}`;
}

function tableIn({ body }: Reply): Buffer {
  const tail = body.subarray(-2000).toString("latin1");
  // ERDDAP just stops when it fails midway.
  if (tail.endsWith("\n") && !/Error \{/.test(tail)) return body;
  throw new ServerFault(
    `the server's table ends early${/Error \{/.test(tail) ? `: "${serverMessage(Buffer.from(tail))}"` : ""}.`,
    { isTransient: true },
  );
}

export async function readTabledap(url: URL, access: SourceAccess): Promise<{ whole: Buffer; version: string }> {
  const whole = await get(url, access, tableIn, { maxBytes: LIMITS.textFileBytes });
  return { whole, version: createHash("sha256").update(whole).digest("base64url") };
}
