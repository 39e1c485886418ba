import { createHash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { groupBy, kept } from "../arrays.ts";
import { cellsOf, type GridDescription } from "../cf/grid.ts";
import { badInput, type Notice } from "../errors.ts";
import type { Cells } from "../geometry/cells.ts";
import { trusting } from "../sources/access.ts";
import { displayName } from "../sources/address.ts";
import { CellVariable } from "./cell-variable.ts";
import type { DatasetIndex, VariableLabels } from "./dataset-index.ts";
import { FileReader } from "./file-reader.ts";
import { joinFiles } from "./join-files.ts";
import type { RegionSet } from "./region.ts";
import { StationVariable } from "./station-variable.ts";
import { TableVariable } from "./table-variable.ts";
import type { Variable, VariableInfo } from "./variable.ts";

export interface Dataset {
  variables: Variable[];
  problems: Notice[];
}

// Variables and datasets on one grid share its cells, and so the weights that are kept for them.
const knownCells = new LRUCache<string, Cells>({ max: 16 });

const digests = new WeakMap<GridDescription, string>();

function digestOf(grid: GridDescription): string {
  const hash = createHash("sha256");
  const text = JSON.stringify(grid, (_, item: unknown) =>
    item instanceof Float64Array ? void hash.update(item) : item,
  );
  return hash.update(text).digest("hex");
}

const sharedCells = (grid: GridDescription): Cells =>
  kept(
    knownCells,
    kept(digests, grid, () => digestOf(grid)),
    () => cellsOf(grid),
  );

/** One warning stands for any number of files, which the dataset's problems list in full. */
function summarised(id: string, problems: Notice[]): Notice[] {
  const leftOut = problems.filter(({ code }) => code === "FILE_LEFT_OUT");
  const more = leftOut.length > 1 ? ` ${leftOut.length - 1} more are among the dataset's problems.` : "";
  return [
    ...leftOut.slice(0, 1).map(({ code, message }) => ({ code, message: message + more })),
    ...problems.filter((problem) => !leftOut.includes(problem)),
  ].map(({ code, message }) => ({ code, message: `In ${id}, ${message}` }));
}

/** Turns an index into variables that can be asked. `set` holds the regions of its tables. */
export function openDataset(
  { definition, files, grids, tables, stations, problems: ofSources, trustedHosts }: DatasetIndex,
  set: RegionSet | undefined,
): Dataset {
  const { id } = definition;
  const infoOf = ({ name, units, longName, standardName, classLabels, problem }: VariableLabels): VariableInfo => ({
    dataset: id,
    name,
    units: units ?? definition.units,
    longName,
    standardName,
    classLabels,
    problem,
  });
  const leftOut = files.flatMap(({ location, problem }) =>
    problem ? [{ code: "FILE_LEFT_OUT", message: `${displayName(location)} is left out: ${problem}` }] : [],
  );
  const held = files.flatMap(({ location, version, holdings }) =>
    holdings.map((holding) => ({ location, version, holding })),
  );
  const joined = Array.from(groupBy(held, ({ holding }) => holding.name).values(), joinFiles);
  const inArrays = joined.map(({ labels, grid, timeline, places, problems }): Variable => {
    const info = infoOf(labels);
    if (info.problem || grid === undefined)
      return { info, warnings: [], over: () => Promise.reject(badInput(`${info.problem}`)) };
    return new CellVariable({
      info,
      timeline,
      warnings: summarised(id, [...leftOut, ...ofSources, ...problems]),
      cells: sharedCells(grids[grid]),
      open: (reading) =>
        new FileReader(
          { definition, grid: grids[grid], places, cadence: timeline?.cadence },
          { ...reading, access: trusting(reading.access, trustedHosts) },
        ),
    });
  });
  const warningsOf = ({ name }: VariableLabels): Notice[] =>
    summarised(id, [...leftOut, ...ofSources.filter(({ variable = name }) => variable === name)]);
  const atStations = stations.map(
    (observations) => new StationVariable(infoOf(observations), observations, warningsOf(observations)),
  );
  const inTables = tables.map((table) => new TableVariable(infoOf(table), table, set, warningsOf(table)));
  return {
    variables: [...inArrays, ...inTables, ...atStations],
    problems: [...leftOut, ...joined.flatMap(({ problems }) => problems), ...ofSources],
  };
}

/** The variable of that name, or else the only one that differs from it in letter case alone. */
export function variableNamed({ variables }: Dataset, name: string): Variable | undefined {
  const alike = variables.filter(({ info }) => info.name.toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? alike[0] : alike.find(({ info }) => info.name === name);
}
