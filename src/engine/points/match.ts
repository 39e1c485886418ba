import { badInput, distinctNotices, type Notice, quote } from "../../errors.ts";
import { type DecimalMark, detectDecimalMark } from "../../sources/tables/numbers.ts";
import type { PointLayout, PointRows, RowFault } from "../../sources/tables/point-rows.ts";
import { possibleDepthColumn } from "../../sources/tables/positions.ts";
import { DAY } from "../../units/calendar.ts";
import { parseDuration, type Span } from "../../units/time-text.ts";
import type { Progress, RunContext } from "../reading/context.ts";
import { stepLength } from "../time/native-steps.ts";
import { type Variable, variableId } from "../variables/variable.ts";
import { stepFinder } from "./point-times.ts";
import { expandToFrames, type FrameSteps, needsTime } from "./request-points.ts";
import { type Binning, binRows } from "./row-bins.ts";
import { fillFromRows, groupKeyFunction, type RowFilling } from "./row-filling.ts";
import { checkSpaceOptions, type Points, type SampleOptions, samplePoints } from "./sample.ts";
import type { SampleColumn, SampleStatus } from "./sample-column.ts";

export type MatchStatus = SampleStatus | RowFault | "NO_POSITION" | "NO_TIME" | "FILLED_FROM_ROWS";

export interface MatchOptions extends SampleOptions {
  layout?: PointLayout;
  /** Expands each row into a frame, which is a series of regular steps that starts at the row's time. */
  frame?: FrameSteps;
  fillFromRows?: RowFilling;
  bins?: Binning[];
}

/** A table's rows with the values of variables added. There is a point for each row, or for each step of its frame. */
export interface MatchResult {
  rows: PointRows;
  points: Points;
  /** The row that each point came from. It is absent without frames, where points and rows are the same. */
  origins?: number[];
  /** The decimal mark of the table's numbers, if they show one. */
  decimalMark?: DecimalMark;
  /** A column for each variable. Its `outcomes` extend its `status` with what happened to each point's row. */
  columns: (SampleColumn & { outcomes: MatchStatus[] })[];
  bins: { column: string; labels: (string | null)[] }[];
  warnings: Notice[];
}

/** A table's rows as points at which one variable is to be sampled. */
interface RowPoints extends Points {
  /** Says why a row cannot be used for the variable. Such a row has NaN for its longitude, so that sampling skips it. */
  faultOf(row: number): MatchStatus | undefined;
}

/** Converts rows to points for one variable. A bad time or depth spoils a row only if the variable has times or levels. */
export function rowsToPoints(rows: PointRows, variable: Variable, ignoreRowDepths: boolean): RowPoints {
  const isTimeNeeded = needsTime(variable);
  const usesDepths = !ignoreRowDepths && !!variable.info.levelCount;
  const faultOf = (row: number): MatchStatus | undefined => {
    const faults = rows.faults.get(row);
    if (faults?.BAD_ROW) return "BAD_ROW";
    if (Number.isNaN(rows.lons[row] + rows.lats[row])) return faults?.BAD_POSITION ? "BAD_POSITION" : "NO_POSITION";
    if (faults?.BAD_TIME && (isTimeNeeded || variable.timeline)) return "BAD_TIME";
    if (isTimeNeeded && Number.isNaN(rows.times[row])) return "NO_TIME";
    return usesDepths && faults?.BAD_DEPTH ? "BAD_DEPTH" : undefined;
  };
  if (isTimeNeeded && !rows.time.spanOf && rows.times.every(Number.isNaN))
    throw badInput(
      `The table has no dates, which ${variableId(variable.info)} needs. Name their column with timeColumn (--time-column).`,
    );
  const lons = rows.lons.map((lon, row) => (faultOf(row) ? Number.NaN : lon));
  return { lons, lats: rows.lats, times: rows.times, depths: usesDepths ? rows.depths : undefined, faultOf };
}

/** Tells whether the caller's `depth` overrides the rows' depths. It does unless the caller also named a depth column. */
export const overridesRowDepths = ({ depth, layout }: Pick<MatchOptions, "depth" | "layout">): boolean =>
  !!depth && !layout?.depthColumn;

