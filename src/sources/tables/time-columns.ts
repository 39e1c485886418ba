import { badInput, type Notice, quote } from "../../errors.ts";
import { DAY, SECOND, STANDARD, startOf } from "../../units/calendar.ts";
import { formatDate, formatYear, readTime, type Span } from "../../units/time-text.ts";
import { timeDecoder } from "../../units/time-units.ts";
import { clockColumn, clockOf, zoneOf } from "./clock-columns.ts";
import { atCell, cellsOf, columnCalled, columnName, loosely, requireColumn, wordsOf } from "./columns.ts";
import { isDateLike, monthLabelled, monthNamed } from "./date-words.ts";
import { type DateOrder, fullYear, hasShortYear, hasZone, isSerial, provenOrder, readDate } from "./dates.ts";
import { decimalYearReader } from "./decimal-years.ts";
import { isMissingMark, isNumberLike, readNumber, wholeNumber } from "./numbers.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";

const NAMES = {
  date: "date datetime timestamp eventdate datetimeutc timeutc dateutc datum fecha yearmonth yyyymm yyyymmdd ym period time".split(
    " ",
  ),
  year: "year yr yyyy yy years annee an ano jahr gmtyear utcyear".split(" "),
  month: "month mon mo mth months mm mois mes monat seas season gmtmonth utcmonth".split(" "),
  day: "day dy dd jour dia tag gmtday utcday".split(" "),
  dayOfYear: "doy dayofyear yday julianday jday".split(" "),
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

const isShortYear = (cell: string, { title }: Column): boolean => /^yy$/i.test(title) && /^\d\d$/.test(cell);
const readYear = (cell: string, column: Column): number =>
  wholeNumber(isShortYear(cell, column) ? fullYear(cell) : cell, 100, 9999, "year");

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

const counted = (column: Column): string | undefined =>
  /[a-z]+ since \d[^)\]]*/i.exec(`${column.units ?? column.title}`)?.[0];

/** `clock` is a column that holds only the time of day. */
function dateColumn(table: Table, clock: Column | undefined): Column | undefined {
  const holdsDates = (column: Column, isNamed: boolean): boolean => {
    if (column === clock) return false;
    if (isNamed && counted(column)) return true;
    const cells = cellsOf(table, column)
      .slice(0, 200)
      .filter((cell) => !isMissingMark(cell));
    // A range such as 10-20 is no date, unless its column says so.
    const isDate = (cell: string): boolean => isDateLike(cell) && (isNamed || !/^\d{1,3}[-/]\d{1,3}$/.test(cell));
    const dates = cells.filter((cell) =>
      isNumberLike(cell) && !/\..*\./.test(cell) ? isNamed && /^\d{4}/.test(cell) : isDate(cell),
    );
    return dates.length > cells.length / 2;
  };
  const named = NAMES.date
    .flatMap((name) => columnCalled(table, [name]) ?? [])
    .find((column) => holdsDates(column, true));
  return named ?? table.columns.find((column) => holdsDates(column, /date/.test(loosely(columnName(column)))));
}

const shortYears = (example: string): Notice => ({
  code: "SHORT_YEARS",
  message: `its dates have two-digit years, as in ${example}, which are read as 1969 to 2068`,
});

type Reader = Omit<TimeColumns, "spread">;

/** Joins each row's day to its time of day, and brings that to UTC by the zone in the header. */
function withClock(table: Table, date: Column, dayOf: (row: Row) => string, order?: DateOrder): Reader {
  const clock = clockOf(table, date);
  const zone = zoneOf(table, [date, ...clock.used]);
  const spanOf = (row: Row): Span => {
    // Databases export a date with a midnight that means nothing.
    const day = dayOf(row).replace(/[T\s]0?0:00(:00(\.0+)?)?$/, (midnight) => (clock.used.length > 0 ? "" : midnight));
    const text = day.includes(":") ? day : `${day} ${clock.textOf(row)}`.trim();
    const { start, end } = atCell(row, date, () => readDate(text, order));
    const shift = end - start < DAY && !hasZone(text) ? zone.offsetOf(row) : 0;
    return { start: start - shift, end: end - shift };
  };
  return { used: [...clock.used, ...zone.used], spanOf, problems: zone.problems };
}

function fromCounts(date: Column, units: string): Reader {
  const decode = timeDecoder(units, STANDARD);
  const read = (cell: string): Span => {
    const start = Math.round(decode(readNumber(cell, undefined)) / SECOND) * SECOND;
    if (Number.isNaN(start)) throw badInput(`${quote(cell)} is not a number of ${units}.`);
    return { start, end: start + SECOND };
  };
  return { used: [], spanOf: (row) => atCell(row, date, read), problems: [] };
}

