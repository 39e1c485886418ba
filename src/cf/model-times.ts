import { TidegateError } from "../errors.ts";
import { type ArrayVariable, textOf, whole } from "../sources/array-source.ts";
import { type Calendar, DAY, HOUR } from "../units/calendar.ts";
import { readTime } from "../units/time-text.ts";
import { decodeTimes, isTimeUnits, timeDecoder } from "../units/time-units.ts";
import type { Coordinates } from "./coordinates.ts";

export async function timesInText(
  { source, signal }: Coordinates,
  times: ArrayVariable,
  calendar: Calendar,
): Promise<number[]> {
  const bytes = Buffer.from((await source.read(times.name, times.shape.map(whole), signal)) as Uint8Array);
  const width = bytes.length / times.shape[0];
  return Array.from({ length: times.shape[0] }, (_, i) => {
    const text = bytes.toString("latin1", i * width, (i + 1) * width).replaceAll("\0", "");
    return readTime(text, calendar)?.start ?? Number.NaN;
  });
}

async function fromCounts(coordinates: Coordinates, days: ArrayVariable, calendar: Calendar): Promise<number[]> {
  const [units, rest] = [textOf(days.attributes, "units") ?? "", coordinates.source.header.variables.get("Itime2")];
  if (!rest || !isTimeUnits(units)) return [];
  const [decode, milliseconds] = [timeDecoder(units, calendar), await coordinates.values(rest)];
  return (await coordinates.values(days)).map((day, i) => decode(day) + milliseconds[i]);
}

/** FVCOM's `time` is single precision, and minutes off. It states each time twice more, exactly. */
export async function exactTimes(
  coordinates: Coordinates,
  time: ArrayVariable,
  calendar: Calendar,
  stamps: number[],
): Promise<number[]> {
  // A subset without `time` is left with Itime, which is whole days.
  const slack = time.name === "Itime" ? DAY : HOUR;
  for (const [name, read] of [
    ["Times", timesInText],
    ["Itime", fromCounts],
  ] as const) {
    const variable = coordinates.source.header.variables.get(name);
    if (!variable || variable.dimensions[0] !== time.dimensions[0] || (variable.type === "text") !== (name === "Times"))
      continue;
    try {
      const exact = await read(coordinates, variable, calendar);
      // Where they differ by much, someone has corrected `time` and left the others.
      if (stamps.every((stamp, i) => Math.abs(exact[i] - stamp) < slack))
        return decodeTimes(exact, (instant) => instant, false);
    } catch (error) {
      if (!(error instanceof TidegateError) || error.code !== "BAD_INPUT") throw error;
    }
  }
  return stamps;
}
