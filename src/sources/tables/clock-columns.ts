import { badInput, type Notice, quote } from "../../errors.ts";
import { HOUR, MINUTE } from "../../units/calendar.ts";
import { atCell, cellsOf, columnCalled, columnName, loosely } from "./columns.ts";
import { isMissingMark, wholeNumber } from "./numbers.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";

const CLOCK_NAME =
  /^(event|local|utc|gmt|sample|start)?(time|heure|hora|zeit|uhrzeit|hhmm|hrmn)(ofday|local|[a-z]{2,3}[tc])?\d*$/;
const DIGITS_ONLY = /^\d{1,4}$/;

// Only abbreviations with one meaning: CST, AST, BST and IST each name several zones.
const ZONES = new Map(
  Object.entries({
    ...{ HST: -10, AKST: -9, AKDT: -8, PST: -8, PDT: -7, MST: -7, MDT: -6, CDT: -5, EST: -5, EDT: -4 },
    ...{ CET: 1, CEST: 2, MEZ: 1, MESZ: 2, JST: 9, AEST: 10, NZST: 12, NZDT: 13 },
  }),
);

/** The time of day, where it has columns of its own. */
export interface Clock {
  used: Column[];
  /** As in 13:30; empty where the row has none. */
  textOf(row: Row): string;
}

/** A column called "time" that holds 13:30 or 1330, and so no date. */
export function clockColumn(table: Table): Column | undefined {
  return table.columns.find((column) => {
    if (!CLOCK_NAME.test(loosely(columnName(column)))) return false;
    const cells = cellsOf(table, column).filter((cell) => !isMissingMark(cell));
    const isHhmm = (cell: string): boolean =>
      DIGITS_ONLY.test(cell) && Number(cell) <= 2400 && Number(cell.slice(-2)) < 60;
    // Numbers that are all below 100 may as well be hours, or the length of a tow.
    return (
      cells.some((cell) => /^\d\d?:\d\d/.test(cell)) || (cells.every(isHhmm) && cells.some(({ length }) => length > 2))
    );
  });
}

export function clockOf(table: Table, date: Column): Clock {
  const clock = clockColumn(table);
  if (clock && clock !== date) {
    const textOf = ({ cells: { [clock.index]: cell } }: Row): string =>
      isMissingMark(cell) ? "" : DIGITS_ONLY.test(cell) ? cell.padStart(4, "0").replace(/\d\d/, "$&:") : cell;
    return { used: [clock], textOf };
  }
  const hour = columnCalled(table, ["hour", "hr", "hh"]);
  if (!hour) return { used: [], textOf: () => "" };
  // "mm", "min" and "sec" mean other things elsewhere in a row.
  const after = (column: Column | undefined, name: RegExp): Column | undefined =>
    table.columns.find((next) => next.index - 1 === column?.index && name.test(loosely(columnName(next))));
  const minute = after(hour, /^(mm|mn|mi|min)$/) ?? columnCalled(table, ["minute"]);
  const second = after(minute, /^(ss|sec|second)$/);
  const part = (row: Row, column: Column | undefined, greatest: number, what: string): string =>
    String(column ? atCell(row, column, (cell) => wholeNumber(cell, 0, greatest, what)) : 0).padStart(2, "0");
  const textOf = (row: Row): string => {
    const cell = row.cells[hour.index];
    if (isMissingMark(cell)) return "";
    if (cell.includes(":")) return cell;
    if (!minute && /^(1?\d|2[0-3])[.,]\d*[1-9]/.test(cell))
      return new Date(Math.round(Number(cell.replace(",", ".")) * 3600) * 1000).toISOString().slice(11, 19);
    return `${part(row, hour, 24, "hour")}:${part(row, minute, 59, "minute")}${second ? `:${part(row, second, 60, "second")}` : ""}`;
  };
  return { used: [hour, minute, second].flatMap((column) => column ?? []), textOf };
}

const unknownZone = (zone: string): Notice => ({
  code: "ZONE_UNKNOWN",
  message: `its times are marked ${zone}, which is no one offset, and are read as UTC. Put the offset in the header, as in "time (UTC-8)"`,
});

/** How far ahead of UTC a text says that the clocks are, as in "Time (UTC-8)". */
function offsetIn(header: string): { offset: number; problems: Notice[] } {
  const [, sign, hours, minutes = 0] = /(?:UTC|GMT)\s*([+−-])\s*(\d\d?)(?::?(\d\d))?/i.exec(header) ?? [];
  if (hours) {
    if (Number(hours) > 14) throw badInput(`${quote(header.trim())} names no time zone. Write it as UTC-08:00.`);
    return { offset: (sign === "+" ? 1 : -1) * (Number(hours) * HOUR + Number(minutes) * MINUTE), problems: [] };
  }
  const words = header.toUpperCase().split(/[^A-Z]+/);
  const zones = [...new Set(words.filter((word) => ZONES.has(word) || /^(LOCALE?|[A-Z][SD]T)$/.test(word)))];
  const known = zones.length === 1 && !words.includes("UTC") ? ZONES.get(zones[0]) : undefined;
  if (zones.length === 0 || known) return { offset: (known ?? 0) * HOUR, problems: [] };
  return { offset: 0, problems: [unknownZone(zones.join(" and "))] };
}

function offsetOfCell(cell: string): ReturnType<typeof offsetIn> {
  if (isMissingMark(cell) || /^(UTC|GMT|Z|[+-]?0+(:00)?)$/i.test(cell)) return { offset: 0, problems: [] };
  const isOffset = /^(UTC|GMT)?\s*[+−-]\s*(0?\d|1[0-4])(:?\d\d)?$/i.test(cell);
  if (isOffset || ZONES.has(cell.toUpperCase())) return offsetIn(isOffset ? cell.replace(/^(?=[+−-])/, "UTC") : cell);
  return { offset: 0, problems: [unknownZone(quote(cell))] };
}

export interface Zone {
  used: Column[];
  offsetOf(row: Row): number;
  problems: Notice[];
}

/** From the header of the columns that tell time, or else from a column of zones. */
export function zoneOf(table: Table, columns: Column[]): Zone {
  const header = columns.map(({ title, units = "" }) => `${title} ${units}`).join(" ");
  const { offset, problems } = offsetIn(header);
  const column = offset || /UTC|GMT/i.test(header) ? undefined : columnCalled(table, ["timezone", "tz", "utcoffset"]);
  if (!column) return { used: [], offsetOf: () => offset, problems };
  const zones = new Map(Array.from(new Set(cellsOf(table, column)), (cell) => [cell, offsetOfCell(cell)]));
  return {
    used: [column],
    offsetOf: ({ cells }) => zones.get(cells[column.index])?.offset ?? 0,
    problems: [...zones.values()].flatMap((zone) => zone.problems).slice(0, 1),
  };
}
