import { badInput, quote } from "../../errors.ts";
import { atCell, cellsOf, columnName, columnUnits, loosely, wordsOf } from "./columns.ts";
import { isMissingMark, isNumberLike, readNumber } from "./numbers.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";

const AXES = {
  longitude: { most: 360, letters: /^[ewo]$/i, ahead: /^(e|east|est|este|ost)$/, behind: /^(w|west|ouest|oeste)$/ },
  latitude: { most: 90, letters: /^[ns]$/i, ahead: /^(n|north|nord|norte)$/, behind: /^(s|south|sud|sur)$/ },
};
type Axis = keyof typeof AXES;

// degrees, minutes and seconds, with a compass letter before or after
const ANGLE =
  /^([nsewo])?\s*([+−-])?(\d+(?:[.,]\d+)?)(?:[°º:d\s]+(?:(\d+(?:[.,]\d+)?)['′’:\s]*(?:(\d+(?:[.,]\d+)?)["″”']*)?)?)?\s*([nsewo])?$/i;
const DECIMAL = /^-?\d+(\.\d+)?$/;
const NEGATIVE = /^[−–-]/;

/** O is Ost in German, and ouest or oeste elsewhere. */
const letterO = (column: Column): string => (loosely(column.title).includes("lange") ? "e" : "w");

function headerWords(column: Column): string[] {
  const header = `${column.title} ${column.units ?? ""}`
    .replace(/(?<=°\s?)O\b/, letterO(column))
    .replace(/['’]s\b/g, "")
    .replace(/\+|>\s?0/g, " positive ")
    .replace(/(?<=[([\s,])-(?=[a-z])|(?<=[a-z=])-(?=[)\]\s,])|<\s?0/gi, " negative ")
    .replace(/\b(lon|long|longitude|latitude|deg|degrees)(w|west|south)\b/i, "$1 $2");
  return wordsOf(header);
}

/** Whether a header such as "Longitude (°W)" turns the sign of the column's numbers. */
function isReversed(table: Table, column: Column, other: Column, axis: Axis): boolean {
  const { ahead, behind } = AXES[axis];
  // In lat_s beside lon_s, the letter is no hemisphere.
  const shared = headerWords(other).filter(({ length }) => length === 1);
  const words = headerWords(column).filter((word) => !shared.includes(word));
  if (!words.some((word) => behind.test(word))) return false;
  const directions = words.filter((word) => ahead.test(word) || behind.test(word));
  const sign = words.find((word) => /^(pos|neg)(itive|ative)?$/.test(word));
  if (sign) return sign.startsWith("pos") === behind.test(directions[0]);
  if (directions.some((word) => ahead.test(word))) return false;
  const numbers = cellsOf(table, column).filter((cell) => /[1-9]/.test(cell) && !/[nsewo]|^-?9{3}/i.test(cell));
  const [signed, unsigned] = [true, false].map((is) => numbers.find((cell) => NEGATIVE.test(cell) === is));
  if (!signed || !unsigned) return !signed;
  throw badInput(
    `its column ${quote(column.title)} names a hemisphere, yet holds both ${signed} and ${unsigned}. Call it ${axis}, with east and north positive.`,
  );
}

/** The columns after one of degrees that hold its minutes, its seconds and its hemisphere. */
function partsAfter(table: Table, degrees: Column, axis: Axis): Column[] {
  const holds = (column: Column | undefined, test: RegExp): boolean => {
    const cells = column ? cellsOf(table, column).filter((cell) => !isMissingMark(cell)) : [];
    return cells.length > 0 && cells.every((cell) => test.test(cell));
  };
  const parts = [degrees];
  const next = (): Column | undefined => table.columns[degrees.index + parts.length];
  for (const word of [/^(l[a-z]+)?min(utes?)?[nsew]?$/, /^(l[a-z]+)?sec(onds?)?[nsew]?$/]) {
    if (word.test(loosely(next()?.title ?? "")) && holds(parts.at(-1), /^[+−-]?\d+$/)) parts.push(next() as Column);
  }
  if (holds(next(), AXES[axis].letters)) parts.push(next() as Column);
  return parts.slice(1);
}

export interface AngleReader {
  /** The further columns that it reads. */
  parts: Column[];
  /** Degrees east or north; NaN for a cell that is marked missing. */
  read(row: Row): number;
}

/** `other` is the column of the other axis, and `marks` are the caller's for missing. */
export function angleReader(table: Table, column: Column, other: Column, axis: Axis, marks: string[]): AngleReader {
  if (/^rad|d+\W?mm/i.test(columnUnits(column) ?? ""))
    throw badInput(`its ${columnName(column)} is in ${columnUnits(column)}. Convert it to decimal degrees.`);
  const { most, letters, behind } = AXES[axis];
  const parts = partsAfter(table, column, axis);
  const turn = isReversed(table, column, other, axis) ? -1 : 1;
  const parse = (cell: string): number => {
    if (DECIMAL.test(cell) && Math.abs(Number(cell)) <= most) return Number(cell) * turn;
    const [, before, sign, degrees, minutes = "0", seconds = "0", after] = ANGLE.exec(cell) ?? [];
    if (!degrees && !isNumberLike(cell))
      throw badInput(`${quote(cell)} is not a ${axis}. Write it in decimal degrees, as in -63.5.`);
    const [d, m, s] = degrees
      ? [degrees, minutes, seconds].map((part) => Number(part.replace(",", ".")))
      : [readNumber(cell, "."), 0, 0];
    const compass = (before ?? after)?.toLowerCase().replace("o", letterO(column));
    if (compass && !letters.test(compass))
      throw badInput(`${quote(cell)} is not a ${axis}. Are longitude and latitude swapped?`);
    const signed = NEGATIVE.test(sign ?? "") ? -1 : 1;
    const value = (d + m / 60 + s / 3600) * (compass ? (behind.test(compass) ? -1 : signed) : signed * turn);
    if (Math.abs(value) <= most && m < 60 && s < 60) return value;
    if (/^-?99+([.,]9*0*)?$/.test(cell)) return Number.NaN;
    throw badInput(`${quote(cell)} is not a ${axis} in degrees. Are longitude and latitude swapped, or projected?`);
  };
  const read = (row: Row): number =>
    atCell(row, column, (cell) =>
      isMissingMark(cell) || marks.includes(cell)
        ? Number.NaN
        : parse(parts.reduce((text, { index }) => `${text} ${row.cells[index]}`, cell).trim()),
    );
  return { parts, read };
}
