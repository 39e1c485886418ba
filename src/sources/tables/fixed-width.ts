import type { Row } from "./rows.ts";

/** Returns the character positions at which columns start. A column starts after a gap that is blank in every line. */
function columnStarts(lines: string[]): number[] {
  const hasText: boolean[] = [];
  for (const line of lines) for (let i = 0; i < line.length; i++) hasText[i] ||= line[i] !== " ";
  return hasText.flatMap((isText, i) => (isText && !hasText[i - 1] ? [i] : []));
}

/**
 * Splits space-separated rows again, by character position. Splitting at spaces misplaces cells if a cell is blank or
 * holds a space. Returns undefined if the lines do not line up in `columnCount` columns.
 */
export function splitFixedWidth(header: Row | undefined, rows: Row[], columnCount: number): Row[] | undefined {
  const lines = rows.map(({ text = "" }) => text);
  // A long title may bridge the gap between two columns, so the lines are also tried without the header.
  const starts = [columnStarts([header?.text ?? "", ...lines]), columnStarts(lines)].find(
    ({ length }) => length === columnCount,
  );
  if (!starts) return undefined;
  return rows.map((row, r) => ({
    ...row,
    cells: starts.map((start, i) => lines[r].slice(start, starts[i + 1]).trim()),
  }));
}
