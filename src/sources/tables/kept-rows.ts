import { isMissingMark } from "./numbers.ts";
import { filled, holdsData, isUnitsRow, isValue, namesTimeOrPlace } from "./row-kinds.ts";
import type { Row } from "./rows.ts";

// In a table of points every row must come back, so one that only looks like a header, comment or footer stays.

export interface Head {
  header?: Row;
  units?: Row;
  /** Where the data start. */
  first: number;
}

const POSITION_TITLES = [/lon|lng/i, /lat/i];
const POSITION_UNITS = /^-?$|deg|°|dd|dec|rad|wgs|east|west|north|south|^[([]|^[nsew]$/i;

function positionsIn(row: Row): number[] | undefined {
  const [lon, lat] = POSITION_TITLES.map((title) => row.cells.findIndex((cell) => title.test(cell)));
  return lon >= 0 && lat >= 0 && lon !== lat && !holdsData(row) ? [lon, lat] : undefined;
}

/** Junk in the first rows is taken for the header or its units, unless the row that names the position is sought. */
export function headOfPoints(rows: Row[], found: Head): Head {
  const width = rows[found.first].cells.length;
  const at = rows.slice(0, found.first).findLastIndex((row) => row.cells.length === width && positionsIn(row));
  const [header, below] = [rows[at], rows[at + 1]];
  if (!header || (found.header && found.header !== header && namesTimeOrPlace(found.header))) return found;
  const isUnits =
    (below === found.units || (found.header !== header && at + 1 < found.first && !holdsData(below))) &&
    (isMissingMark(below.cells[0]) || !below.cells.slice(1).every(isMissingMark)) &&
    (isUnitsRow(below) || positionsIn(header)?.every((index) => POSITION_UNITS.test(below.cells[index] ?? "")));
  return isUnits ? { header, units: below, first: at + 2 } : { header, first: at + 1 };
}

/** Whether a row that starts with # has a row's cells. It may be tow #12, or struck out, so it stays but is not read. */
export const isStruckOut = ({ cells }: Row, width: number): boolean =>
  cells.length === width && cells.filter(isValue).length >= 2;

/** Whether a row at the end is an entry such as "lost net" or a tow on Mean Bank, rather than a total or a note. */
export function isEntry(row: Row, width: number, summary: RegExp): boolean {
  if (row.cells.length !== width || width < 2) return false;
  const [label, ...rest] = filled(row);
  if (!summary.test(label)) return rest.length > 0 || (label.length < 25 && !label.includes(":"));
  return /\p{L}/u.test(label.replace(summary, "")) && rest.filter(isValue).length >= 2 && rest.length >= width - 2;
}
