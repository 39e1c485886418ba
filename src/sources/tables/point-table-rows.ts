// A table of points is returned to the user with every row in place. The rules here keep a row that would be dropped
// from any other table because it looks like a header, a comment or a footer.

import type { TableHead } from "./header.ts";
import { isMissingMark } from "./numbers.ts";
import { holdsData, isUnitsRow, isValue, namesTimeOrPlace, nonEmptyCells, SUMMARY_LABEL } from "./row-kinds.ts";
import type { Row } from "./rows.ts";

const POSITION_UNITS = /^-?$|deg|°|dd|dec|rad|wgs|east|west|north|south|^[([]|^[nsew]$/i;

/** Returns the indexes of the longitude and latitude titles in a row, or undefined if the row is not such a header. */
function positionTitleIndexes(row: Row): number[] | undefined {
  const lon = row.cells.findIndex((cell) => /lon|lng/i.test(cell));
  const lat = row.cells.findIndex((cell) => /lat/i.test(cell));
  return lon >= 0 && lat >= 0 && lon !== lat && !holdsData(row) ? [lon, lat] : undefined;
}

/**
 * Corrects the result of `findHead` for a table of points. If the first rows of data are unreadable, `findHead` takes
 * them for the header or the units. The real header is the row that names the longitude and latitude.
 */
export function correctHeadOfPoints(rows: Row[], guess: TableHead): TableHead {
  const columnCount = rows[guess.dataStart].cells.length;
  const headerIndex = rows
    .slice(0, guess.dataStart)
    .findLastIndex((row) => row.cells.length === columnCount && positionTitleIndexes(row));
  if (headerIndex < 0) return guess;
  const header = rows[headerIndex];
  if (guess.header && guess.header !== header && namesTimeOrPlace(guess.header)) return guess;

  const below = rows[headerIndex + 1];
  const couldBeUnits =
    below === guess.units || (guess.header !== header && headerIndex + 1 < guess.dataStart && !holdsData(below));
  // A label followed only by missing values is a point without data.
  const isEmptyPoint = !isMissingMark(below.cells[0]) && below.cells.slice(1).every(isMissingMark);
  const readsAsUnits =
    isUnitsRow(below) || positionTitleIndexes(header)?.every((index) => POSITION_UNITS.test(below.cells[index] ?? ""));
  if (couldBeUnits && !isEmptyPoint && readsAsUnits) return { header, units: below, dataStart: headerIndex + 2 };
  return { header, dataStart: headerIndex + 1 };
}

/**
 * Tells whether a row that starts with # has the cells of a row of data. Such a row could be tow #12 or could have been
 * commented out, so it keeps its place but is not read.
 */
export const isCommentedOutData = ({ cells }: Row, columnCount: number): boolean =>
  cells.length === columnCount && cells.filter(isValue).length >= 2;

/** Tells whether a row at the end of a table is a point, such as "lost net", rather than a total or a note. */
export function isPointRatherThanFooter(row: Row, columnCount: number): boolean {
  if (row.cells.length !== columnCount || columnCount < 2) return false;
  const [label, ...rest] = nonEmptyCells(row);
  if (!SUMMARY_LABEL.test(label)) return rest.length > 0 || (label.length < 25 && !label.includes(":"));
  // A place such as "Mean Bank" starts like a summary, but has a further word and a nearly full row of values.
  const hasFurtherWord = /\p{L}/u.test(label.replace(SUMMARY_LABEL, ""));
  return hasFurtherWord && rest.filter(isValue).length >= 2 && rest.length >= columnCount - 2;
}
