import { badInput, distinctNotices, type Notice, quote } from "../../errors.ts";
import { type DecimalMark, provenMark } from "../../sources/tables/numbers.ts";
import type { PointLayout, PointRows, RowFault } from "../../sources/tables/point-rows.ts";
import { strayDepth } from "../../sources/tables/positions.ts";
import { DAY } from "../../units/calendar.ts";
import type { Progress, RunContext } from "../reading/context.ts";
import { stepLength } from "../time/native-steps.ts";
import { type Variable, variableId } from "../variables/variable.ts";
import { needsTime, repeatedInTime, type Steps } from "./given-points.ts";
import { type Binning, binsOf } from "./row-bins.ts";
import { fillFromRows, grouper, type RowFilling } from "./row-filling.ts";
import { checkedSpace, type Points, type SampleOptions, samplePoints } from "./sample.ts";
import type { SampleColumn, SampleStatus } from "./sample-column.ts";

export type MatchStatus = SampleStatus | RowFault | "NO_POSITION" | "NO_TIME" | "FILLED_FROM_ROWS";

export interface MatchOptions extends SampleOptions {
  layout?: PointLayout;
  /** Makes each row the start of a frame of regular steps. */
  frame?: Steps;
  fillFromRows?: RowFilling;
  bins?: Binning[];
}

/** The lists run along the points: one for each row, or for each step of its frame. */
export interface Match {
  rows: PointRows;
  points: Points;
  /** Each point's row, where there are frames. */
  origins?: number[];
  /** That of the rows' numbers, where they show one. */
  decimalMark?: DecimalMark;
  columns: (SampleColumn & { outcomes: MatchStatus[] })[];
  bins: { column: string; labels: (string | null)[] }[];
  warnings: Notice[];
}

/** The rows as points, for one variable. A row that it cannot use is passed over, and `faultOf` says why. */
export function pointsOfRows(
  rows: PointRows,
  variable: Variable,
  ignoresDepths: boolean,
): Points & { faultOf(row: number): MatchStatus | undefined } {
  const [isTimed, hasDepths] = [needsTime(variable), !ignoresDepths && !!variable.info.levelCount];
  const faultOf = (row: number): MatchStatus | undefined => {
    const faults = rows.faults.get(row);
    if (faults?.BAD_ROW) return "BAD_ROW";
    if (Number.isNaN(rows.lons[row] + rows.lats[row])) return faults?.BAD_POSITION ? "BAD_POSITION" : "NO_POSITION";
    if (faults?.BAD_TIME && (isTimed || variable.timeline)) return "BAD_TIME";
    if (isTimed && Number.isNaN(rows.times[row])) return "NO_TIME";
    return hasDepths && faults?.BAD_DEPTH ? "BAD_DEPTH" : undefined;
  };
  if (isTimed && !rows.time.spanOf && rows.times.every(Number.isNaN))
    throw badInput(
      `The table has no dates, which ${variableId(variable.info)} needs. Name their column with timeColumn (--time-column).`,
    );
  const lons = rows.lons.map((lon, row) => (faultOf(row) ? Number.NaN : lon));
  return { lons, lats: rows.lats, times: rows.times, depths: hasDepths ? rows.depths : undefined, faultOf };
}

/** A column called depth may as well be the sea floor's, so its use is told. So is the neglect of one with a longer name. */
export function depthWarnings(
  { positions, table, depths }: PointRows,
  { info }: Variable,
  options: Pick<MatchOptions, "depth" | "layout">,
): Notice[] {
  if (!info.levelCount || ignoresDepths(options)) return [];
  const id = variableId(info);
  if (depths) {
    const message = `${id} is read at each row's ${quote(positions?.depth?.title ?? "depth")}, where it has one. To read it at one depth for all, give depth (--depth).`;
    return [{ code: "DEPTH_FROM_ROWS", message }];
  }
  const stray = strayDepth(table);
  const message = `${id} is read at the surface. If ${quote(stray?.title ?? "")} holds each row's depth in metres, name it with depthColumn (--depth-column).`;
  return stray ? [{ code: "DEPTH_NOT_USED", message }] : [];
}

