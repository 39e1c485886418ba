import { aboutOf, coverageOf } from "../../cf/about.ts";
import type { GridDescription } from "../../cf/grid.ts";
import { needsStaticFile } from "../../cf/placement.ts";
import { TidegateError, withLocation } from "../../errors.ts";
import type { SourceAccess } from "../../sources/access.ts";
import { displayName } from "../../sources/address.ts";
import type { ListedFile } from "../../sources/listing.ts";
import { openSource } from "../../sources/open.ts";
import { type RegionNames, readRecords, type TableContents } from "../../sources/tables/records.ts";
import { DAY, STANDARD } from "../../units/calendar.ts";
import { parseTime, type Span } from "../../units/time-text.ts";
import type { DatasetDefinition, DatasetIndex, Holding, IndexedFile } from "./dataset-index.ts";
import { describeArrays } from "./describe-arrays.ts";
import { coordinatesOf } from "./open-file.ts";

export interface Examined {
  file: IndexedFile;
  about?: DatasetIndex["about"];
  table?: TableContents;
  /** What its attributes say that it covers. */
  coverage?: Span;
  /** The names of its variables whose true positions are in another file. */
  nominal?: string[];
  /** Why the file is left out. */
  error?: TidegateError;
}

export interface Examining {
  definition: DatasetDefinition;
  /** Gains the grids that are new. */
  grids: GridDescription[];
  lentGrids?: GridDescription[];
  access: SourceAccess;
  regions?: RegionNames;
}

/** Stamps alone show days, months and years, but not composites of 8 days that start anew with each year. */
function isComposite(coverage: Span, { start }: Span): boolean {
  const days = (coverage.end - coverage.start) / DAY;
  return days > 1 && days < 28 && coverage.start <= start && start < coverage.end;
}

/** A name's variable names a file's only one, and its date serves where the file has no time of its own. */
function withNameParts(
  holdings: Holding[],
  { date, coversDate, variable }: ListedFile,
  coverage: Span | undefined,
): Holding[] {
  const isDated = date && holdings.every(({ steps }) => !steps);
  const span = isDated ? parseTime(date, STANDARD, "the date in its name") : undefined;
  const covered = coversDate ? span : span && coverage && isComposite(coverage, span) ? coverage : undefined;
  const steps = span && {
    calendar: STANDARD.name,
    stamps: [span.start],
    bounds: covered && [covered.start, covered.end],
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
  { definition, grids, access, regions, lentGrids }: Examining,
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
      const coverage = coverageOf(header.attributes);
      const holdings =
        earlier?.version === version
          ? earlier.holdings
          : withNameParts(
              await describeArrays(coordinatesOf(arrays, definition, access, lentGrids), grids),
              listed,
              coverage,
            );
      const nominal = [...header.variables.values()]
        .filter((one) => needsStaticFile(header, one))
        .map(({ name }) => name);
      return { file: { location, listedAs, version, holdings }, about: aboutOf(header.attributes), coverage, nominal };
    } finally {
      await arrays.close();
    }
  } catch (cause) {
    const error = withLocation(displayName(location), cause);
    // An archive is of use without its one bad file. But a faulty row is for its author to correct,
    // and a server that is down or off limits says nothing of the file.
    if (
      !(cause instanceof TidegateError) ||
      isTable ||
      cause.isTransient ||
      (cause.code === "FORBIDDEN" && access.permissions.hosts)
    )
      throw error;
    return { file: { location, problem: cause.message, holdings: [] }, error: error as TidegateError };
  }
}
