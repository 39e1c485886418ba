import { badInput, type Notice, quote } from "../../errors.ts";
import { angleUnit } from "../../units/units.ts";
import { cellsOf, columnName, columnUnits, looseName, readCell, wordsOf } from "./columns.ts";
import { isMissingMark, isNumberLike, readNumber } from "./numbers.ts";
import {
  type AngleColumn,
  detectPacking,
  FILL_VALUE,
  type Packing,
  packingOfRow,
  refuseDegreesAmongPacked,
  unpackAngle,
} from "./packed-angles.ts";
import type { Row } from "./rows.ts";
import type { Column, Table } from "./table.ts";

// The words for the hemispheres are in English, French, Spanish and German.
const AXES = {
  longitude: {
    maxDegrees: 360,
    compassLetter: /^[ewo]$/i,
    positiveHemisphere: /^(e|east|est|este|ost)$/,
    negativeHemisphere: /^(w|west|ouest|oeste)$/,
  },
  latitude: {
    maxDegrees: 90,
    compassLetter: /^[ns]$/i,
    positiveHemisphere: /^(n|north|nord|norte)$/,
    negativeHemisphere: /^(s|south|sud|sur)$/,
  },
};
type Axis = keyof typeof AXES;

// This matches an angle such as 63°30'15"W. The groups are a leading compass letter, the sign, the degrees, the
// minutes, the seconds and a trailing compass letter. Only the degrees are required.
const DEGREES_MINUTES_SECONDS =
  /^([nsewo])?\s*([+−-])?(\d+(?:[.,]\d+)?)(?:[°º:d\s]+(?:(\d+(?:[.,]\d+)?)['′’:\s]*(?:(\d+(?:[.,]\d+)?)["″”']*)?)?)?\s*([nsewo])?$/i;
const DECIMAL_DEGREES = /^-?\d+(\.\d+)?$/;
const MINUS_SIGN = /^[−–-]/;
const MINUTES_TITLE = /^(l[a-z]+)?min(utes?)?[nsew]?$/;
const SECONDS_TITLE = /^(l[a-z]+)?sec(onds?)?[nsew]?$/;

/** The compass letter O means east (Ost) under the German title Länge, and west (ouest, oeste) under any other. */
const meaningOfLetterO = (column: Column): "e" | "w" => (looseName(column.title).includes("lange") ? "e" : "w");

