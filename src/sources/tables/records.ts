import { badInput, type Notice, notFound, quote, shortList } from "../../errors.ts";
import { STANDARD } from "../../units/calendar.ts";
import { formatInstant, type Span } from "../../units/time-text.ts";
import { atCell, cellsOf, columnCalled, requireColumn } from "./columns.ts";
import { isNumberLike } from "./numbers.ts";
import { type PositionOptions, positionColumns, strayPosition } from "./positions.ts";
import { readTable, type TableFileOptions } from "./read-table.ts";
import { placedRows } from "./station-records.ts";
import type { Column, Table } from "./table.ts";
import { type TimeOptions, timeColumns } from "./time-columns.ts";
import {
  blankEvidentFills,
  type NumberOptions,
  numberReader,
  type TableVariable,
  valueColumns,
  withDistinctNames,
} from "./value-columns.ts";

/** What a caller says of a table that the file cannot. */
export interface TableLayout extends NumberOptions, TableFileOptions, PositionOptions, TimeOptions {
  regionSet?: string;
  regionColumn?: string;
  variables?: TableVariable[];
}

/** The regions that rows may describe. */
export interface RegionNames {
  id: string;
  names: string[];
  /** Set where the caller did not say that the table is keyed by them, so that it may as well be an index. */
  optional?: boolean;
}

/** Where and when a row's values hold. An index has no place, and a fixed table no time. */
export interface RowKey {
  region?: string;
  /** Longitude, latitude and depth, which is NaN where there is none. */
  position?: number[];
  span?: Span;
}

export interface TableRecord {
  key: RowKey;
  /** NaN where there is none. */
  value: number;
  missingFraction: number;
}

export interface TableContents {
  variables: { name: string; units?: string; records: TableRecord[] }[];
  problems: Notice[];
}

const PLACE_NAMES = "polyname region regionname area zone stratum subarea site station".split(" ");
// PACea's fractions miss 0 and 1 by a hair here and there.
const FRACTION_SLACK = 0.05;

/** Finds a cell's region. Spreadsheets change letter case and drop leading zeros. */
function regionFinder({ names }: RegionNames): (cell: string) => string | undefined {
  const loose = (name: string): string => (/^\d+(\.0+)?$/.test(name) ? String(Number(name)) : name.toLowerCase());
  const exact = new Set(names);
  const similar = new Map<string, string | undefined>();
  for (const name of names) similar.set(loose(name), similar.has(loose(name)) ? undefined : name);
  return (cell) => (exact.has(cell) ? cell : similar.get(loose(cell)));
}

function findRegionColumn(table: Table, taken: Column[], regions: RegionNames): Column | undefined {
  const times = new Set(table.rows.map(({ cells }) => taken.map(({ index }) => cells[index]).join()));
  // Small numbers match numbered regions by chance, so they count only in a table that cannot be an index.
  const mayBeChance = (column: Column): boolean =>
    !!regions.optional &&
    times.size === table.rows.length &&
    taken.length > 0 &&
    cellsOf(table, column).every(isNumberLike);
  const find = regionFinder(regions);
  const scored = table.columns
    .filter((column) => !taken.includes(column) && !mayBeChance(column))
    .map((column) => ({ column, known: cellsOf(table, column).filter(find).length }))
    .filter(({ known }) => known > (regions.optional ? table.rows.length / 2 : 0))
    .sort((a, b) => b.known - a.known);
  if (scored.length > 0 && scored[0].known !== scored[1]?.known) return scored[0].column;
  if (scored.length === 0 && regions.optional) return undefined;
  throw badInput(
    `${scored.length === 0 ? "no" : "more than one"} column holds names of the regions of ${regions.id}, such as ${shortList(regions.names, 3)}. Name it with regionColumn (--region-column).`,
  );
}

function regionsOfRows(table: Table, column: Column, regions: RegionNames): string[] {
  const find = regionFinder(regions);
  const require = (cell: string): string => {
    const name = find(cell);
    if (name === undefined) throw notFound("region", cell, regions.names, regions.id);
    return name;
  };
  return table.rows.map((row) => atCell(row, column, require));
}

function refuseDuplicates(table: Table, keys: RowKey[][]): void {
  const seen = new Map<string, number>();
  for (const column of keys) {
    for (const [index, { region, span }] of column.entries()) {
      const [key, { line }] = [`${span?.start} ${region}`, table.rows[index]];
      if (seen.has(key)) {
        const subject = [
          region && quote(region),
          span && formatInstant(STANDARD, span.start).replace("T00:00:00Z", ""),
        ].filter(Boolean);
        const cure = region
          ? "Remove one of them."
          : "Remove one; or, if the rows describe regions, they must hold the names of a region set, given as regionSet (--region-set, or --regions of fetch).";
        throw badInput(
          `line ${line} is a duplicate of line ${seen.get(key)}: both are for ${subject.join(" in ")}. ${cure}`,
          { line },
        );
      }
      seen.set(key, line);
    }
  }
}

