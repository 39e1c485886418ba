import { longitudeNear } from "./longitude.ts";

// The Astronomical Almanac's short formulae, good to about 0.01° from 1950 to 2050.

const RADIAN = Math.PI / 180;
const DAY = 86_400_000;
const J2000 = Date.UTC(2000, 0, 1, 12);
// At sunrise the sun's centre is this far below the horizon: its radius, and the air's refraction.
const SUNRISE = -0.833 * RADIAN;

const withinOne = (value: number): number => Math.max(-1, Math.min(1, value));

/** The latitude and longitude, in radians, where the sun stands overhead. */
function beneathSun(time: number): [lat: number, lon: number] {
  const days = (time - J2000) / DAY;
  const [mean, anomaly] = [(280.46 + 0.9856474 * days) * RADIAN, (357.528 + 0.9856003 * days) * RADIAN];
  const along = mean + (1.915 * Math.sin(anomaly) + 0.02 * Math.sin(2 * anomaly)) * RADIAN;
  const tilt = (23.439 - 4e-7 * days) * RADIAN;
  const ascension = Math.atan2(Math.cos(tilt) * Math.sin(along), Math.cos(along));
  return [Math.asin(Math.sin(tilt) * Math.sin(along)), ascension - (280.46061837 + 360.98564736629 * days) * RADIAN];
}

/** The sun's height above the horizon in degrees, without refraction. */
export function sunAngle(time: number): (lon: number, lat: number) => number {
  const [north, east] = beneathSun(time);
  const [sin, cos] = [Math.sin(north), Math.cos(north)];
  return (lon, lat) => {
    const height = Math.sin(lat * RADIAN) * sin + Math.cos(lat * RADIAN) * cos * Math.cos(lon * RADIAN - east);
    return Math.asin(withinOne(height)) / RADIAN;
  };
}

/** Hours from sunrise to sunset on the date of `time`: 24 on a polar day, and 0 in the polar night. */
export function photoperiod(time: number): (lon: number, lat: number) => number {
  return (lon, lat) => {
    const noon = (Math.floor(time / DAY) + 0.5 - longitudeNear(lon) / 360) * DAY;
    const [north] = beneathSun(noon);
    const cos =
      (Math.sin(SUNRISE) - Math.sin(lat * RADIAN) * Math.sin(north)) / (Math.cos(lat * RADIAN) * Math.cos(north));
    return (24 / Math.PI) * Math.acos(withinOne(cos));
  };
}
