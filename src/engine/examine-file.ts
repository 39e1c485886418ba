import { aboutOf } from "../cf/about.ts";
import { STANDARD } from "../cf/calendar.ts";
import type { GridDescription, MeshDescription } from "../cf/grid.ts";
import { parseTime } from "../cf/time-text.ts";
import { located, TidegateError } from "../errors.ts";
import type { Access } from "../sources/access.ts";
import { displayName } from "../sources/address.ts";
import type { ListedFile } from "../sources/listing.ts";
import { openSource } from "../sources/open.ts";
import { type RegionNames, readRecords, type TableContents } from "../sources/tables/records.ts";
import type { DatasetDefinition, DatasetIndex, Holding, IndexedFile } from "./dataset-index.ts";
import { describeArrays } from "./describe-arrays.ts";
import { coordinatesOf } from "./open-file.ts";

export interface Examined {
  file: IndexedFile;
  about?: DatasetIndex["about"];
  table?: TableContents;
  /** Why the file is left out. */
  error?: TidegateError;
}

export interface Examining {
  definition: DatasetDefinition;
  /** Gains the grids that are new. */
  grids: GridDescription[];
  lentMeshes?: MeshDescription[];
  access: Access;
  regions?: RegionNames;
}

/** A name's variable names a file's only one, and its date serves where the file has no time of its own. */
function withNameParts(holdings: Holding[], { date, coversDate, variable }: ListedFile): Holding[] {
  const isDated = date && holdings.every(({ steps }) => !steps);
  const span = isDated ? parseTime(date, STANDARD, "the date in its name") : undefined;
  const steps = span && {
    calendar: STANDARD.name,
    stamps: [span.start],
    bounds: coversDate ? [span.start, span.end] : undefined,
    climatology: false,
  };
  return holdings.map((holding) => ({
    ...holding,
    name: (holdings.length === 1 && variable) || holding.name,
    steps: holding.steps ?? steps,
  }));
}

/** Opens one file. If its version is that of `earlier`, that still holds. */
export async function examineFile(
  listed: ListedFile,
  earlier: IndexedFile | undefined,
  { definition, grids, access, regions, lentMeshes }: Examining,
): Promise<Examined> {
  const { location, listedAs } = listed;
  let isTable = false;
  try {
    const opened = await openSource(location, access, definition);
    if ("whole" in opened) {
      isTable = true;
      const { table = {}, missingValues = [] } = definition;
      const layout = { ...table, missingValues: [...(table.missingValues ?? []), ...missingValues.map(String)] };
      return {
        file: { location, version: opened.version, holdings: [] },
        table: await readRecords(opened.whole, layout, regions),
      };
    }
    const { arrays } = opened;
    try {
      const { version, header } = arrays;
      const holdings =
        earlier?.version === version
          ? earlier.holdings
          : withNameParts(await describeArrays(coordinatesOf(arrays, definition, access, lentMeshes), grids), listed);
      return { file: { location, listedAs, version, holdings }, about: aboutOf(header.attributes) };
    } finally {
      await arrays.close();
    }
  } catch (cause) {
    const error = located(displayName(location), cause);
    // An archive is of use without its one bad file. But a faulty row is for its author to correct,
    // and a server that is down or off limits says nothing of the file.
    if (!(cause instanceof TidegateError) || isTable || cause.isPassing || (cause.code === "FORBIDDEN" && access.hosts))
      throw error;
    return { file: { location, problem: cause.message, holdings: [] }, error: error as TidegateError };
  }
}
