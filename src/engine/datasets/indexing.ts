import { range } from "../../arrays.ts";
import { badInput, quote } from "../../errors.ts";
import { inOrder } from "../../in-order.ts";
import type { SourceAccess } from "../../sources/access.ts";
import { displayName } from "../../sources/address.ts";
import { type ListedFile, listSources } from "../../sources/listing.ts";
import { parsePattern } from "../../sources/name-pattern.ts";
import type { RegionNames } from "../../sources/tables/records.ts";
import type { DatasetDefinition, DatasetIndex, IndexedFile } from "./dataset-index.ts";
import { type Examined, type Examining, examineFile } from "./examine-file.ts";
import { doubtsAbout } from "./file-warnings.ts";
import { joinTables } from "./join-tables.ts";
import { datedSeries, predictFiles, samplesOf } from "./predict-files.ts";

export interface IndexingOptions {
  access: SourceAccess;
  /** The regions that a table's rows may describe. */
  regions?: RegionNames;
  /** The index being refreshed, whose unchanged files need no second look. */
  earlier?: DatasetIndex;
  /** Opens every file, even those whose names tell their steps. */
  isThorough?: boolean;
  onProgress?: (what: string, done: number, total: number) => void;
}

const FILES_AT_ONCE = 8;
const MANY_FILES = 100;

/** Files without time that hold the same variable are steps whose dates are only in their names. */
function refuseUndated(files: IndexedFile[]): void {
  const seen = new Map<string, string>();
  for (const { location, holdings } of files.filter(({ holdings }) => holdings.every(({ steps }) => !steps))) {
    for (const { name } of holdings.filter(({ problem }) => !problem)) {
      const other = seen.get(name);
      if (other) {
        throw badInput(
          `${displayName(other)} and ${displayName(location)} both hold ${quote(name)}, and neither has a time. If their names have dates, say where with a pattern, as in --pattern '{*}{yyyy}{mm}{dd}{*}'.`,
        );
      }
      seen.set(name, location);
    }
  }
}

/** What each file holds, in the order given, opening as few as may be. */
async function examineAll(
  files: ListedFile[],
  examining: Examining,
  { earlier, isThorough, onProgress }: IndexingOptions,
): Promise<Examined[]> {
  const before = new Map(earlier?.files.map((file) => [file.location, file]));
  const results = new Map<string, Examined>();
  const examine = async (file: ListedFile): Promise<void> => {
    const known = before.get(file.location);
    // A date in a catalog may be stale, so it is trusted only where there are too many files to ask.
    const isUnchanged =
      !isThorough && files.length > MANY_FILES && known?.version && known.listedAs && known.listedAs === file.listedAs;
    if (!results.has(file.location))
      results.set(
        file.location,
        isUnchanged ? { file: known } : await examineFile(file, isThorough ? undefined : known, examining),
      );
  };
  for (const series of isThorough ? [] : datedSeries(files)) {
    await Promise.all(samplesOf(series).map(examine));
    const samples = samplesOf(series).map(({ location }) => (results.get(location) as Examined).file);
    for (const file of predictFiles(series, samples) ?? []) {
      // What was learnt by opening a file is never traded for a prediction.
      const known = before.get(file.location);
      if (!results.has(file.location) && !known?.version && !known?.problem) results.set(file.location, { file });
    }
  }
  const rest = files.filter(({ location }) => !results.has(location));
  let done = 0;
  for await (const _ of inOrder(rest, FILES_AT_ONCE, examine)) onProgress?.("Indexing files", ++done, rest.length);
  return files.map(({ location }) => results.get(location) as Examined);
}

/** Finds out what a dataset's sources hold. Tables are read whole; of arrays, only the coordinates. */
export async function indexDataset(definition: DatasetDefinition, options: IndexingOptions): Promise<DatasetIndex> {
  const { access, regions, earlier } = options;
  if (definition.sources.length === 0) throw badInput("A dataset needs at least one source.");
  const listing = await listSources(definition.sources, {
    access,
    pattern: definition.pattern ? parsePattern(definition.pattern) : undefined,
    mayVanish: !!earlier,
    onProgress: (done, total) => options.onProgress?.("Reading catalogs", done, total),
  });
  const grids = [...(earlier?.grids ?? [])];
  const examined = await examineAll(listing.files, { definition, grids, access, regions }, options);
  const lentGrids = grids.filter(({ kind }) => kind === "mesh" || kind === "curvilinear");
  // Files that have not changed may lie on a mesh or grid that has.
  if (earlier && earlier.grids.length > 0 && lentGrids.some((grid) => !earlier.grids.includes(grid)))
    return indexDataset(definition, { ...options, earlier: { ...earlier, grids: [], files: [] } });
  if (lentGrids.length > 0) {
    const unplaced = range(examined.length).filter((i) => examined[i].file.problem || examined[i].nominal?.length);
    const again = await examineAll(
      unplaced.map((i) => listing.files[i]),
      { definition, grids, access, regions, lentGrids },
      { ...options, earlier: undefined },
    );
    for (const [i, result] of again.entries()) examined[unplaced[i]] = result;
  }
  if (examined.every(({ error }) => error)) throw examined[0].error;
  const files = examined.map(({ file }) => file);
  refuseUndated(files);

  const { tables, stations } = joinTables(examined.flatMap(({ table }) => table ?? []));
  const inArrays = new Set(files.flatMap(({ holdings }) => holdings.map(({ name }) => name)));
  const twice = [...tables, ...stations].find(({ name }) => inArrays.has(name));
  if (twice) throw badInput(`Both a table and an array hold ${quote(twice.name)}. Add them as datasets of their own.`);
  const tableProblems = examined.flatMap(
    ({ file, table }) =>
      table?.problems.map((problem) => ({
        ...problem,
        message: `${displayName(file.location)}: ${problem.message}.`,
      })) ?? [],
  );
  const about = examined.findLast((file) => file.about)?.about ?? earlier?.about ?? {};
  return {
    definition,
    about,
    files,
    grids,
    tables,
    stations,
    problems: [...listing.problems, ...tableProblems, ...doubtsAbout(examined, grids, earlier?.problems)],
  };
}
