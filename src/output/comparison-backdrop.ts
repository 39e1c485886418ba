import { resample, snapshotOf } from "../engine/cells/snapshot.ts";
import type { Comparison } from "../engine/points/compare.ts";
import { TidegateError } from "../errors.ts";
import { enclosingBox } from "../geometry/antimeridian.ts";
import type { Box } from "../geometry/shape.ts";
import { toGeojsonBbox, wrapLongitude } from "../geometry/shape.ts";
import type { SourceAccess } from "../sources/access.ts";
import { STANDARD } from "../units/calendar.ts";
import { formatInstant } from "../units/time-text.ts";
import type { Backdrop } from "./comparison-page.ts";

const MAP_CELLS = 80;

/** Returns the map's square around the stations, and where the model has water at the time of the first pair. */
export async function backdropOf(
  { variable, observed: { lons, lats, times }, model }: Comparison,
  access: SourceAccess,
): Promise<Backdrop> {
  const placed = [...lons.keys()].filter((i) => !Number.isNaN(lons[i]));
  const [west, south, east, north] = enclosingBox(
    placed.map((i): Box => [wrapLongitude(lons[i], -180), lats[i], wrapLongitude(lons[i], -180), lats[i]]),
  );
  const [lon, lat] = [(west + east) / 2, (south + north) / 2];
  const cos = Math.max(0.1, Math.cos((lat * Math.PI) / 180));
  const [, bottom = -1, , top = 1] = variable.box ?? [];
  const half = Math.max(0.7 * (north - south), 0.7 * (east - west) * cos, Math.min(1, (top - bottom) / 2));
  const left = wrapLongitude(lon - Math.min(179, half / cos), -180);
  const box: Box = [left, Math.max(-90, lat - half), left + 2 * Math.min(179, half / cos), Math.min(90, lat + half)];
  const time = times[model.findIndex((value) => !Number.isNaN(value))];
  if (!variable.cells) return { box };
  try {
    const snapshot = snapshotOf(
      variable,
      { time: Number.isFinite(time) ? formatInstant(STANDARD, time) : undefined },
      access,
    );
    return {
      box,
      water: await resample(snapshot, { bbox: toGeojsonBbox(box), columns: MAP_CELLS, rows: MAP_CELLS }, "NEAREST"),
    };
  } catch (error) {
    if (error instanceof TidegateError && error.code === "BAD_INPUT") return { box };
    throw error;
  }
}
