import type { Sheet } from "./rows.ts";
import type { Table } from "./table.ts";

// Layouts whose publishers fix the marks for missing, which are often too near the values to be told from them.

/** NOAA PSL's series: the first and last year, a row for each year, the mark for missing, then notes. */
export function withoutPslFrame(sheet: Sheet): Sheet {
  if (sheet.separator !== " ") return sheet;
  const [years, ...rest] = sheet.rows.filter(({ cells }) => cells.length > 0);
  const end = rest.findIndex(({ cells }) => cells.length !== 13);
  const isFramed =
    /^\s*\d{4}\s+\d{4}\s*$/.test(years?.text ?? "") && end > 0 && /^\s*-?[\d.]+\s*$/.test(rest[end].text ?? "");
  if (!isFramed) return sheet;
  const fill = Number(rest[end].cells[0]);
  const rows = rest
    .slice(0, end)
    .map((row) => ({ ...row, cells: row.cells.map((cell) => (Number(cell) === fill ? "NA" : cell)) }));
  return { ...sheet, rows };
}

const NDBC_FILLS: [RegExp, number][] = [
  [/^(WSPD|GST|WVHT|DPD|APD|VIS|TIDE)$/, 99],
  [/^(WDIR|WD|MWD|ATMP|WTMP|DEWP)$/, 999],
  [/^(PRES|BAR)$/, 9999],
];

/** NDBC's yearly files fill each column with nines to its width. */
export function blankNdbcFills({ columns, rows }: Table): void {
  if (!/^Y+ MM DD hh /.test(columns.map(({ title }) => title).join(" "))) return;
  for (const { title, index } of columns) {
    const [, fill] = NDBC_FILLS.find(([names]) => names.test(title)) ?? [];
    for (const row of rows) {
      if (Number(row.cells[index]) !== fill) continue;
      row.saved ??= [...row.cells];
      row.cells[index] = "NA";
    }
  }
}
