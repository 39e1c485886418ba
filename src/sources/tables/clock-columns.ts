import { cellsOf, columnName, findColumnByName, looseName, readCell } from "./columns.ts";
import { isMissingMark, readWholeNumber } from "./numbers.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";

// The name may end in a time zone, as "timeutc" and "timepst" do.
const CLOCK_NAME =
  /^(event|local|utc|gmt|sample|start)?(time|heure|hora|zeit|uhrzeit|hhmm|hrmn)(ofday|local|[a-z]{2,3}[tc])?\d*$/;
const UP_TO_FOUR_DIGITS = /^\d{1,4}$/;
const DECIMAL_HOURS = /^(1?\d|2[0-3])[.,]\d*[1-9]/;

/** Reads the time of day from columns that are separate from the date. */
export interface ClockReader {
  /** The columns that hold the time of day. The list is empty if the table has none. */
  columns: Column[];
  /** Returns a row's time of day as text such as "13:30", or "" if the row has none. */
  read(row: Row): string;
}

const isHhmm = (cell: string): boolean =>
  UP_TO_FOUR_DIGITS.test(cell) && Number(cell) <= 2400 && Number(cell.slice(-2)) < 60;

/** Finds a column with a name such as "time" that holds times of day, such as 13:30 or 1330, without dates. */
export function findClockColumn(table: Table): Column | undefined {
  return table.columns.find((column) => {
    if (!CLOCK_NAME.test(looseName(columnName(column)))) return false;
    const cells = cellsOf(table, column).filter((cell) => !isMissingMark(cell));
    if (cells.some((cell) => /^\d\d?:\d\d/.test(cell))) return true;
    // Numbers that are all below 100 could just as well be hours, or the duration of a tow.
    return cells.every(isHhmm) && cells.some(({ length }) => length > 2);
  });
}

function singleColumnReader(column: Column): ClockReader {
  const read = (row: Row): string => {
    const cell = row.cells[column.index];
    if (isMissingMark(cell)) return "";
    return UP_TO_FOUR_DIGITS.test(cell) ? cell.padStart(4, "0").replace(/\d\d/, "$&:") : cell;
  };
  return { columns: [column], read };
}

function hourMinuteSecondReader(table: Table, hour: Column): ClockReader {
  // "mm", "min" and "sec" have other meanings too, so they count only directly after the larger unit of time.
  const columnAfter = (previous: Column | undefined, name: RegExp): Column | undefined =>
    table.columns.find((column) => column.index - 1 === previous?.index && name.test(looseName(columnName(column))));
  const minute = columnAfter(hour, /^(mm|mn|mi|min)$/) ?? findColumnByName(table, ["minute"]);
  const second = columnAfter(minute, /^(ss|sec|second)$/);

  const twoDigits = (row: Row, column: Column | undefined, max: number, description: string): string => {
    const value = column ? readCell(row, column, (cell) => readWholeNumber(cell, 0, max, description)) : 0;
    return String(value).padStart(2, "0");
  };
  const read = (row: Row): string => {
    const cell = row.cells[hour.index];
    if (isMissingMark(cell)) return "";
    if (cell.includes(":")) return cell;
    if (!minute && DECIMAL_HOURS.test(cell)) {
      const secondsOfDay = Math.round(Number(cell.replace(",", ".")) * 3600);
      return new Date(secondsOfDay * 1000).toISOString().slice(11, 19);
    }
    const hhmm = `${twoDigits(row, hour, 24, "an hour")}:${twoDigits(row, minute, 59, "a minute")}`;
    return second ? `${hhmm}:${twoDigits(row, second, 60, "a second")}` : hhmm;
  };
  return { columns: [hour, minute, second].filter((column) => column !== undefined), read };
}

/** Makes the reader for the time of day that goes with a table's column of dates. */
export function clockReader(table: Table, dateColumn: Column): ClockReader {
  const clock = findClockColumn(table);
  if (clock && clock !== dateColumn) return singleColumnReader(clock);
  const hour = findColumnByName(table, ["hour", "hr", "hh"]);
  return hour ? hourMinuteSecondReader(table, hour) : { columns: [], read: () => "" };
}
