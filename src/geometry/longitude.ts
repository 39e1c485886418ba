/** The same angle, within half a turn of `reference`. */
export const longitudeNear = (degrees: number, reference = 0): number =>
  degrees - 360 * Math.round((degrees - reference) / 360);
