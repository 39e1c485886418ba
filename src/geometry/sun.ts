import { longitudeNear } from "./longitude.ts";

// The sun's position follows the Astronomical Almanac's low-precision formulae, good to about 0.01° from 1950 to 2050.

const RADIAN = Math.PI / 180;
const DAY = 86_400_000;
const J2000 = Date.UTC(2000, 0, 1, 12);
// At sunrise the sun's centre is below the horizon, because of the sun's radius and refraction in the air.
const SUNRISE_ELEVATION = -0.833 * RADIAN;

const clampToUnit = (value: number): number => Math.max(-1, Math.min(1, value));

/** Returns the subsolar point, where the sun stands overhead, in radians. Its latitude is the sun's declination. */
function subsolarPoint(time: number): { lat: number; lon: number } {
  const days = (time - J2000) / DAY;
  const meanLongitude = (280.46 + 0.9856474 * days) * RADIAN;
  const meanAnomaly = (357.528 + 0.9856003 * days) * RADIAN;
  const eclipticLongitude = meanLongitude + (1.915 * Math.sin(meanAnomaly) + 0.02 * Math.sin(2 * meanAnomaly)) * RADIAN;
  const obliquity = (23.439 - 4e-7 * days) * RADIAN;
  const rightAscension = Math.atan2(Math.cos(obliquity) * Math.sin(eclipticLongitude), Math.cos(eclipticLongitude));
  const siderealTime = (280.46061837 + 360.98564736629 * days) * RADIAN;
  return { lat: Math.asin(Math.sin(obliquity) * Math.sin(eclipticLongitude)), lon: rightAscension - siderealTime };
}

/** Returns a function from a position to the sun's elevation at `time`, in degrees and without refraction. */
export function sunAngle(time: number): (lon: number, lat: number) => number {
  const { lat: declination, lon: sunLon } = subsolarPoint(time);
  const sin = Math.sin(declination);
  const cos = Math.cos(declination);
  return (lon, lat) => {
    const sinElevation = Math.sin(lat * RADIAN) * sin + Math.cos(lat * RADIAN) * cos * Math.cos(lon * RADIAN - sunLon);
    return Math.asin(clampToUnit(sinElevation)) / RADIAN;
  };
}

/**
 * Returns a function from a position to the hours between sunrise and sunset on the date of `time`. That is 24 on a
 * polar day, and 0 in the polar night.
 */
export function photoperiod(time: number): (lon: number, lat: number) => number {
  return (lon, lat) => {
    const localNoon = (Math.floor(time / DAY) + 0.5 - longitudeNear(lon) / 360) * DAY;
    const declination = subsolarPoint(localNoon).lat;
    // This is the sunrise equation, which gives the cosine of the hour angle at sunrise.
    const cos =
      (Math.sin(SUNRISE_ELEVATION) - Math.sin(lat * RADIAN) * Math.sin(declination)) /
      (Math.cos(lat * RADIAN) * Math.cos(declination));
    return (24 / Math.PI) * Math.acos(clampToUnit(cos));
  };
}
