import { range } from "../../arrays.ts";
import { badInput, type Notice, quote, shortList } from "../../errors.ts";
import { plainName } from "../text.ts";
import { blankNdbcFills, withoutPslFrame } from "./agencies.ts";
import { isDateLike, MONTH_NAMES, monthNamed } from "./date-words.ts";
import { byPosition } from "./fixed-width.ts";
import { type Head, headOfPoints, isEntry, isStruckOut } from "./kept-rows.ts";
import { isMissingMark } from "./numbers.ts";
import {
  filled,
  holdsData,
  isComment,
  isCountingHeader,
  isRule,
  isUnitsRow,
  isValue,
  namesTimeOrPlace,
} from "./row-kinds.ts";
import { mostCommon, type Row, type Sheet } from "./rows.ts";
import { type StackedTable, stackedTables } from "./stacked.ts";

export interface Column {
  index: number;
  /** As the header has it. */
  title: string;
  /** From a row of units, if there is one. */
  units?: string;
  /** The title before it was tidied. */
  savedTitle?: string;
}

/** The data of a sheet, without its titles, comments and footers. Every row has a cell for every column. */
export interface Table {
  columns: Column[];
  rows: Row[];
  /** Its row of units as it was saved, if it has one. */
  unitCells?: string[];
  separator: string;
  problems: Notice[];
}

// A header lies within this many rows of the top.
const HEAD_ROWS = 500;
const SUMMARY = /^(grand )?(totals?|sum|mean|average|sources?|notes?)\b/i;

/** The header is the row of names above the longest run of data. */
function findHeader(rows: Row[], width: number): Head {
  const isWide = (row: Row): boolean => filled(row).length >= Math.min(width, Math.max(2, 0.6 * width));
  const isNames = (row: Row | undefined): row is Row =>
    !!row && isWide(row) && (!holdsData(row) || isCountingHeader(row));
  const head = rows.slice(0, HEAD_ROWS);
  const isData = head.map((row) => holdsData(row) && !isCountingHeader(row));
  let best: (Head & { run: number }) | undefined;
  for (let first = 0; first < head.length; first++) {
    if (!isData[first] || isData[first - 1]) continue;
    const end = isData.indexOf(false, first);
    const run = head.slice(first, end < 0 ? undefined : end).filter(isWide).length;
    let above = first - 1;
    while (above > 0 && isComment(head[above]) && !isNames(head[above])) above--;
    const [last, before] = [head[above], head[above - 1]];
    const isUnits = (row: Row): boolean =>
      isUnitsRow(row) ||
      !isNames(row) ||
      (row.cells.length === before.cells.length &&
        namesTimeOrPlace(before) &&
        !namesTimeOrPlace(row) &&
        row.text === undefined);
    const hasUnits = last && isNames(before) && !isData[above - 1] && isUnits(last);
    const found = hasUnits ? { header: before, units: last } : isNames(last) ? { header: last } : {};
    // A later run wins only over a few lines of preamble; otherwise it is the same table after a faulty row.
    const isWorse = best?.header && found.header && namesTimeOrPlace(best.header) && !namesTimeOrPlace(found.header);
    if (!best || (found.header && !isWorse && run > best.run && (best.run < 3 || (!best.header && best.run < 20))))
      best = { ...found, first, run };
  }
  if (!best)
    throw badInput("it holds no rows of numbers. A table has a header, then a row for each time or region.", {
      reason: "NOT_A_TABLE",
    });
  const wideStart = best.header ? best.first : rows.findIndex((row, i) => i >= best.first && isWide(row));
  return { ...best, first: Math.max(best.first, wideStart) };
}