/** What is doubtful about using these rows for a variable. */
export function rowWarnings(
  rows: PointRows,
  variable: Variable,
  options: Pick<MatchOptions, "inTime" | "offset" | "depth" | "layout">,
): Notice[] {
  const { inTime, offset } = options;
  const { faults, vagueness } = rows;
  const id = variableId(variable.info);
  const step = variable.grain ?? (variable.timeline && needsTime(variable) ? stepLength(variable.timeline) : Infinity);
  const [first] = Object.values(faults.values().next().value ?? {});
  const notices: [unknown, string, string][] = [
    [first, "ROWS_UNREADABLE", `${faults.size} of the rows cannot be read whole. The first is ${first}`],
    [
      vagueness > 1.2 * step,
      "TIME_COARSE",
      `Some rows' times are coarser than the steps of ${id}. Each counts as its start: a date is its midnight, in UTC.`,
    ],
    [
      inTime === "LINEAR" &&
        !offset &&
        variable.timeline &&
        vagueness >= DAY &&
        vagueness > 0.8 * step &&
        vagueness <= 1.2 * step,
      "TIME_COARSE",
      `Some rows' times are as long as a step of ${id}. Each counts as its start, so LINEAR in time mixes in the step before. Use NEAREST, or an offset such as 12h.`,
    ],
  ];
  return [
    ...notices.filter(([arises]) => arises).map(([, code, message]) => ({ code, message })),
    ...depthWarnings(rows, variable, options),
  ];
}

/** A depth that the caller gives goes before a column that was only found by its name. */
export const ignoresDepths = ({ depth, layout }: Pick<MatchOptions, "depth" | "layout">): boolean =>
  !!depth && !layout?.depthColumn;

/** The positions tell best, since a label such as 1.2 may stand in any table. */
function markOf({ table, positions }: PointRows): DecimalMark | undefined {
  const head = table.rows.slice(0, 2000);
  const degrees = [positions?.lon, positions?.lat].flatMap((column) => column ?? []);
  return (
    provenMark(head.flatMap(({ cells }) => degrees.map(({ index }) => cells[index]))) ??
    provenMark(head.flatMap(({ cells }) => cells))
  );
}

/** Adds the variables to a table's rows. */
export async function matchRows(
  variables: Variable[],
  rows: PointRows,
  options: MatchOptions,
  run: RunContext,
): Promise<Match> {
  const { frame, fillFromRows: filling, layout = {} } = options;
  if (variables.length === 0) throw badInput("Name at least one variable, as dataset/variable.");
  if (frame && !rows.time.spanOf) throw badInput("A frame starts at each row's time, and the table has no dates.");
  checkedSpace({ radiusKm: filling?.withinKm });
  const framed = (points: Points) => (frame ? repeatedInTime(points, () => frame) : { points, origins: undefined });
  const { points, origins } = framed(rows);
  const rowOf = (point: number): number => origins?.[point] ?? point;
  const groupOf = filling && grouper(rows.table, points, rowOf, filling.groupBy);
  const [warnings, columns]: [Notice[], Match["columns"]] = [[...rows.problems], []];
  const bins = (options.bins ?? []).map((binning) => {
    const isOfFrame = origins && binning.column.toLowerCase() === "time";
    const labels = binsOf(isOfFrame ? { ...rows, times: points.times } : rows, binning, layout, warnings);
    return { column: binning.column, labels: origins && !isOfFrame ? origins.map((row) => labels[row]) : labels };
  });
  for (const variable of variables) {
    const own = pointsOfRows(rows, variable, ignoresDepths(options));
    const progress: Progress = (_, done, total) => run.onProgress?.(`Matching ${variable.info.name}`, done, total);
    const {
      columns: [column],
      warnings: raised,
    } = await samplePoints([variable], framed(own).points, options, { ...run, onProgress: progress });
    const outcomes = column.status.map((status, point) => own.faultOf(rowOf(point)) ?? status);
    if (groupOf)
      for (const point of fillFromRows(column, filling.withinKm, groupOf)) outcomes[point] = "FILLED_FROM_ROWS";
    warnings.push(...rowWarnings(frame ? { ...rows, vagueness: 0 } : rows, variable, options), ...raised);
    columns.push({ ...column, outcomes });
  }
  const decimalMark = layout.decimalMark ?? markOf(rows);
  return { rows, points, origins, decimalMark, columns, bins, warnings: distinctNotices(warnings) };
}

export interface StatusCount {
  variable: Variable;
  status: MatchStatus;
  count: number;
}

/** How often each status came, by variable and then most first. */
export function statusCounts({ columns }: Match): StatusCount[] {
  return columns.flatMap(({ variable, outcomes }) => {
    const counts = new Map<MatchStatus, number>();
    for (const status of outcomes) counts.set(status, (counts.get(status) ?? 0) + 1);
    return Array.from(counts, ([status, count]) => ({ variable, status, count })).sort((a, b) => b.count - a.count);
  });
}
