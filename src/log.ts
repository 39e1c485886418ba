import { destination, levels, pino } from "pino";
import { badInput } from "./errors.ts";

const level = process.env.TIDEGATE_LOG?.trim().toLowerCase() || "info";
if (level !== "silent" && !(level in levels.values))
  throw badInput(`TIDEGATE_LOG is "${level}". Give debug, info, warn, error or silent.`);

/** The logger writes one line of JSON to standard error for each event. TIDEGATE_LOG sets its level. */
export const log = pino(
  { level, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (label) => ({ level: label }) } },
  destination({ fd: 2, sync: true }),
);
