/** Adds or subtracts multiples of 360° until a longitude lies within 180° of `reference`. */
export const longitudeNear = (degrees: number, reference = 0): number =>
  degrees - 360 * Math.round((degrees - reference) / 360);
