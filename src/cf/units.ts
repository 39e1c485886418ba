const SPELLINGS: [RegExp, string][] = [
  [/^((deg(rees?)?|°)?(c|celsius|centigrade))$/, "celsius"],
  [/^((deg(rees?)?|°)?(k|kelvins?))$/, "kelvin"],
  [/^(m|met(er|re)s?)$/, "m"],
  [/^(m|met(er|re)s?)(\/(s|sec|second)|(s|sec|second)-1|persecond)$/, "m/s"],
  [/^(mg|milligram)(\/m3|m-3)$/, "mg/m3"],
  [/^(psu|pss-?78|1e-3|0.001|ppt)$/, "psu"],
  [/^((deg(rees?)?|°)?(f|fahrenheit))$/, "fahrenheit"],
  [/^(%|percent)$/, "%"],
];

/** The same text for the usual spellings of one unit. */
export function unitsKey(units: string | undefined): string {
  const plain = (units ?? "").toLowerCase().replace(/[\s_^*]|\.(?!\d)/g, "");
  return (
    SPELLINGS.find(([spelling]) => spelling.test(plain))?.[1] ??
    plain
      .replace(/(kg|mm|cm|mol|g|l)([a-z]+?)-(\d)/, "$1/$2$3")
      .replace(/(?<=\d)s-1$/, "/s")
      .replace(/(?<=\/[a-z]+)1$/, "")
  );
}