function checkedFractions(table: Table, column: Column, fractions: Float64Array, problems: Notice[]): Float64Array {
  const far = fractions.findIndex((fraction) => fraction > 1 + FRACTION_SLACK);
  if (far >= 0) {
    throw badInput(
      `line ${table.rows[far].line}, column ${quote(column.title)}: ${fractions[far]} is not a fraction. Give shares from 0 to 1, not percentages.`,
      { line: table.rows[far].line },
    );
  }
  const stray = fractions.findIndex((fraction) => fraction < -1e-9 || fraction > 1 + 1e-9);
  if (stray >= 0) {
    const message = `its column ${quote(column.title)} has fractions outside 0 to 1, first on line ${table.rows[stray].line}. They count as the nearer limit, and as 1 in a row without a value`;
    problems.push({ code: "FRACTION_OUT_OF_RANGE", message });
  }
  return fractions.map((fraction) => Math.max(0, Math.min(1, fraction || 0)));
}

/** Reads a table that is keyed by region, holds stations, or holds an index. */
export async function readRecords(
  bytes: Buffer,
  layout: TableLayout,
  regions: RegionNames | undefined,
): Promise<TableContents> {
  return recordsIn(await readTable(bytes, layout), layout, regions);
}

export function recordsIn(whole: Table, layout: TableLayout, regions: RegionNames | undefined): TableContents {
  if (layout.regionColumn && !regions)
    throw badInput("a region column needs its set. Name it with regionSet (--region-set).");
  const positions = layout.regionColumn || (regions && !regions.optional) ? undefined : positionColumns(whole, layout);
  const time = timeColumns(whole, layout, !!positions);
  const place = positions
    ? undefined
    : regions &&
      (layout.regionColumn ? requireColumn(whole, layout.regionColumn) : findRegionColumn(whole, time.used, regions));
  if (!place && !positions && !time.spanOf) {
    throw badInput(
      "it has no column of years or dates, no longitude and latitude, and no region set. Name them with timeColumn (--time-column), lonColumn and latColumn, or regionSet (--region-set).",
    );
  }
  const problems = [...whole.problems, ...time.problems];
  const table = positions ? placedRows(whole, positions, time, problems) : whole;
  const unused = place ? undefined : columnCalled(table, PLACE_NAMES);
  const names = place && regionsOfRows(table, place, regions as RegionNames);
  const keys = (time.spread.length > 0 ? time.spread : [table.columns[0]]).map((column) =>
    table.rows.map((row, index) => ({
      region: names?.[index],
      position: positions && [positions.lonOf(row), positions.latOf(row), positions.depthOf(row)],
      span: time.spanOf?.(row, column),
    })),
  );
  // Stations may well be measured twice at once.
  if (!positions) refuseDuplicates(table, keys);
  if (unused && !positions) {
    const message = `it has a column ${quote(unused.title)} but no region set, so its values repeat over every region. If they are for some only, name their set with regionSet (--region-set)`;
    problems.push({ code: "PLACE_IGNORED", message });
  }

  const stray = place || positions ? undefined : strayPosition(table);
  if (stray) {
    const message = `it has a column ${quote(stray.title)} but no longitude and latitude, so its values repeat over every region. If it holds stations, name their columns of degrees with lonColumn and latColumn (--lon-column, --lat-column)`;
    problems.push({ code: "PLACE_IGNORED", message });
  }

  const readNumbers = numberReader(table, layout);
  const taken = [
    ...time.used,
    place,
    unused,
    positions?.lon,
    positions?.lat,
    positions?.depth,
    positions?.parts,
  ].flatMap((column) => column ?? []);
  const variables = withDistinctNames(valueColumns(table, taken, time.spread, layout), problems).map(
    ({ name, units, columns, fraction }) => {
      const values = columns.map(readNumbers);
      const own = layout.missingValues?.length ? [] : blankEvidentFills(name, values);
      const fractions = fraction && checkedFractions(table, fraction, readNumbers(fraction), own);
      problems.push(...own.map((problem) => ({ ...problem, variable: name })));
      const records = values.flatMap((column, c) =>
        Array.from(column, (value, row) => ({
          key: keys[c][row],
          value,
          missingFraction: Number.isNaN(value) ? 1 : (fractions?.[row] ?? 0),
        })),
      );
      return { name, units, records };
    },
  );
  return { variables, problems };
}
