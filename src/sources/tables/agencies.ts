// Some agencies publish tables in a fixed layout with known fill values. Those fill values are often too close to
// real values to be detected from the numbers alone, so the layouts are recognised here.

import type { Sheet } from "./rows.ts";
import type { Table } from "./table.ts";

const YEAR_AND_TWELVE_MONTHS = 13;

/**
 * Extracts the data rows from a climate index of NOAA's Physical Sciences Laboratory (PSL), with "NA" for its fill
 * value. Such a file has a line with the first and last year, a row for each year, a line with the fill value, and then
 * notes. Any other sheet is returned unchanged.
 */
export function unwrapPslSeries(sheet: Sheet): Sheet {
  if (sheet.separator !== " ") return sheet;
  const [yearRange, ...rest] = sheet.rows.filter(({ cells }) => cells.length > 0);
  const fillRow = rest.findIndex(({ cells }) => cells.length !== YEAR_AND_TWELVE_MONTHS);
  const isPslSeries =
    /^\s*\d{4}\s+\d{4}\s*$/.test(yearRange?.text ?? "") &&
    fillRow > 0 &&
    /^\s*-?[\d.]+\s*$/.test(rest[fillRow].text ?? "");
  if (!isPslSeries) return sheet;
  const fillValue = Number(rest[fillRow].cells[0]);
  const rows = rest
    .slice(0, fillRow)
    .map((row) => ({ ...row, cells: row.cells.map((cell) => (Number(cell) === fillValue ? "NA" : cell)) }));
  return { ...sheet, rows };
}

const NDBC_FILL_VALUES = [
  { titles: /^(WSPD|GST|WVHT|DPD|APD|VIS|TIDE)$/, value: 99 },
  { titles: /^(WDIR|WD|MWD|ATMP|WTMP|DEWP)$/, value: 999 },
  { titles: /^(PRES|BAR)$/, value: 9999 },
];

/**
 * Replaces the fill values with "NA", in place, if the table is a yearly file of the National Data Buoy Center (NDBC).
 * Those files mark a missing value by filling the width of its column with nines.
 */
export function maskNdbcFillValues({ columns, rows }: Table): void {
  if (!/^Y+ MM DD hh /.test(columns.map(({ title }) => title).join(" "))) return;
  for (const { title, index } of columns) {
    const fillValue = NDBC_FILL_VALUES.find(({ titles }) => titles.test(title))?.value;
    for (const row of rows) {
      if (Number(row.cells[index]) !== fillValue) continue;
      row.originalCells ??= [...row.cells];
      row.cells[index] = "NA";
    }
  }
}
