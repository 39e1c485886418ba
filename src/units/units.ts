const SPELLINGS: [RegExp, string][] = [
  [/^((deg(rees?)?|°)?(c|celsius|centigrade))$/, "celsius"],
  [/^((deg(rees?)?|°)?(k|kelvins?))$/, "kelvin"],
  [/^(m|met(er|re)s?)$/, "m"],
  [/^(m|met(er|re)s?)(\/(s|sec|second)|(s|sec|second)-1|persecond)$/, "m/s"],
  [/^(mg|milligram)(\/m3|m-3)$/, "mg/m3"],
  [/^(psu|pss-?78|1e-3|0.001|ppt)$/, "psu"],
  [/^((deg(rees?)?|°)?(f|fahrenheit))$/, "fahrenheit"],
  [/^(%|percent)$/, "%"],
  [/^(cm|centimet(er|re)s?)(\/(s|sec)|(s|sec)-1)$/, "cm/s"],
  [/^(kn|kts?|knots?)$/, "knot"],
  [/^(hpa|mb|mbar|millibars?)$/, "hpa"],
  [/^(ft|feet|foot)$/, "ft"],
];

/** The same text for the usual spellings of one unit. */
export function unitsKey(units: string | undefined): string {
  const plain = (units ?? "").toLowerCase().replace(/[\s_^*]|\.(?!\d)/g, "");
  return (
    SPELLINGS.find(([spelling]) => spelling.test(plain))?.[1] ??
    plain
      .replace(/(kg|mm(?!ol)|cm|mol|g|l)([a-z]+?)-(\d)/, "$1/$2$3")
      .replace(/(?<=\d)s-1$/, "/s")
      .replace(/(?<=\/[a-z]+)1$/, "")
  );
}

/** Each unit as a multiple of, and an offset from, the first of its kind. */
const SCALES: Record<string, [scale: number, offset?: number]>[] = [
  { kelvin: [1], celsius: [1, 273.15], fahrenheit: [5 / 9, (459.67 * 5) / 9] },
  { m: [1], cm: [0.01], mm: [0.001], km: [1000], ft: [0.3048], in: [0.0254], fathom: [1.8288] },
  { "m/s": [1], "cm/s": [0.01], "mm/s": [0.001], "km/h": [1 / 3.6], knot: [1852 / 3600], mph: [0.44704] },
  { pa: [1], hpa: [100], kpa: [1000], dbar: [1e4], bar: [1e5] },
  { "mg/m3": [1], "ug/l": [1], "µg/l": [1], "mg/l": [1e3], "g/m3": [1e3], "kg/m3": [1e6] },
  // Of water, a kilogram on a square metre is a millimetre.
  {
    "mm/s": [1],
    "kg/m2/s": [1],
    "mm/h": [1 / 3600],
    "mm/hr": [1 / 3600],
    "mm/day": [1 / 86_400],
    "mm/d": [1 / 86_400],
  },
  { "1": [1], "%": [0.01] },
];

/** Undefined where the two are not known to measure the same thing. */
export function conversion(from: string | undefined, to: string | undefined): ((value: number) => number) | undefined {
  const [one, other] = [unitsKey(from), unitsKey(to)];
  if (one === other) return (value) => value;
  const kind = SCALES.find((scales) => Object.hasOwn(scales, one) && Object.hasOwn(scales, other));
  if (!kind) return undefined;
  const [[scale, offset = 0], [toScale, toOffset = 0]] = [kind[one], kind[other]];
  return (value) => (value * scale + offset - toOffset) / toScale;
}
