import { groupBy } from "../arrays.ts";
import { DAY } from "../cf/calendar.ts";
import type { FileSteps } from "../cf/time-axis.ts";
import type { Span } from "../cf/time-text.ts";
import { unitsKey } from "../cf/units.ts";
import { badInput } from "../errors.ts";
import { enforceLimit } from "../limits.ts";
import type { TableContents, TableRecord } from "../sources/tables/records.ts";
import type { TableValues } from "./dataset-index.ts";

function stepsOf(name: string, records: TableRecord[]): FileSteps | undefined {
  const spans = records.flatMap(({ span }) => span ?? []);
  if (spans.length === 0) return undefined;
  const kindOf = ({ start, end }: Span): string =>
    end - start > 31 * DAY ? "years" : end - start > DAY ? "months" : "dates";
  const kinds = new Set(records.map(({ span }) => (span ? kindOf(span) : "no time")));
  if (kinds.size > 1)
    throw badInput(
      `The rows of ${name} mix ${[...kinds].join(" and ")}. Keep each resolution in a dataset of its own.`,
    );
  const distinct = [...new Map(spans.map((span) => [span.start, span])).values()].sort((a, b) => a.start - b.start);
  // A date may stand for its day or for its month: the spacing tells, as it does in an array.
  const bounds = kinds.has("dates") ? undefined : distinct.flatMap(({ start, end }) => [start, end]);
  return { calendar: "standard", stamps: distinct.map(({ start }) => start), bounds, climatology: false };
}

/** The variables of some tables, given in the order of their names. Where two hold one row, the later wins. */
export function joinTables(tables: TableContents[]): TableValues[] {
  const byName = groupBy(
    tables.flatMap(({ variables }) => variables),
    ({ name }) => name,
  );
  return Array.from(byName, ([name, parts]) => {
    const stated = [...new Map(parts.flatMap(({ units }) => (units ? [[unitsKey(units), units]] : []))).values()];
    if (stated.length > 1)
      throw badInput(`The tables give ${name} in ${stated.join(" and in ")}. Convert them to one unit.`);
    const records = parts.flatMap((part) => part.records);
    const steps = stepsOf(name, records);
    const members = [...new Set(records.flatMap(({ region }) => region ?? []))];
    const [rows, columns] = [members, steps?.stamps ?? []].map(
      (keys) => new Map<unknown, number>(keys.map((key, i) => [key, i])),
    );
    const [width, size] = [columns.size || 1, (rows.size || 1) * (columns.size || 1)];
    enforceLimit(
      "tableCells",
      size,
      `The number of regions × times of ${name}, ${size},`,
      "Split the table into several datasets.",
    );
    const [values, missingFractions] = [Number.NaN, 1].map((blank) => new Array<number>(size).fill(blank));
    for (const { region, span, value, missingFraction } of records) {
      const at = (rows.get(region) ?? 0) * width + (columns.get(span?.start) ?? 0);
      values[at] = value;
      missingFractions[at] = missingFraction;
    }
    return {
      name,
      units: stated[0],
      members: members.length > 0 ? members : undefined,
      steps,
      values,
      missingFractions,
    };
  });
}
