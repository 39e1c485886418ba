import { badInput } from "../errors.ts";
import { type ArrayVariable, textOf } from "../sources/array-source.ts";
import { type CalendarName, calendarNamed, dateAt } from "../units/calendar.ts";
import { decodeTimes, isTimeUnits, timeDecoder } from "../units/time-units.ts";
import type { Coordinates } from "./coordinates.ts";
import { exactTimes, timesInText } from "./model-times.ts";

/** One file's steps, in its own order. A step that was never written has the stamp NaN. */
export interface FileSteps {
  calendar: CalendarName;
  stamps: number[];
  bounds?: number[];
  climatology: boolean;
}

export async function readSteps(coordinates: Coordinates, time: ArrayVariable): Promise<FileSteps> {
  const { attributes } = time;
  const stated = [attributes, coordinates.source.header.attributes].flatMap(
    (owner) => textOf(owner, "calendar") ?? textOf(owner, "calendar_type") ?? [],
  );
  const calendar = calendarNamed(stated[0] ?? "standard");
  const statedUnits = textOf(attributes, "units") ?? "";
  // ERA5's monthly means have dates such as 20200101.
  const isDates =
    time.name === "date" &&
    /^1?$/.test(statedUnits) &&
    (await coordinates.values(time)).every((date) => date > 1e7 && date < 3e7);
  const units = isDates ? "day as %Y%m%d.%f" : statedUnits;
  const decode = (values: number[], { type, attributes: own }: ArrayVariable): number[] => {
    const ownUnits = textOf(own, "units") ?? "";
    return decodeTimes(values, timeDecoder(isTimeUnits(ownUnits) ? ownUnits : units, calendar), type === "float32");
  };
  const stamps =
    time.type === "text"
      ? await timesInText(coordinates, time, calendar)
      : await exactTimes(coordinates, time, calendar, decode(await coordinates.values(time), time));
  if (stamps.every(Number.isNaN)) throw badInput(`its time axis ${time.name} holds no times`);

  const seasonal = await coordinates.bounds(time, "climatology");
  const bounds = seasonal ?? (await coordinates.bounds(time));
  // Without CF's attribute, a climatology shows in Ferret's "modulo", or in twelve months or a year of days put in the year 0 or 1.
  // But models do start at the year 1: in their own calendars, or with bounds.
  const years = bounds || calendar.name !== "standard" ? [0] : [0, 1];
  const isTimelessYear =
    [12, 365, 366].includes(stamps.length) &&
    stamps.every((stamp) => years.includes(dateAt(calendar, stamp - (bounds ? 1 : 0)).year));
  const climatology = "climatology" in attributes || "modulo" in attributes || isTimelessYear;
  return { calendar: calendar.name, stamps, bounds: bounds && decode(bounds.pairs, bounds.variable), climatology };
}