function fromDates(table: Table, date: Column, givenOrder: DateOrder | undefined): Reader {
  const given = cellsOf(table, date);
  const units = counted(date);
  if (units && given.some(isNumberLike)) return fromCounts(date, units);
  const decimalYears = decimalYearReader(given);
  if (decimalYears) return { used: [], spanOf: (row) => atCell(row, date, decimalYears), problems: [] };
  const header = `${date.title} ${date.units ?? ""}`;
  const isYearFirst = /yy\W?mm\W?dd|aa\W?mm\W?(jj|dd)/i.test(header);
  const withCentury = (cell: string): string =>
    isYearFirst && !/yyyy|aaaa/i.test(header) ? cell.replace(/^\d\d(?=\D|\d{4}$)/, fullYear) : cell;
  const stated = /[djt]+\W*m+\W*(y|aa|jj)/i.test(header) ? "DMY" : /m+\W*d+\W*y/i.test(header) ? "MDY" : undefined;
  const order = givenOrder ?? provenOrder(given.map(withCentury)) ?? stated;
  const reader = withClock(table, date, (row) => withCentury(row.cells[date.index]), order);
  const [short, serial] = [given.find(hasShortYear), given.find(isSerial)];
  if (short) reader.problems.push(shortYears(quote(short)));
  if (serial) {
    const message = `its dates, such as ${serial}, are taken for Excel's day numbers. If they count from another day, say so in the header, as in "time (days since 1950-01-01)"`;
    reader.problems.push({ code: "SERIAL_DATES", message });
  }
  return reader;
}

/** Without time, values hold in every period, so a column that may have been meant as time is pointed out. */
function timeIgnored({ columns }: Table): Notice[] {
  const column = columns.find(({ title }) => /^(year|yr|date|time)$/.test(wordsOf(title).at(-1) ?? ""));
  const message = `its column ${quote(column?.title ?? "")} is not taken for its time, so its values repeat over every period. If it is, name it with timeColumn (--time-column)`;
  return column ? [{ code: "TIME_IGNORED", message }] : [];
}

export interface TimeOptions {
  timeColumn?: string;
  dateOrder?: DateOrder;
}

/** `arePoints` is for rows that were each observed at a place and a moment, as against summaries of a period. */
export function timeColumns(
  table: Table,
  { timeColumn, dateOrder: order }: TimeOptions,
  arePoints: boolean,
): TimeColumns {
  const [year, month, namedDay, dayOfYear] = (["year", "month", "day", "dayOfYear"] as const).map((part) =>
    columnCalled(table, NAMES[part]),
  );
  // A "time" of 1330 is a year only where nothing else gives the day.
  const clock = clockColumn(table);
  const found =
    dateColumn(table, clock) ?? (year && (namedDay ?? dayOfYear) ? undefined : dateColumn(table, undefined));
  const date = timeColumn === undefined ? found : requireColumn(table, timeColumn);
  const day = namedDay ?? (year && month && !date ? columnCalled(table, ["date"]) : undefined);
  const used = [date, year, month, day, dayOfYear].flatMap((column) => column ?? []);
  const short = year && cellsOf(table, year).find((cell) => isShortYear(cell, year));
  const plain = { used, spread: [], problems: short ? [shortYears(short)] : [] };
  const by = (reader: Reader): TimeColumns => ({
    ...reader,
    used: [...used, ...reader.used],
    spread: [],
    problems: [...plain.problems, ...reader.problems],
  });
  // Year and month say "monthly" outright, where a date beside them would only suggest it.
  const isMonthly =
    !arePoints &&
    year &&
    month &&
    !day &&
    month !== date &&
    new Set(cellsOf(table, date ?? year)).size <=
      new Set(table.rows.map(({ cells }) => `${cells[year.index]} ${cells[month.index]}`)).size;
  if (date && (!isMonthly || timeColumn)) return by(fromDates(table, date, order));

  if (!year) {
    const years = table.columns.filter(({ title }) => /^x?[12]\d{3}$/i.test(title));
    if (years.length > 1) return { ...plain, spread: years, spanOf: (_, { title }) => spanAt(Number(title.slice(-4))) };
    const stray = month ?? day ?? dayOfYear ?? columnCalled(table, NAMES.date);
    if (stray)
      throw badInput(
        `its column ${quote(stray.title)} does not tell the year. Add a year column, or write dates as 2010-01-15.`,
      );
    return { ...plain, problems: timeIgnored(table) };
  }
  const yearOf = (row: Row): number => atCell(row, year, readYear);
  if (!month) {
    if (decimalYearReader(cellsOf(table, year))) return by(fromDates(table, year, order));
    const months = monthColumns(table);
    const days = dayOfYear ?? day;
    if (months.length > 0) {
      if (days)
        throw badInput("it has a row for each day and a column for each month. Give each date a row of its own.");
      return { ...plain, spread: months, spanOf: (row, column) => spanAt(yearOf(row), monthOfTitle(column) as number) };
    }
    if (!days) return { ...plain, spanOf: (row) => spanAt(yearOf(row)) };
    const dateOf = (row: Row): string => {
      const length = STANDARD.dayOf(yearOf(row) + 1, 1, 1) - STANDARD.dayOf(yearOf(row), 1, 1);
      const number = atCell(row, days, (cell) => wholeNumber(cell, 1, length, "day of the year"));
      return formatDate(STANDARD, startOf(STANDARD, yearOf(row), 1, number));
    };
    return by(withClock(table, days, dateOf));
  }
  if (!day) return { ...plain, spanOf: (row) => spanAt(yearOf(row), atCell(row, month, readMonth)) };
  const dateOf = (row: Row): string =>
    `${formatYear(yearOf(row))}-${atCell(row, month, readMonth)}-${atCell(row, day, (cell) => wholeNumber(cell, 1, 31, "day"))}`;
  return by(withClock(table, day, dateOf));
}
