import { submitTable } from "../catalog/submissions.ts";
import { buildRegions } from "../engine/regions/build-regions.ts";
import type { Region } from "../engine/regions/region.ts";
import { withLocation } from "../errors.ts";
import { enforceLimit } from "../limits.ts";
import type { Upload } from "../requests/shared/uploads.ts";
import { bytesOf, nameOf } from "../requests/shared/uploads.ts";
import { decodeText } from "../sources/text.ts";
import { inDegrees, vectorsIn } from "../sources/vectors/read-vectors.ts";
import type { Context } from "./context.ts";
/** Left out for an admin, who has no limits. */
export const clientOf = ({ isAdmin, client = "" }: Context): string | undefined => (isAdmin ? undefined : client);

function bytesWithin(upload: Upload, limit: "contributionBytes" | "formBytes"): Buffer {
  const bytes = bytesOf(upload);
  enforceLimit(limit, bytes.length, `The size of ${nameOf(upload)} in bytes`, "Ask an admin to add it.");
  return bytes;
}

export async function contribute(
  {
    id,
    table,
    description,
    script,
    ...rest
  }: {
    id: string;
    regionSet: string;
    title?: string;
    contact?: string;
    table: Upload;
    description: Upload;
    script?: Upload;
  },
  context: Context,
): ReturnType<typeof submitTable> {
  const files = {
    table: bytesWithin(table, "contributionBytes"),
    description: bytesWithin(description, "formBytes"),
  };
  const text =
    script === undefined ? undefined : decodeText(bytesWithin(script, "formBytes")).text.replaceAll("\0", "");
  enforceLimit("formBytes", text?.length ?? 0, "The script's length", "Send the script alone.");
  return submitTable(context.catalog, { ...rest, ...files, name: id, script: text }, clientOf(context));
}

export async function regionsInFile({ file, nameField }: { file: Upload; nameField?: string }): Promise<Region[]> {
  try {
    const features = inDegrees(await vectorsIn(bytesWithin(file, "contributionBytes"), {}));
    return (await buildRegions(features, { nameField, isDrawn: true })).regions;
  } catch (error) {
    throw withLocation(nameOf(file), error);
  }
}