/** Splits a column's title and units into words, with signs such as "+" and "<0" spelt out as positive or negative. */
function headerWords(column: Column): string[] {
  const header = `${column.title} ${column.units ?? ""}`
    .replace(/(?<=°\s?)O\b/, meaningOfLetterO(column))
    // The s of "ship's latitude" does not mean south.
    .replace(/['’]s\b/g, "")
    .replace(/\+|>\s?0/g, " positive ")
    .replace(/(?<=[([\s,])-(?=[a-z])|(?<=[a-z=])-(?=[)\]\s,])|<\s?0/gi, " negative ")
    .replace(/\b(lon|long|longitude|latitude|deg|degrees)(w|west|south)\b/i, "$1 $2");
  return wordsOf(header);
}

/** Tells whether a column's positive numbers mean west or south, as under the title "Longitude (°W)". */
function isSignReversed(table: Table, column: Column, otherAxisColumn: Column, axis: Axis): boolean {
  const { positiveHemisphere, negativeHemisphere } = AXES[axis];
  // A letter that both titles have, such as the s of lat_s and lon_s, is not a hemisphere.
  const otherLetters = headerWords(otherAxisColumn).filter(({ length }) => length === 1);
  const words = headerWords(column).filter((word) => !otherLetters.includes(word));
  if (!words.some((word) => negativeHemisphere.test(word))) return false;

  const hemispheres = words.filter((word) => positiveHemisphere.test(word) || negativeHemisphere.test(word));
  const signWord = words.find((word) => /^(pos|neg)(itive|ative)?$/.test(word));
  // "West positive" and "east negative" reverse the sign, whereas "west negative" and "east positive" do not.
  if (signWord) return signWord.startsWith("pos") === negativeHemisphere.test(hemispheres[0]);
  if (hemispheres.some((word) => positiveHemisphere.test(word))) return false;

  // The title names only west or south. Many such columns hold negative numbers all the same, so the cells decide.
  // Zeros, fill values and cells with their own compass letter are no evidence either way.
  const numbers = cellsOf(table, column).filter((cell) => /[1-9]/.test(cell) && !/[nsewo]|^-?9{3}/i.test(cell));
  const negative = numbers.find((cell) => MINUS_SIGN.test(cell));
  const positive = numbers.find((cell) => !MINUS_SIGN.test(cell));
  if (negative && positive)
    throw badInput(
      `its column ${quote(column.title)} names a hemisphere, yet holds both ${negative} and ${positive}. Call it ${axis}, with east and north positive.`,
    );
  return !negative;
}

/** Finds the columns of minutes, seconds and compass letters that directly follow a column of degrees. */
function findAngleParts(table: Table, degrees: Column, axis: Axis): Column[] {
  const allCellsMatch = (column: Column, pattern: RegExp): boolean => {
    const cells = cellsOf(table, column).filter((cell) => !isMissingMark(cell));
    return cells.length > 0 && cells.every((cell) => pattern.test(cell));
  };
  const parts: Column[] = [];
  const nextColumn = (): Column | undefined => table.columns[degrees.index + 1 + parts.length];
  for (const title of [MINUTES_TITLE, SECONDS_TITLE]) {
    const next = nextColumn();
    // Minutes can only follow whole degrees, and seconds can only follow whole minutes.
    if (next && title.test(looseName(next.title)) && allCellsMatch(parts.at(-1) ?? degrees, /^[+−-]?\d+$/))
      parts.push(next);
  }
  const letters = nextColumn();
  if (letters && allCellsMatch(letters, AXES[axis].compassLetter)) parts.push(letters);
  return parts;
}

/**
 * Converts the text of an angle to degrees east or north. `columnSign` is -1 if positive numbers mean west or south.
 */
function parseAngle(
  text: string,
  column: Column,
  axis: Axis,
  columnSign: number,
  packing: Packing | undefined,
): number {
  const { maxDegrees, compassLetter, negativeHemisphere } = AXES[axis];
  if (!packing && DECIMAL_DEGREES.test(text) && Math.abs(Number(text)) <= maxDegrees) return Number(text) * columnSign;

  const [, letterBefore, signText = "", degreesText, minutesText = "0", secondsText = "0", letterAfter] =
    DEGREES_MINUTES_SECONDS.exec(packing ? unpackAngle(text, packing) : text) ?? [];
  if (!degreesText && !isNumberLike(text))
    throw badInput(`${quote(text)} is not a ${axis}. Write it in decimal degrees, as in -63.5.`);
  const degrees = degreesText ? Number(degreesText.replace(",", ".")) : readNumber(text, ".");
  const minutes = Number(minutesText.replace(",", "."));
  const seconds = Number(secondsText.replace(",", "."));

  const letter = (letterBefore ?? letterAfter)?.toLowerCase().replace("o", meaningOfLetterO(column));
  if (letter && !compassLetter.test(letter))
    throw badInput(`${quote(text)} is not a ${axis}. Are longitude and latitude swapped?`);
  // A compass letter in the cell overrides the header. West or south is negative with or without a minus sign.
  let sign = MINUS_SIGN.test(signText) ? -1 : 1;
  if (!letter) sign *= columnSign;
  else if (negativeHemisphere.test(letter)) sign = -1;

  const angle = (degrees + minutes / 60 + seconds / 3600) * sign;
  if (Math.abs(angle) <= maxDegrees && minutes < 60 && seconds < 60) return angle;
  if (FILL_VALUE.test(text)) return Number.NaN;
  throw badInput(
    `${quote(text)} is not a ${axis} in degrees. Are longitude and latitude swapped, or projected? Give the system of projected ones as pointsCrs (--points-crs), and head packed degrees and minutes "${axis} (DDMM)".`,
  );
}

/** Reads each row's position. The functions return degrees east or north, or NaN for a cell that is marked as missing. */
export interface PositionReader {
  /** Separate columns of minutes, seconds or hemispheres that complete the longitude and latitude. */
  parts: Column[];
  lonOf(row: Row): number;
  latOf(row: Row): number;
  warnings: Notice[];
}

interface AxisColumn extends AngleColumn {
  axis: Axis;
  parts: Column[];
}

function axisColumn(table: Table, column: Column, axis: Axis, missingValues: string[]): AxisColumn {
  // Radians, and minutes that are written after a point, would pass for decimal degrees.
  if (angleUnit(columnUnits(column)) === "radian" || /d[.,]mm/i.test(columnUnits(column) ?? ""))
    throw badInput(`its ${columnName(column)} is in ${columnUnits(column)}. Convert it to decimal degrees.`);
  const parts = findAngleParts(table, column, axis);
  const textOf = ({ cells }: Row): string => {
    const cell = cells[column.index];
    if (isMissingMark(cell) || missingValues.includes(cell)) return "";
    return parts.reduce((joined, { index }) => `${joined} ${cells[index]}`, cell).trim();
  };
  return { column, axis, parts, textOf };
}

/** Makes the reader for columns of longitude and latitude. `missingValues` are the user's marks for a missing cell. */
export function angleReader(
  table: Table,
  lonColumn: Column,
  latColumn: Column,
  missingValues: string[],
): PositionReader {
  const lon = axisColumn(table, lonColumn, "longitude", missingValues);
  const lat = axisColumn(table, latColumn, "latitude", missingValues);
  const { packing, warnings } = detectPacking(table, lon, lat);
  const readerOf = ({ column, axis, parts, textOf }: AxisColumn, other: AxisColumn): ((row: Row) => number) => {
    const columnSign = isSignReversed(table, column, other.column, axis) ? -1 : 1;
    const readAnyForm = (row: Row): number =>
      readCell(row, column, () => {
        const text = textOf(row);
        if (!text) return Number.NaN;
        if (packing) {
          if (FILL_VALUE.test(text)) return Number.NaN;
          refuseDegreesAmongPacked(text, other.textOf(row));
        }
        return parseAngle(text, column, axis, columnSign, packing ?? packingOfRow(text, other, row));
      });
    if (packing || parts.length > 0) return readAnyForm;
    // Nearly every cell is in plain decimal degrees, which need none of the other checks.
    return (row) => {
      const cell = row.cells[column.index];
      const degrees = DECIMAL_DEGREES.test(cell) && !missingValues.includes(cell) ? Number(cell) : Number.NaN;
      return Math.abs(degrees) <= AXES[axis].maxDegrees ? degrees * columnSign : readAnyForm(row);
    };
  };
  return { parts: [...lon.parts, ...lat.parts], lonOf: readerOf(lon, lat), latOf: readerOf(lat, lon), warnings };
}