function titlesOf(header: Row, width: number): string[] {
  const uncommented = (cells: string[]): string[] =>
    cells.map((cell, i) => (i === 0 ? cell.replace(/^#+\s*/, "") : cell));
  if (header.text === undefined) return uncommented(header.cells);
  const words = uncommented(header.cells).filter(Boolean);
  const phrases = header.text
    .replace(/^\s*#+/, "")
    .trim()
    .split(/\s{2,}/);
  return words.length !== width && phrases.length === width ? phrases : words;
}

/** Agencies leave the header off where the shape says it all. */
function impliedTitles(rows: Row[], width: number): string[] {
  const holds = (index: number, least: number, greatest: number): boolean =>
    rows.every(
      ({ cells }) =>
        Number.isInteger(Number(cells[index])) && Number(cells[index]) >= least && Number(cells[index]) <= greatest,
    );
  if (width === 2 && rows.every(({ cells }) => isDateLike(cells[0]))) return ["date", "value"];
  if (holds(0, 1000, 2500)) {
    if (width === 13) return ["year", ...MONTH_NAMES];
    if (width === 3 && holds(1, 1, 12)) return ["year", "month", "value"];
    if (width === 2) return ["year", "value"];
  }
  throw badInput(
    `it has no header above line ${rows[0].line}. Add a row that names the columns, such as year,month,value.`,
    { reason: "NOT_A_TABLE" },
  );
}

/** `keptWidth` is that of the rows, where all are to be kept. */
function withoutFooter(rows: Row[], problems: Notice[], keptWidth: number | undefined): Row[] {
  const isFooter = (row: Row): boolean =>
    !(keptWidth && isEntry(row, keptWidth, SUMMARY)) &&
    ((filled(row).length === 1 && !(row.cells.length > 1 && isValue(row.cells[0]))) ||
      SUMMARY.test(filled(row)[0]) ||
      !(holdsData(row) || filled(row).some(isMissingMark)));
  const end = rows.findLastIndex((row) => !isFooter(row)) + 1;
  const doubtful = rows.slice(end).find((row) => keptWidth || (holdsData(row) && filled(row).length > 1));
  if (doubtful)
    problems.push({ code: "FOOTER_SKIPPED", message: `line ${doubtful.line} is taken for a footer, not for data` });
  return rows.slice(0, end);
}

const isTidy = (cell: string): boolean => /^[\w.,:+-]*$/.test(cell) || tidy(cell) === cell;

/** Excel writes ="007" to keep text as text. */
const tidy = (cell: string): string => plainName(cell).replace(/^="(.*)"$/, "$1");

/** The rows of the table that the caller means, where several lie one below another. */
function chosenTable(tables: StackedTable[], choice: string | undefined): Row[] {
  const chosen = tables[Number(choice) - 1];
  if (chosen) return chosen.rows;
  const list = tables.map(({ caption, line }, i) => `${i + 1} at line ${line}${caption && ` (${quote(caption)})`}`);
  throw badInput(
    `it holds ${tables.length} tables: ${shortList(list, 6)}. Keep one table to a file, or for a text file choose one by its number with sheet (--sheet 1).`,
  );
}

export interface Finding {
  /** The number of a table, in a sheet that holds several. */
  choice?: string;
  /** Keeps a row that does not fit, with its fault, where it would be an error or a footer. */
  keepsRows?: boolean;
  /** The first cell of a form. A sheet that starts with it has data in every further row, however empty. */
  formCorner?: string;
}

export function findTable(sheet: Sheet, { choice, keepsRows = false, formCorner }: Finding = {}): Table {
  const { rows: all, separator } = withoutPslFrame(sheet);
  for (const row of all) {
    if (row.cells.every(isTidy)) continue;
    row.saved ??= row.cells;
    row.cells = row.cells.map(tidy);
  }
  const lines = all.filter((row) => !isRule(row));
  const usualWidth = mostCommon(
    lines
      .slice(0, HEAD_ROWS)
      .filter(holdsData)
      .map((row) => filled(row).length),
  ).value;
  const isForm = lines.length > 1 && !!formCorner && lines[0].cells[0] === formCorner;
  const found: Head = isForm ? { header: lines[0], first: 1 } : findHeader(lines, usualWidth);
  const { header, units, first } = keepsRows && !isForm ? headOfPoints(lines, found) : found;
  const keptWidth = keepsRows ? lines[found.first].cells.length : undefined;
  const stacked = header && !isForm ? stackedTables(lines, header) : [];
  if (stacked.length > 1) return findTable({ separator, rows: chosenTable(stacked, choice) }, { keepsRows });
  const problems: Notice[] = [];
  // Files joined end to end repeat their header.
  const isRepeat = ({ cells }: Row, of: Row | undefined): boolean =>
    cells[0] === of?.cells[0] && cells.join() === of.cells.join();
  const isKept = (row: Row): boolean => {
    if (isRepeat(row, header) || isRepeat(row, units)) return false;
    if (!isComment(row)) return true;
    if (keptWidth && isStruckOut(row, keptWidth))
      row.fault = `line ${row.line} starts with #, like a comment. If it is a row, remove that.`;
    return !!row.fault;
  };
  let rows = lines.slice(first).filter(isKept);
  rows = isForm ? rows.filter((row) => filled(row).length > 0) : withoutFooter(rows, problems, keptWidth);
  if (rows.length === 0) throw badInput("it holds no rows of data below its header.", { reason: "NOT_A_TABLE" });

  const width = mostCommon(rows.map(({ cells }) => cells.length)).value;
  let titles = header ? titlesOf(header, width) : impliedTitles(rows, width);
  // R's write.table numbers the rows in a column without a title.
  if (width === titles.length + 1 && rows.every(({ cells }, i) => cells[0] === String(i + 1))) titles = ["", ...titles];
  // A table of months often leaves the corner above its years blank.
  if (titles.filter(Boolean).slice(0, 12).map(monthNamed).join() === range(13).slice(1).join()) {
    if (width === titles.length + 1) titles = ["year", ...titles];
    else if (titles[0] === "" && titles[1]) titles = ["year", ...titles.slice(1)];
  }
  if (separator === " " && rows.some(({ cells }) => cells.length !== titles.length))
    rows = byPosition(header, rows, titles.length) ?? rows;
  for (const row of rows) {
    const { line, cells } = row;
    const isUnaligned = separator === " " && cells.length !== titles.length;
    if (isUnaligned || cells.slice(titles.length).some(Boolean)) {
      row.fault = `line ${line} has ${cells.length} cells under a header of ${titles.length}. Keep one table to a file, and quote cells that hold the separator.`;
      if (!keepsRows) throw badInput(row.fault, { line });
    }
    while (cells.length < titles.length) cells.push("");
  }
  const unitCells = units ? titlesOf(units, width) : [];
  const savedCells = (row: Row | undefined): string[] | undefined =>
    row?.cells.length === titles.length ? (row.saved ?? row.cells) : undefined;
  const columns = range(titles.length).map((index) => ({
    index,
    title: titles[index],
    savedTitle: savedCells(header)?.[index],
    units: unitCells[index]?.replace(/^[([](.*)[)\]]$/, "$1") || undefined,
  }));
  const table = { columns, rows, separator, problems, unitCells: units && (savedCells(units) ?? unitCells) };
  blankNdbcFills(table);
  return table;
}
