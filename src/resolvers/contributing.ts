import { submitTable } from "../catalog/submissions.ts";
import { buildRegions } from "../engine/regions/build-regions.ts";
import type { Region } from "../engine/regions/region.ts";
import { withLocation } from "../errors.ts";
import { enforceLimit } from "../limits.ts";
import type { Upload } from "../requests/shared/uploads.ts";
import { bytesOf, nameOf } from "../requests/shared/uploads.ts";
import { decodeText } from "../sources/text.ts";
import { featuresInDegrees, readVectorBytes } from "../sources/vectors/read-vectors.ts";
import type { Context } from "./context.ts";

/** Returns the client address that rate limits count against, or undefined for an admin, who has no limits. */
export const rateLimitedClient = ({ isAdmin, client = "" }: Context): string | undefined =>
  isAdmin ? undefined : client;

function readWithinLimit(upload: Upload, limit: "contributionBytes" | "formBytes"): Buffer {
  const bytes = bytesOf(upload);
  enforceLimit(limit, bytes.length, `The size of ${nameOf(upload)} in bytes`, "Ask an admin to add it.");
  return bytes;
}

interface TableUpload {
  id: string;
  regionSet: string;
  title?: string;
  contact?: string;
  table: Upload;
  description: Upload;
  script?: Upload;
}

/** Checks the sizes of a contributed table's files, and submits the table for an admin's review. */
export async function submitUploadedTable(
  { id, table, description, script, ...rest }: TableUpload,
  context: Context,
): ReturnType<typeof submitTable> {
  const files = {
    table: readWithinLimit(table, "contributionBytes"),
    description: readWithinLimit(description, "formBytes"),
  };
  const scriptText =
    script === undefined ? undefined : decodeText(readWithinLimit(script, "formBytes")).text.replaceAll("\0", "");
  enforceLimit("formBytes", scriptText?.length ?? 0, "The script's length", "Send the script alone.");
  return submitTable(context.catalog, { ...rest, ...files, name: id, script: scriptText }, rateLimitedClient(context));
}

/** Reads the regions in an uploaded file of polygons, without storing them. */
export async function regionsInFile({ file, nameField }: { file: Upload; nameField?: string }): Promise<Region[]> {
  try {
    const features = featuresInDegrees(await readVectorBytes(readWithinLimit(file, "contributionBytes"), {}));
    const { regions, problems } = await buildRegions(features, { nameField, isDrawn: true });
    // No set is returned, so each region carries the warnings about the whole file.
    return regions.map((region) => ({ ...region, warnings: [...problems, ...region.warnings] }));
  } catch (error) {
    throw withLocation(nameOf(file), error);
  }
}