/**
 * Warns that a depth column is being used, since a column called "depth" may just as well be the depth of the sea floor.
 * If none is being used, warns of any column whose longer name suggests that it should be.
 */
export function depthWarnings(
  { positions, table, depths }: PointRows,
  { info }: Variable,
  options: Pick<MatchOptions, "depth" | "layout">,
): Notice[] {
  if (!info.levelCount || overridesRowDepths(options)) return [];
  const id = variableId(info);
  if (depths) {
    const message = `${id} is read at each row's ${quote(positions?.depth?.title ?? "depth")}, where it has one. To read it at one depth for all, give depth (--depth).`;
    return [{ code: "DEPTH_FROM_ROWS", message }];
  }
  const unusedColumn = possibleDepthColumn(table);
  if (!unusedColumn) return [];
  const message = `${id} is read at the surface. If ${quote(unusedColumn.title)} holds each row's depth in metres, name it with depthColumn (--depth-column).`;
  return [{ code: "DEPTH_NOT_USED", message }];
}

/** Counts the intervals that end in another of the variable's steps than they start in. */
function countIntervalsAcrossSteps(intervals: Span[], { timeline }: Variable, offset: string | undefined): number {
  if (intervals.length === 0 || !timeline) return 0;
  const stepsAt = stepFinder(timeline);
  const shift = offset ? parseDuration(offset, "offset") : 0;
  const stepAt = (time: number): number | undefined => stepsAt(time + shift)?.[0]?.[0];
  return intervals.filter(({ start, end }) => stepAt(start) !== stepAt(end - 1)).length;
}

/** Warns where the rows' times, such as dates without an hour, are too coarse for the variable's steps. */
function coarseTimeWarnings(
  rows: PointRows,
  variable: Variable,
  { inTime, offset }: Pick<MatchOptions, "inTime" | "offset">,
): Notice[] {
  const { timeline } = variable;
  const id = variableId(variable.info);
  const rowDuration = rows.longestTimeSpan;
  const stepDuration = variable.timeResolution ?? (timeline && needsTime(variable) ? stepLength(timeline) : Infinity);
  const crossingCount = countIntervalsAcrossSteps(rows.intervals, variable, offset);
  if (crossingCount > 0) {
    const message = `In ${crossingCount} of the rows the time is an interval that spans several steps of ${id}. Each counts as its start. For another moment, give offset (--offset), or name a column of single times with timeColumn (--time-column).`;
    return [{ code: "TIME_COARSE", message }];
  }
  // The margins of 20% allow for months and years of different lengths.
  if (rowDuration > 1.2 * stepDuration) {
    const message = `Some rows' times are coarser than the steps of ${id}. Each counts as its start: a date is its midnight, in UTC.`;
    return [{ code: "TIME_COARSE", message }];
  }
  const isAsLongAsStep = rowDuration >= DAY && rowDuration > 0.8 * stepDuration;
  if (isAsLongAsStep && timeline && inTime === "LINEAR" && !offset) {
    const message = `Some rows' times are as long as a step of ${id}. Each counts as its start, so LINEAR in time mixes in the step before. Use NEAREST, or an offset such as 12h.`;
    return [{ code: "TIME_COARSE", message }];
  }
  return [];
}

function unreadableRowWarnings({ faults }: PointRows): Notice[] {
  const [faultsOfFirstRow = {}] = faults.values();
  const [firstFault] = Object.values(faultsOfFirstRow);
  if (!firstFault) return [];
  const message = `${faults.size} of the rows cannot be read whole. The first is ${firstFault}`;
  return [{ code: "ROWS_UNREADABLE", message }];
}

/** Returns the warnings about sampling a variable at these rows: unreadable rows, coarse times and doubtful depths. */
export function rowWarnings(
  rows: PointRows,
  variable: Variable,
  options: Pick<MatchOptions, "inTime" | "offset" | "depth" | "layout">,
): Notice[] {
  return [
    ...unreadableRowWarnings(rows),
    ...coarseTimeWarnings(rows, variable, options),
    ...depthWarnings(rows, variable, options),
  ];
}

