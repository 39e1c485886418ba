import { badInput } from "../errors.ts";
import { type ArrayVariable, textOf } from "../sources/array-source.ts";
import { calendarNamed, dateAt } from "../units/calendar.ts";
import { decodeTimes, isTimeUnits, timeDecoder } from "../units/time-units.ts";
import type { Coordinates } from "./coordinates.ts";
import type { FileSteps } from "./file-steps.ts";
import { correctFvcomTimes, readTextTimes } from "./model-times.ts";

/** Reads and decodes a time coordinate, with its calendar and bounds. */
export async function readSteps(coordinates: Coordinates, time: ArrayVariable): Promise<FileSteps> {
  const { attributes } = time;
  const calendarNames = [attributes, coordinates.source.header.attributes].flatMap(
    (owner) => textOf(owner, "calendar") ?? textOf(owner, "calendar_type") ?? [],
  );
  const calendar = calendarNamed(calendarNames[0] ?? "standard");
  const unitsAttribute = textOf(attributes, "units") ?? "";
  // ERA5's monthly means have dates such as 20200101.
  const isDates =
    time.name === "date" &&
    /^1?$/.test(unitsAttribute) &&
    (await coordinates.values(time)).every((date) => date > 1e7 && date < 3e7);
  const units = isDates ? "day as %Y%m%d.%f" : unitsAttribute;
  // Bounds may have time units of their own, and otherwise share those of the coordinate.
  const decode = (values: number[], { type, attributes: ownAttributes }: ArrayVariable): number[] => {
    const ownUnits = textOf(ownAttributes, "units") ?? "";
    return decodeTimes(values, timeDecoder(isTimeUnits(ownUnits) ? ownUnits : units, calendar), type === "float32");
  };
  const stamps =
    time.type === "text"
      ? await readTextTimes(coordinates, time, calendar)
      : await correctFvcomTimes(coordinates, time, calendar, decode(await coordinates.values(time), time));
  if (stamps.every(Number.isNaN)) throw badInput(`its time axis ${time.name} holds no times`);

  const climatologyBounds = await coordinates.bounds(time, "climatology");
  const bounds = climatologyBounds ?? (await coordinates.bounds(time));
  // A climatology without CF's attribute has Ferret's "modulo", or is one year of months or days dated in the year 0
  // or 1.
  // Model runs also start in the year 1, so that year counts only in the standard calendar and without bounds.
  const placeholderYears = bounds || calendar.name !== "standard" ? [0] : [0, 1];
  const isPlaceholderYear =
    [12, 365, 366].includes(stamps.length) &&
    stamps.every((stamp) => placeholderYears.includes(dateAt(calendar, stamp - (bounds ? 1 : 0)).year));
  const climatology = "climatology" in attributes || "modulo" in attributes || isPlaceholderYear;
  return { calendar: calendar.name, stamps, bounds: bounds && decode(bounds.pairs, bounds.variable), climatology };
}
