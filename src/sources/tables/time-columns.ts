import { STANDARD, startOf } from "../../cf/calendar.ts";
import { readTime, type Span } from "../../cf/time-text.ts";
import { badInput, type Notice, quote } from "../../errors.ts";
import { atCell, cellsOf, columnCalled, columnName, loosely, requireColumn } from "./columns.ts";
import { isDateLike, monthLabelled, monthNamed } from "./date-words.ts";
import { type DateOrder, hasShortYear, provenOrder, readDate } from "./dates.ts";
import { decimalYearReader } from "./decimal-years.ts";
import { isMissingMark, isNumberLike, readNumber } from "./numbers.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";

const NAMES = {
  date: "date datetime timestamp eventdate datetimeutc timeutc dateutc datum fecha yearmonth yyyymm yyyymmdd ym period time".split(
    " ",
  ),
  year: "year yr yyyy yy years annee an ano jahr".split(" "),
  month: "month mon mo mth months mm mois mes monat seas season".split(" "),
  day: "day dy dd jour dia tag".split(" "),
  dayOfYear: "doy dayofyear yday julianday jday".split(" "),
  clock: "time timeutc eventtime timeofday heure hora zeit uhrzeit".split(" "),
  hour: "hour hr hh".split(" "),
  minute: "minute mn".split(" "),
};

/** How a table tells time. */
export interface TimeColumns {
  used: Column[];
  /** Columns that each hold one month or year of the same variable. */
  spread: Column[];
  /** When a row's values hold; `column` is one of `spread`, if there are any. Left out for a table without time. */
  spanOf?: (row: Row, column: Column) => Span;
  problems: Notice[];
}

function wholeNumber(cell: string, least: number, greatest: number, what: string): number {
  const value = isNumberLike(cell)
    ? readNumber(cell, what === "year" && /^\d,\d{3}$/.test(cell) ? "." : undefined)
    : Number.NaN;
  if (Number.isInteger(value) && value >= least && value <= greatest) return value;
  throw badInput(`${quote(cell)} is not a ${what}. Write a whole number from ${least} to ${greatest}.`);
}

const readYear = (cell: string): number => wholeNumber(cell, 100, 9999, "year");
function readMonth(cell: string, { title }: Column): number {
  const labelled = monthLabelled(cell);
  if (!labelled && /^seas/i.test(title))
    throw badInput(
      `${quote(cell)} does not say which months the season has. Use labels such as DJF, or a month column.`,
    );
  return labelled ?? wholeNumber(cell, 1, 12, "month");
}

const spanAt = (...parts: number[]): Span => readTime(parts.join("-"), STANDARD) as Span;

function monthOfTitle({ title }: Column): number | undefined {
  const [, number] = /^(?:m|x|month)?[ _]?(0?[1-9]|1[0-2])$/i.exec(title) ?? [];
  return number ? Number(number) : monthLabelled(title);
}

/** Month names go before season labels, which some agencies add at the side. Mere numbers must be all twelve. */
function monthColumns({ columns }: Table): Column[] {
  const [named, labelled] = [monthNamed, monthLabelled].map((read) => columns.filter(({ title }) => read(title)));
  const all = columns.filter(monthOfTitle);
  return [named, labelled].find(({ length }) => length >= 3) ?? (all.length === 12 ? all : []);
}

function dateColumn(table: Table): Column | undefined {
  const holdsDates = (column: Column, isNamed: boolean): boolean => {
    const cells = cellsOf(table, column)
      .slice(0, 200)
      .filter((cell) => !isMissingMark(cell));
    const dates = cells.filter((cell) =>
      isNumberLike(cell) && !/\..*\./.test(cell) ? isNamed && /^\d{4}/.test(cell) : isDateLike(cell),
    );
    return dates.length > cells.length / 2;
  };
  const named = NAMES.date
    .flatMap((name) => columnCalled(table, [name]) ?? [])
    .find((column) => holdsDates(column, true));
  return named ?? table.columns.find((column) => holdsDates(column, /date/.test(loosely(columnName(column)))));
}