/** Finds the table's decimal mark. The coordinates are tried first, since a label such as 1.2 may stand in any table. */
function decimalMarkOfRows({ table, positions }: PointRows): DecimalMark | undefined {
  const firstRows = table.rows.slice(0, 2000);
  const coordinateColumns = [positions?.lon, positions?.lat].flatMap((column) => column ?? []);
  const coordinateCells = firstRows.flatMap(({ cells }) => coordinateColumns.map(({ index }) => cells[index]));
  return detectDecimalMark(coordinateCells) ?? detectDecimalMark(firstRows.flatMap(({ cells }) => cells));
}

/** Returns the label of each point's bin. Within a frame the time changes from point to point, but no other column does. */
function binLabels(
  { rows, points, origins }: Pick<MatchResult, "rows" | "points" | "origins">,
  binning: Binning,
  layout: PointLayout,
  warnings: Notice[],
): (string | null)[] {
  if (origins && binning.column.toLowerCase() === "time")
    return binRows({ ...rows, times: points.times }, binning, layout, warnings);
  const labelOfRow = binRows(rows, binning, layout, warnings);
  return origins ? origins.map((row) => labelOfRow[row]) : labelOfRow;
}

/** Samples the variables at the position, time and depth of each row of a table. */
export async function matchRows(
  variables: Variable[],
  rows: PointRows,
  options: MatchOptions,
  run: RunContext,
): Promise<MatchResult> {
  const { frame, fillFromRows: filling, layout = {} } = options;
  if (variables.length === 0) throw badInput("Name at least one variable, as dataset/variable.");
  if (frame && !rows.time.spanOf) throw badInput("A frame starts at each row's time, and the table has no dates.");
  checkSpaceOptions({ radiusKm: filling?.withinKm });
  const expandFrames = (starts: Points): Pick<MatchResult, "points" | "origins"> =>
    frame ? expandToFrames(starts, () => frame) : { points: starts };
  const { points, origins } = expandFrames(rows);
  const rowOf = (point: number): number => origins?.[point] ?? point;
  const groupOf = filling && groupKeyFunction(rows.table, points, rowOf, filling.groupBy);
  const warnings = [...rows.problems];
  const bins = (options.bins ?? []).map((binning) => ({
    column: binning.column,
    labels: binLabels({ rows, points, origins }, binning, layout, warnings),
  }));
  // A frame's steps are exact instants, however coarse the time at which it starts.
  const rowsAsSampled: PointRows = frame ? { ...rows, longestTimeSpan: 0, intervals: [] } : rows;
  const columns: MatchResult["columns"] = [];
  for (const variable of variables) {
    const rowPoints = rowsToPoints(rows, variable, overridesRowDepths(options));
    const onProgress: Progress = (_, done, total) => run.onProgress?.(`Matching ${variable.info.name}`, done, total);
    const sample = await samplePoints([variable], expandFrames(rowPoints).points, options, { ...run, onProgress });
    const [column] = sample.columns;
    const outcomes = column.status.map((status, point) => rowPoints.faultOf(rowOf(point)) ?? status);
    if (groupOf)
      for (const point of fillFromRows(column, filling.withinKm, groupOf)) outcomes[point] = "FILLED_FROM_ROWS";
    warnings.push(...rowWarnings(rowsAsSampled, variable, options), ...sample.warnings);
    columns.push({ ...column, outcomes });
  }
  const decimalMark = layout.decimalMark ?? decimalMarkOfRows(rows);
  return { rows, points, origins, decimalMark, columns, bins, warnings: distinctNotices(warnings) };
}

export interface StatusCount {
  variable: Variable;
  status: MatchStatus;
  count: number;
}

/** Counts the points that have each status. The counts are ordered by variable, and then from the greatest down. */
export function countStatuses({ columns }: MatchResult): StatusCount[] {
  return columns.flatMap(({ variable, outcomes }) => {
    const counts = new Map<MatchStatus, number>();
    for (const status of outcomes) counts.set(status, (counts.get(status) ?? 0) + 1);
    return Array.from(counts, ([status, count]) => ({ variable, status, count })).sort((a, b) => b.count - a.count);
  });
}
