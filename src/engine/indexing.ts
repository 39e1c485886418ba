import { aboutOf } from "../cf/about.ts";
import { badInput, located, quote, TidegateError } from "../errors.ts";
import { inOrder } from "../in-order.ts";
import type { Access } from "../sources/access.ts";
import { listSources } from "../sources/listing.ts";
import { displayName, openSource } from "../sources/open.ts";
import { type RegionNames, readRecords, type TableContents } from "../sources/tables/records.ts";
import type { DatasetDefinition, DatasetIndex, IndexedFile } from "./dataset-index.ts";
import { describeArrays } from "./describe-arrays.ts";
import { joinTables } from "./join-tables.ts";

export interface IndexingOptions {
  access: Access;
  /** The regions that a table's rows may describe. */
  regions?: RegionNames;
  onProgress?: (done: number, total: number) => void;
}

interface Examined {
  file: IndexedFile;
  about?: DatasetIndex["about"];
  table?: TableContents;
  error?: TidegateError;
}

const FILES_AT_ONCE = 8;

async function examine(location: string, index: DatasetIndex, { access, regions }: IndexingOptions): Promise<Examined> {
  let isTable = false;
  try {
    const opened = await openSource(location, access);
    if ("text" in opened) {
      isTable = true;
      const { table = {}, missingValues = [] } = index.definition;
      const layout = { ...table, missingValues: [...(table.missingValues ?? []), ...missingValues.map(String)] };
      return {
        file: { location, version: opened.version, holdings: [] },
        table: readRecords(opened.text, layout, regions),
      };
    }
    const { arrays } = opened;
    try {
      const holdings = await describeArrays(arrays, index.grids, access.signal);
      return { file: { location, version: arrays.version, holdings }, about: aboutOf(arrays.header.attributes) };
    } finally {
      await arrays.close();
    }
  } catch (cause) {
    const error = located(displayName(location), cause);
    // A faulty row is for its author to correct, whereas an archive is of use without its one bad file.
    if (!(error instanceof TidegateError) || isTable) throw error;
    return { file: { location, problem: (cause as TidegateError).message, holdings: [] }, error };
  }
}

/** Files without time that hold the same variable are steps whose dates are only in their names. */
function refuseUndated(files: IndexedFile[]): void {
  const seen = new Map<string, string>();
  for (const { location, holdings } of files.filter(({ holdings }) => holdings.every(({ steps }) => !steps))) {
    for (const { name } of holdings.filter(({ problem }) => !problem)) {
      const other = seen.get(name);
      if (other) {
        throw badInput(
          `${displayName(other)} and ${displayName(location)} both hold ${quote(name)}, and neither has a time. Add them as datasets of their own.`,
        );
      }
      seen.set(name, location);
    }
  }
}

/** Finds out what a dataset's sources hold. Tables are read whole; of arrays, only the coordinates. */
export async function indexDataset(definition: DatasetDefinition, options: IndexingOptions): Promise<DatasetIndex> {
  if (definition.sources.length === 0) throw badInput("A dataset needs at least one source.");
  if (definition.pattern) throw badInput("Patterns are not read yet. Use files that have a time axis.");
  const locations = await listSources(definition.sources, options.access);
  const index: DatasetIndex = { definition, about: {}, files: [], grids: [], tables: [], tableProblems: [] };
  const tables: TableContents[] = [];
  const errors: TidegateError[] = [];
  for await (const { file, about, table, error } of inOrder(locations, FILES_AT_ONCE, (location) =>
    examine(location, index, options),
  )) {
    index.files.push(file);
    if (about) index.about = about;
    if (error) errors.push(error);
    if (table) {
      tables.push(table);
      index.tableProblems.push(
        ...table.problems.map(({ code, message }) => ({ code, message: `${displayName(file.location)}: ${message}.` })),
      );
    }
    options.onProgress?.(index.files.length, locations.length);
  }
  if (errors.length === locations.length) throw errors[0];
  refuseUndated(index.files);
  index.tables = joinTables(tables);
  const inArrays = new Set(index.files.flatMap(({ holdings }) => holdings.map(({ name }) => name)));
  const twice = index.tables.find(({ name }) => inArrays.has(name));
  if (twice) throw badInput(`Both a table and an array hold ${quote(twice.name)}. Add them as datasets of their own.`);
  return index;
}
