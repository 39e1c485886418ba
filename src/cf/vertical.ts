import { type ArrayVariable, textOf } from "../sources/array-source.ts";

/** The level nearest the surface: of the sea for depths, and of the ground for heights and air pressures. */
export function surfaceLevel({ attributes }: ArrayVariable, levels: number[]): number {
  const text = (name: string): string => textOf(attributes, name) ?? "";
  const isAirPressure =
    /^(pa|hpa|mbar|mb|millibars?|hybrid.*)$/i.test(text("units")) && !/sea_water/.test(text("standard_name"));
  const isAirSigma =
    /^atmosphere_.*(sigma|pressure)/.test(text("standard_name")) || /hybrid (sigma|level)/i.test(text("long_name"));
  const distances = levels.map((level) => (isAirPressure || isAirSigma ? -level : Math.abs(level)));
  return distances.reduce((best, distance, i) => (distance < distances[best] ? i : best), 0);
}
