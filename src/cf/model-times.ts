import { TidegateError } from "../errors.ts";
import { type ArrayVariable, fullSlice, textOf } from "../sources/array-source.ts";
import { type Calendar, DAY, HOUR } from "../units/calendar.ts";
import { readTime } from "../units/time-text.ts";
import { decodeTimes, isTimeUnits, timeDecoder } from "../units/time-units.ts";
import type { Coordinates } from "./coordinates.ts";

/** Reads times that are stored as text, as in WRF's and FVCOM's `Times`. Text that is no time gives NaN. */
export async function readTextTimes(
  { source, signal }: Coordinates,
  times: ArrayVariable,
  calendar: Calendar,
): Promise<number[]> {
  const bytes = Buffer.from((await source.read(times.name, times.shape.map(fullSlice), signal)) as Uint8Array);
  const width = bytes.length / times.shape[0];
  return Array.from({ length: times.shape[0] }, (_, i) => {
    const text = bytes.toString("latin1", i * width, (i + 1) * width).replaceAll("\0", "");
    return readTime(text, calendar)?.start ?? Number.NaN;
  });
}

/** Reads FVCOM's integer times: whole days in `Itime`, plus milliseconds in `Itime2`. */
async function readIntegerTimes(coordinates: Coordinates, days: ArrayVariable, calendar: Calendar): Promise<number[]> {
  const units = textOf(days.attributes, "units") ?? "";
  const timeOfDay = coordinates.source.header.variables.get("Itime2");
  if (!timeOfDay || !isTimeUnits(units)) return [];
  const decode = timeDecoder(units, calendar);
  const milliseconds = await coordinates.values(timeOfDay);
  return (await coordinates.values(days)).map((day, i) => decode(day) + milliseconds[i]);
}

/**
 * Replaces `stamps` by the exact times in FVCOM's `Times` or `Itime`, where the file has them. FVCOM stores `time`
 * in single precision, which puts it minutes off. Returns `stamps` unchanged for any other file.
 */
export async function correctFvcomTimes(
  coordinates: Coordinates,
  time: ArrayVariable,
  calendar: Calendar,
  stamps: number[],
): Promise<number[]> {
  // In a subset without `time`, the time coordinate is `Itime`, which holds only whole days.
  const tolerance = time.name === "Itime" ? DAY : HOUR;
  for (const { name, isText, read } of [
    { name: "Times", isText: true, read: readTextTimes },
    { name: "Itime", isText: false, read: readIntegerTimes },
  ]) {
    const variable = coordinates.source.header.variables.get(name);
    if (!variable || variable.dimensions[0] !== time.dimensions[0] || (variable.type === "text") !== isText) continue;
    try {
      const exact = await read(coordinates, variable, calendar);
      // A large difference means that someone corrected `time` and forgot the exact copies, so `time` is kept.
      if (stamps.every((stamp, i) => Math.abs(exact[i] - stamp) < tolerance))
        return decodeTimes(exact, (instant) => instant, false);
    } catch (error) {
      // An exact copy that cannot be read does no harm, since `time` was read.
      if (!(error instanceof TidegateError) || error.code !== "BAD_INPUT") throw error;
    }
  }
  return stamps;
}
