import type { Notice } from "../../errors.ts";
import type { SourceAccess } from "../../sources/access.ts";
import { isAllNines } from "../../sources/tables/numbers.ts";
import type { Peek } from "../reading/cell-reader.ts";
import type { ReadContext } from "../reading/context.ts";
import { type VariableInfo, type VariableWithCells, variableId } from "./variable.ts";

const SAMPLE = 256;
const LARGE_SHARE = 0.02;

/** 1e20, -9999, -1000, and the ends of the 16-bit integers with the decimal point anywhere. */
const looksLikeFill = (value: number): boolean =>
  Math.abs(value) >= 1e18 ||
  value === -1000 ||
  (Math.abs(value) >= 99 && isAllNines(value)) ||
  /^(3276[678]|6553[45])0*$/.test(Math.abs(value).toPrecision(7).replace(".", ""));

/** An extreme value that takes a large share of the cells, and so may be a fill that the file does not declare. */
function suspectedFill(values: Peek): number | undefined {
  const sample: number[] = [];
  // An odd stride does not fall into step with rows of the usual lengths.
  for (let i = 0, stride = Math.ceil(values.length / SAMPLE) | 1; i < values.length; i += stride) {
    const value = values.at(i) as number;
    if (!Number.isNaN(value)) sample.push(value);
  }
  return [Math.min(...sample), Math.max(...sample)].find((extreme) => {
    const rest = sample.filter((value) => value !== extreme);
    const repeats = sample.length - rest.length;
    if (extreme === 0 || repeats === 0 || repeats < LARGE_SHARE * sample.length) return false;
    const [least, greatest] = [Math.min(...rest), Math.max(...rest)];
    const gap = Math.max(least - extreme, extreme - greatest);
    if (looksLikeFill(extreme))
      return rest.length === 0 ? Math.abs(extreme) < 1e18 || repeats > 1 : gap > greatest - least;
    return repeats > 2 && new Set(rest).size >= 10 && gap > 10 * (greatest - least);
  });
}

/** Warns of a suspected fill in the planes that it is shown. */
export function fillWatcher(info: VariableInfo, { warn }: ReadContext): (values: () => Peek) => void {
  let planes = 0;
  return (values) => {
    // Every plane at first, then ever fewer: a fill that is there at all is there in most.
    planes++;
    const fill = planes <= 16 || planes % Math.ceil(planes / 8) === 0 ? suspectedFill(values()) : undefined;
    if (fill === undefined) return;
    const shown = Number(fill.toPrecision(7));
    warn({
      code: "SUSPECTED_FILL",
      message: `Many cells of ${variableId(info)} hold ${shown}, which counts as a value. If it means "missing", give it in missingValues (--missing-values=${shown}).`,
    });
  };
}

const SAMPLED_SIDE = 400;

/** Reads the middle of a variable's first step, for what would be doubtful in a question. */
export async function sampleWarnings(
  { cells, info, open }: VariableWithCells,
  access: SourceAccess,
): Promise<Notice[]> {
  const warnings: Notice[] = [];
  const reading = { access, skipFailed: true, warn: (notice: Notice): void => void warnings.push(notice) };
  const rows = Math.min(cells.rows, SAMPLED_SIDE);
  const columns = Math.min(cells.columns, Math.floor(SAMPLED_SIDE ** 2 / rows));
  const reader = open(reading);
  const [plane] = await reader
    .read([0], { row: (cells.rows - rows) >> 1, column: (cells.columns - columns) >> 1, rows, columns })
    .finally(() => reader.close());
  if (plane) fillWatcher(info, reading)(() => plane(new Float64Array(rows * columns)));
  return warnings;
}
