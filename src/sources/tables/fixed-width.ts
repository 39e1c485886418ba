import type { Row } from "./rows.ts";

/** Where each column starts: after every run of positions that are blank in all the lines. */
function columnStarts(lines: string[]): number[] {
  const used: boolean[] = [];
  for (const line of lines) for (let i = 0; i < line.length; i++) used[i] ||= line[i] !== " ";
  return used.flatMap((isUsed, i) => (isUsed && !used[i - 1] ? [i] : []));
}

/**
 * Cuts space-separated rows by position, for when counting words would misplace a cell: one that is blank,
 * or a name with a space. Undefined where the lines do not line up in `width` columns.
 */
export function byPosition(header: Row | undefined, rows: Row[], width: number): Row[] | undefined {
  const lines = rows.map(({ text = "" }) => text);
  const starts = [columnStarts([header?.text ?? "", ...lines]), columnStarts(lines)].find(
    ({ length }) => length === width,
  );
  return (
    starts &&
    rows.map((row, r) => ({ ...row, cells: starts.map((start, i) => lines[r].slice(start, starts[i + 1]).trim()) }))
  );
}
