import { parse } from "csv-parse/sync";
import { groupBy } from "../../arrays.ts";
import { badInput, messageOf } from "../../errors.ts";

export interface Row {
  /** Counted from 1, as an editor shows it. */
  line: number;
  cells: string[];
  /** The line itself, kept where columns are set apart by spaces. */
  text?: string;
  /** The cells before they were tidied, where that changed any. */
  saved?: string[];
  /** Why its cells do not fit the columns. */
  fault?: string;
}

export interface Sheet {
  rows: Row[];
  /** A space stands for any run of spaces. */
  separator: string;
}

// On a tie the earlier wins, since decimal commas split a file as evenly as its real separator does.
const SEPARATORS = ["\t", ";", "|", ","];
const SAMPLE_CHARACTERS = 64_000;

function delimited(text: string, separator: string, isSample: boolean): Row[] {
  // Without quotes there is nothing to parse, and splitting is several times as fast.
  if (!text.includes('"'))
    return text.split("\n").map((line, index) => ({ line: index + 1, cells: line.split(separator) }));
  const rows: Row[] = [];
  // Spaces before an opening quote are padding, but a tab there would be a separator.
  const padding = separator !== "\t";
  parse(text, {
    delimiter: separator,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    ltrim: padding,
    skip_records_with_error: isSample,
    on_record: (cells: string[], { lines }) => void rows.push({ line: lines, cells }),
  });
  return rows;
}

/** The most common value; the greatest of those that tie. */
export function mostCommon(values: number[]): { value: number; count: number } {
  const tally = Array.from(
    groupBy(values, (value) => value),
    ([value, { length }]) => ({ value, count: length }),
  );
  return tally.sort((a, b) => b.count - a.count || b.value - a.value)[0] ?? { value: 0, count: 0 };
}

function separatorOf(text: string): string {
  const sample = text.slice(0, SAMPLE_CHARACTERS).replace(/^\s*#.*$/gm, "");
  const lines = sample.split("\n").filter((line) => line.trim()).length;
  const evenness = SEPARATORS.map((separator) => {
    if (!sample.includes(separator)) return 0;
    const widths = delimited(sample, separator, true).map(({ cells }) => cells.length);
    return mostCommon(widths.filter((width) => width > 1)).count / lines;
  });
  const best = Math.max(...evenness);
  return best >= 0.3 ? SEPARATORS[evenness.findIndex((share) => share >= 0.9 * best)] : " ";
}

// Fixed-width numbers that fill their columns run together, as in 1.8-999.9-999.9.
const RUN_TOGETHER = /^-?\d+(\.\d*)?(-\d*\.\d+)+$/;

const words = (line: string): string[] =>
  (line.match(/"[^"]*"|\S+/g) ?? []).flatMap((word) =>
    RUN_TOGETHER.test(word) ? word.split(/(?=-)/) : [word.replace(/^"(.*)"$/, "$1")],
  );

/** Cuts text into rows of cells, whatever separates them. */
export function splitRows(whole: string): Sheet {
  const unix = whole.replace(/\r+\n|\r/g, "\n");
  if (unix.includes("\0")) throw badInput("it is neither text nor a format that is read. Save it as CSV or NetCDF.");
  // Excel's own way to name the separator.
  const stated = /^"?sep=(.)"?.*/i.exec(unix);
  const text = stated ? unix.slice(stated[0].length) : unix;
  const separator = stated?.[1] ?? separatorOf(text);
  if (separator === " ") {
    return {
      separator,
      rows: text.split("\n").map((line, index) => ({ line: index + 1, cells: words(line), text: line })),
    };
  }
  try {
    return { separator, rows: delimited(text, separator, false) };
  } catch (error) {
    throw badInput(`it is not well-formed CSV (${messageOf(error)}). Check its quotation marks.`);
  }
}