function fromDates(
  table: Table,
  date: Column,
  givenOrder: DateOrder | undefined,
): Pick<TimeColumns, "spanOf" | "problems"> {
  const cells = cellsOf(table, date);
  const decimalYears = decimalYearReader(cells);
  if (decimalYears) return { spanOf: (row) => atCell(row, date, decimalYears), problems: [] };
  const stated = /d+\W*m+\W*y/i.test(date.title) ? "DMY" : /m+\W*d+\W*y/i.test(date.title) ? "MDY" : undefined;
  const order = givenOrder ?? provenOrder(cells) ?? stated;
  const clock = table.columns.find(
    (column) =>
      column !== date &&
      NAMES.clock.includes(loosely(columnName(column))) &&
      cellsOf(table, column).some((cell) => /^\d\d?:\d\d/.test(cell)),
  );
  const short = cells.find(hasShortYear);
  const message = `its dates have two-digit years, as in ${quote(short ?? "")}, which are read as 1969 to 2068`;
  return {
    spanOf: (row) =>
      atCell(row, date, (cell) =>
        readDate(clock && row.cells[clock.index] ? `${cell} ${row.cells[clock.index]}` : cell, order),
      ),
    problems: short ? [{ code: "SHORT_YEARS", message }] : [],
  };
}

export interface TimeOptions {
  timeColumn?: string;
  dateOrder?: DateOrder;
}

export function timeColumns(table: Table, { timeColumn, dateOrder: order }: TimeOptions): TimeColumns {
  const [year, month, namedDay, dayOfYear, hour, namedMinute] = (
    ["year", "month", "day", "dayOfYear", "hour", "minute"] as const
  ).map((part) => columnCalled(table, NAMES[part]));
  // NDBC tells the minute from the month only by its case.
  const minute = hour && (namedMinute ?? table.columns.find((column) => column !== month && column.title === "mm"));
  const date = timeColumn === undefined ? dateColumn(table) : requireColumn(table, timeColumn);
  const day = namedDay ?? (year && month && !date ? columnCalled(table, ["date"]) : undefined);
  const clock = columnCalled(table, NAMES.clock);
  const used = [date, year, month, day, dayOfYear, hour, minute, date && clock].flatMap((column) => column ?? []);
  const plain = { used, spread: [], problems: [] };
  // Year and month say "monthly" outright, where a date beside them would only suggest it.
  const isMonthly =
    year &&
    month &&
    !day &&
    month !== date &&
    new Set(cellsOf(table, date ?? year)).size <=
      new Set(table.rows.map(({ cells }) => `${cells[year.index]} ${cells[month.index]}`)).size;
  if (date && (!isMonthly || timeColumn)) return { ...plain, ...fromDates(table, date, order) };

  if (!year) {
    const years = table.columns.filter(({ title }) => /^x?[12]\d{3}$/i.test(title));
    if (years.length > 1) return { ...plain, spread: years, spanOf: (_, { title }) => spanAt(Number(title.slice(-4))) };
    const stray = month ?? day ?? dayOfYear ?? columnCalled(table, NAMES.date);
    if (stray)
      throw badInput(
        `its column ${quote(stray.title)} does not tell the year. Add a year column, or write dates as 2010-01-15.`,
      );
    return plain;
  }
  const yearOf = (row: Row): number => atCell(row, year, readYear);
  if (!month) {
    if (decimalYearReader(cellsOf(table, year))) return { ...plain, ...fromDates(table, year, order) };
    const months = monthColumns(table);
    if (months.length > 0)
      return { ...plain, spread: months, spanOf: (row, column) => spanAt(yearOf(row), monthOfTitle(column) as number) };
    const days = dayOfYear ?? day;
    if (!days) return { ...plain, spanOf: (row) => spanAt(yearOf(row)) };
    const spanOf = (row: Row): Span => {
      const length = STANDARD.dayOf(yearOf(row) + 1, 1, 1) - STANDARD.dayOf(yearOf(row), 1, 1);
      const number = atCell(row, days, (cell) => wholeNumber(cell, 1, length, "day of the year"));
      return { start: startOf(STANDARD, yearOf(row), 1, number), end: startOf(STANDARD, yearOf(row), 1, number + 1) };
    };
    return { ...plain, spanOf };
  }
  if (!day) return { ...plain, spanOf: (row) => spanAt(yearOf(row), atCell(row, month, readMonth)) };
  const part = (row: Row, column: Column | undefined, greatest: number, what: string): string =>
    String(column ? atCell(row, column, (cell) => wholeNumber(cell, 0, greatest, what)) : 0).padStart(2, "0");
  const spanOf = (row: Row): Span => {
    const time = hour ? `T${part(row, hour, 24, "hour")}:${part(row, minute, 59, "minute")}` : "";
    const text = `${yearOf(row)}-${atCell(row, month, readMonth)}-${part(row, day, 31, "day")}${time}`;
    return atCell(row, day, () => readTime(text, STANDARD) as Span);
  };
  return { ...plain, spanOf };
}
