import { groupBy } from "../../arrays.ts";
import type { FileSteps } from "../../cf/time-axis.ts";
import { badInput } from "../../errors.ts";
import { enforceLimit } from "../../limits.ts";
import type { RowKey, TableContents, TableRecord } from "../../sources/tables/records.ts";
import { DAY } from "../../units/calendar.ts";
import type { Span } from "../../units/time-text.ts";
import { unitsKey } from "../../units/units.ts";
import type { DatasetIndex, Observations, TableValues } from "./dataset-index.ts";

function stepsOf(name: string, records: RowKey[]): FileSteps | undefined {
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

function observationsOf(records: TableRecord[]): Observations {
  const part = (index: number): number[] => records.map(({ key }) => key.position?.[index] as number);
  const depths = part(2);
  return {
    lons: part(0),
    lats: part(1),
    depths: depths.every(Number.isNaN) ? undefined : depths,
    times: records[0].key.span && records.map(({ key }) => key.span?.start as number),
    values: records.map(({ value }) => value),
  };
}

function valuesOf(name: string, records: TableRecord[]): Omit<TableValues, "name"> {
  const steps = stepsOf(
    name,
    records.map(({ key }) => key),
  );
  const members = [...new Set(records.flatMap(({ key }) => key.region ?? []))];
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
  for (const { key, value, missingFraction } of records) {
    const at = (rows.get(key.region) ?? 0) * width + (columns.get(key.span?.start) ?? 0);
    values[at] = value;
    missingFractions[at] = missingFraction;
  }
  return { members: members.length > 0 ? members : undefined, steps, values, missingFractions };
}

type Part = TableContents["variables"][number] & Pick<TableContents, "problems">;

const textOf = ({ region, position, span }: RowKey): string => `${span?.start} ${position} ${region}`;

/** Where two tables hold one row, the later wins, so that overlapping downloads count once. */
function joinedRecords(parts: Part[]): TableRecord[] {
  if (parts.length === 1) return parts[0].records;
  const later = new Map<string, number[]>();
  const kept = parts.toReversed().map(({ name, records, problems }) => {
    const isOverruled = ({ key, value }: TableRecord): boolean =>
      !Number.isNaN(value) && later.get(textOf(key))?.includes(value) === false;
    const count = records.filter(isOverruled).length;
    const message = `${count} of its values of ${name} give way to other values for the same time and place in a file whose name sorts later. If the files are of different places, add them as datasets of their own`;
    if (count > 0) problems.push({ code: "ROWS_REPLACED", message, variable: name });
    const own = records.filter(({ key }) => !later.has(textOf(key)));
    for (const [text, rows] of groupBy(own, ({ key }) => textOf(key)))
      later.set(
        text,
        rows.map(({ value }) => value),
      );
    return own;
  });
  return kept.reverse().flat();
}

/** The variables of some tables, given in the order of their names. A table's problems gain what the joining shows. */
export function joinTables(contents: TableContents[]): Pick<DatasetIndex, "tables" | "stations"> {
  const joined: Pick<DatasetIndex, "tables" | "stations"> = { tables: [], stations: [] };
  for (const [name, parts] of groupBy(
    contents.flatMap(({ variables, problems }) => variables.map((variable) => ({ ...variable, problems }))),
    ({ name }) => name,
  )) {
    const stated = [...new Map(parts.flatMap(({ units }) => (units ? [[unitsKey(units), units]] : []))).values()];
    if (stated.length > 1)
      throw badInput(`The tables give ${name} in ${stated.join(" and in ")}. Convert them to one unit.`);
    const kinds = new Set(parts.map(({ records: [{ key }] }) => `${!key.position} ${!key.region} ${!key.span}`));
    if (kinds.size > 1)
      throw badInput(
        `Only some of the tables with ${name} have positions, regions or times. Add them as datasets of their own.`,
      );
    const records = joinedRecords(parts);
    if (records[0].key.position) joined.stations.push({ name, units: stated[0], ...observationsOf(records) });
    else joined.tables.push({ name, units: stated[0], ...valuesOf(name, records) });
  }
  return joined;
}
