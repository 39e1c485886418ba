import { groupBy } from "../../arrays.ts";
import type { GridDescription } from "../../cf/grid.ts";
import { digestOf } from "../../digest.ts";
import type { Notice } from "../../errors.ts";
import { hasOldDatum } from "../../geometry/crs.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { withTrustedHosts } from "../../sources/access.ts";
import { displayName } from "../../sources/address.ts";
import type { RegionSet } from "../regions/region.ts";
import { TimelineCache } from "../time/timeline-cache.ts";
import { CellVariable } from "../variables/cell-variable.ts";
import { withDerived } from "../variables/derived/derived.ts";
import { flagDoubts, StationVariable } from "../variables/station-variable.ts";
import { TableVariable } from "../variables/table-variable.ts";
import { unreadable, type Variable, type VariableInfo } from "../variables/variable.ts";
import { type DatasetDefinition, type DatasetIndex, labelsOf, type VariableLabels } from "./dataset-index.ts";
import { FileReader } from "./file-reader.ts";
import { joinFiles, unreadableNotice } from "./join-files.ts";
import { SharedGrids } from "./shared-grids.ts";

export interface Dataset {
  variables: Variable[];
  mesh?: Mesh;
  problems: Notice[];
}

/** Gives each variable its key in the store. A derived variable's key covers all the others, since it may read any of them. */
function assignStoreKeys(variables: Variable[], { id, crs, missingValues, derived }: DatasetDefinition): void {
  const descriptions = variables.map(({ info, cells }) => [info, cells?.storeKey]);
  for (const [i, variable] of variables.entries())
    variable.storeKey = digestOf([
      id,
      crs,
      missingValues,
      descriptions[i],
      variable.info.expression && [descriptions, derived],
    ]);
}

/** One warning stands for any number of files, which the dataset's problems list in full. */
function summarised(id: string, problems: Notice[]): Notice[] {
  const leftOut = problems.filter(({ code }) => code === "FILE_LEFT_OUT");
  const more = leftOut.length > 1 ? ` ${leftOut.length - 1} more are among the dataset's problems.` : "";
  return [
    ...leftOut.slice(0, 1).map(({ code, message }) => ({ code, message: message + more })),
    ...problems.filter((problem) => !leftOut.includes(problem)),
  ].map(({ code, message }) => ({ code, message: `In ${id}, ${message}` }));
}

/** NDBC's degT and ERA5's "Degree true" say so by themselves. */
const isDirection = ({ name, standardName = "", units = "" }: VariableLabels): boolean =>
  /^deg(rees?)?[ _]?t(rue)?$/i.test(units) ||
  (/^(deg(rees?)?|°)$/i.test(units) && /dir(ection)?$/i.test(name)) ||
  (/direction/.test(standardName) && /^deg/i.test(units));

function gridDoubts(grid: GridDescription): Notice[] {
  const message =
    "the grid's datum is older than WGS 84, so its cells may lie a few hundred metres off. Where that matters, convert it first: gdalwarp -t_srs EPSG:4326";
  return grid.kind === "projected" && hasOldDatum(grid.crs) ? [{ code: "DATUM_APPROXIMATE", message }] : [];
}

/** Turns an index into variables that can be asked. `set` holds the regions of its tables. */
export function openDataset(
  { definition, about, files, grids, tables, stations, problems: ofSources, trustedHosts }: DatasetIndex,
  set: RegionSet | undefined,
): Dataset {
  const { id } = definition;
  const infoOf = (labels: VariableLabels): VariableInfo => ({
    ...labelsOf(labels),
    dataset: id,
    units: labels.units ?? definition.units,
    isDirection: isDirection(labels),
  });
  const leftOut = files.flatMap(({ location, problem }) =>
    problem ? [{ code: "FILE_LEFT_OUT", message: `${displayName(location)} is left out: ${problem}` }] : [],
  );
  const held = files.flatMap(({ location, version, holdings }) =>
    holdings.map((holding) => ({ location, version, holding })),
  );
  const joined = Array.from(groupBy(held, ({ holding }) => holding.name).values(), joinFiles);
  const sharedGrids = new SharedGrids();
  const inArrays = joined.map(({ labels, grid, timeline, places, problems }): Variable => {
    const info = infoOf(labels);
    if (info.problem || grid === undefined) return unreadable(info);
    const cells = sharedGrids.cellsOf(grids[grid]);
    return new CellVariable({
      info,
      timeline,
      warnings: summarised(id, [...leftOut, ...ofSources, ...problems, ...gridDoubts(grids[grid])]),
      cells,
      open: (reading) =>
        new FileReader(
          { definition, grid: grids[grid], cells, places, cadence: timeline?.cadence },
          { ...reading, access: withTrustedHosts(reading.access, trustedHosts) },
        ),
    });
  });
  const warningsOf = ({ name }: VariableLabels): Notice[] =>
    summarised(id, [...leftOut, ...ofSources.filter(({ variable = name }) => variable === name)]);
  const atStations = stations.map(
    (observations) =>
      new StationVariable(infoOf(observations), observations, [
        ...warningsOf(observations),
        ...summarised(id, flagDoubts(observations, stations)),
      ]),
  );
  const inTables = tables.map((table) => new TableVariable(infoOf(table), table, set, warningsOf(table)));
  const variables = withDerived(id, [...inArrays, ...inTables, ...atStations], definition.derived);
  assignStoreKeys(variables, definition);
  const [title, author, licence, citation] = (["title", "author", "licence", "citation"] as const).map(
    (field) => definition[field] ?? about[field],
  );
  const copied = files.filter(({ holdings, problem }) => holdings.length === 0 && !problem);
  const timelineCache = new TimelineCache();
  for (const variable of variables) {
    variable.origin = { about: { title, author, licence, citation }, tables: copied };
    variable.timelineCache = timelineCache;
  }
  const broken = variables
    .filter(({ info }) => info.expression && info.problem)
    .map(({ info }) => unreadableNotice(info));
  // A mesh without variables is still of use.
  const mesh = [...joined.map(({ grid = -1 }) => grids[grid]), ...grids.toReversed()].find(
    (grid) => grid?.kind === "mesh",
  );
  return {
    variables,
    mesh: mesh && sharedGrids.meshOf(mesh),
    problems: [...leftOut, ...joined.flatMap(({ problems }) => problems), ...ofSources, ...broken],
  };
}
