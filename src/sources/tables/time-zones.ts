import { badInput, type Notice, quote } from "../../errors.ts";
import { HOUR, MINUTE } from "../../units/calendar.ts";
import { cellsOf, findColumnByName } from "./columns.ts";
import { isMissingMark } from "./numbers.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";

// Only abbreviations with one meaning are listed. CST, AST, BST and IST each name several zones.
const HOURS_AHEAD_OF_UTC = new Map(
  Object.entries({
    ...{ HST: -10, AKST: -9, AKDT: -8, PST: -8, PDT: -7, MST: -7, MDT: -6, CDT: -5, EST: -5, EDT: -4 },
    ...{ CET: 1, CEST: 2, MEZ: 1, MESZ: 2, JST: 9, AEST: 10, NZST: 12, NZDT: 13 },
  }),
);

interface UtcOffset {
  /** The number of milliseconds by which the table's clock is ahead of UTC. */
  offset: number;
  warning?: Notice;
}

const unknownZone = (zone: string): UtcOffset => ({
  offset: 0,
  warning: {
    code: "ZONE_UNKNOWN",
    message: `its times are marked ${zone}, which does not give a single offset, and are read as UTC. Put the offset in the header, as in "time (UTC-8)"`,
  },
});

/** Finds the time zone in text such as "Time (UTC-8)" or "Date PST". Text that names no zone means UTC. */
function offsetInText(text: string): UtcOffset {
  const [, sign, hours, minutes = 0] = /(?:UTC|GMT)\s*([+−-])\s*(\d\d?)(?::?(\d\d))?/i.exec(text) ?? [];
  if (hours) {
    if (Number(hours) > 14) throw badInput(`${quote(text.trim())} names no time zone. Write it as UTC-08:00.`);
    return { offset: (sign === "+" ? 1 : -1) * (Number(hours) * HOUR + Number(minutes) * MINUTE) };
  }
  const words = text.toUpperCase().split(/[^A-Z]+/);
  const looksLikeZone = (word: string): boolean => HOURS_AHEAD_OF_UTC.has(word) || /^(LOCALE?|[A-Z][SD]T)$/.test(word);
  const zones = [...new Set(words.filter(looksLikeZone))];
  if (zones.length === 0) return { offset: 0 };
  const hoursAhead = zones.length === 1 && !words.includes("UTC") ? HOURS_AHEAD_OF_UTC.get(zones[0]) : undefined;
  return hoursAhead === undefined ? unknownZone(zones.join(" and ")) : { offset: hoursAhead * HOUR };
}

/** Reads one cell of a column of time zones, such as "PST", "-8" or "UTC+05:30". */
function offsetInCell(cell: string): UtcOffset {
  if (isMissingMark(cell) || /^(UTC|GMT|Z|[+-]?0+(:00)?)$/i.test(cell)) return { offset: 0 };
  if (/^(UTC|GMT)?\s*[+−-]\s*(0?\d|1[0-4])(:?\d\d)?$/i.test(cell))
    return offsetInText(cell.replace(/^(?=[+−-])/, "UTC"));
  if (HOURS_AHEAD_OF_UTC.has(cell.toUpperCase())) return offsetInText(cell);
  return unknownZone(quote(cell));
}

export interface TimeZoneReader {
  /** The column of time zones, if one is read. */
  columns: Column[];
  /** Returns the number of milliseconds by which a row's clock is ahead of UTC. */
  offsetOf(row: Row): number;
  warnings: Notice[];
}

/** Takes the time zone from the titles and units of the date and time columns, or else from a column of zones. */
export function timeZoneReader(table: Table, timeColumns: Column[]): TimeZoneReader {
  const header = timeColumns.map(({ title, units = "" }) => `${title} ${units}`).join(" ");
  const { offset, warning } = offsetInText(header);
  const isZoneInHeader = offset !== 0 || /UTC|GMT/i.test(header);
  const column = isZoneInHeader ? undefined : findColumnByName(table, ["timezone", "tz", "utcoffset"]);
  if (!column) return { columns: [], offsetOf: () => offset, warnings: warning ? [warning] : [] };

  const offsetByCell = new Map(Array.from(new Set(cellsOf(table, column)), (cell) => [cell, offsetInCell(cell)]));
  return {
    columns: [column],
    offsetOf: ({ cells }) => offsetByCell.get(cells[column.index])?.offset ?? 0,
    warnings: [...offsetByCell.values()].flatMap((zone) => zone.warning ?? []).slice(0, 1),
  };
}
