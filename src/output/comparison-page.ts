import type { Resampled } from "../engine/cells/snapshot.ts";
import type { Comparison, StationScores } from "../engine/points/compare.ts";
import { variableId } from "../engine/variables/variable.ts";
import { type Box, wrapLongitude } from "../geometry/shape.ts";
import { scoreTable } from "./point-tables.ts";
import { chart, dots, escaped, scaleOver } from "./svg-chart.ts";

/** Where the model has water, around the stations. East may lie beyond 180. */
export interface Backdrop {
  box: Box;
  water?: Resampled;
}

const MOST_SERIES = 24;

const STYLE = `:root{color-scheme:light dark;--line:#8884;--model:#d9622b;--observed:#2b7bba}
body{font:15px/1.45 system-ui,sans-serif;max-width:72rem;margin:2rem auto;padding:0 1rem}
h1{font-size:1.5rem}h2{font-size:1.1rem;margin:2rem 0 .4rem}h3{font-size:1rem;margin:1rem 0 0}
.wide{overflow-x:auto}table{border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums}
td,th{padding:.3rem .4rem;text-align:right;border-bottom:1px solid var(--line)}td:first-child,th:first-child{text-align:left;white-space:nowrap}th{vertical-align:bottom;font-size:12px}tr:last-child{font-weight:600}
.pair{display:grid;grid-template-columns:repeat(auto-fit,minmax(18rem,1fr));gap:0 2rem}
svg{width:100%}svg text{fill:currentColor;font-size:12px}.grid{stroke:var(--line)}.water{fill:#2b7bba2a}
.dots{stroke-linecap:round;stroke-width:4;fill:none}.stations{stroke-width:9}
.model{stroke:var(--model);color:var(--model)}.observed{stroke:var(--observed);color:var(--observed)}.unscored{stroke:#888}`;

function tableOf(comparison: Comparison): string {
  const { columns, rows } = scoreTable(comparison);
  const shown = (cell: string | number | null): string =>
    typeof cell === "number"
      ? String(Number.isInteger(cell) ? cell : Number(cell.toPrecision(4)))
      : escaped(cell ?? "");
  const body = Array.from(rows(), (row) => `<tr>${row.map((cell) => `<td>${shown(cell)}`).join("")}`);
  return `<div class="wide"><table><tr>${columns.map((title) => `<th>${title.replaceAll("_", " ")}`).join("")}${body.join("")}</table></div>`;
}

/** Against time, or for a cast, against depth. */
function seriesOf({ observed, model }: Comparison, { name, points: all }: StationScores, quantity: string): string {
  const { times, depths, values } = observed;
  // A record far longer than the model would squeeze the pairs into a corner.
  const { from, to } = scaleOver(
    all.map((i) => (Number.isNaN(model[i]) ? Number.NaN : times[i])),
    "",
  );
  const points = all.filter((i) => !(times[i] < from || times[i] > to));
  const kinds = (list: Float64Array | undefined): number => new Set(points.map((i) => list?.[i])).size;
  const isCast = kinds(depths) > kinds(times);
  const position = (i: number): number =>
    isCast ? (depths as Float64Array)[i] : Number.isNaN(times[i]) ? i : times[i];
  const hasTimes = !isCast && !Number.isNaN(times[points[0]]);
  const along = scaleOver(points.map(position), isCast ? "depth (m)" : hasTimes ? "time (UTC)" : "row", hasTimes);
  const amount = scaleOver(
    points.flatMap((i) => [values[i], model[i]]),
    quantity,
  );
  const [x, y] = isCast ? [amount, { ...along, from: along.to, to: along.from }] : [along, amount];
  const figure = chart([1100, 260], x, y, name, (place) =>
    Object.entries({ observed: values, model })
      .map(([kind, side]) =>
        dots(
          points.map((i) => (isCast ? place(side[i], position(i)) : place(position(i), side[i]))),
          kind,
        ),
      )
      .join(""),
  );
  return `<h3>${escaped(name)}</h3>${figure}`;
}

function scatterOf({ observed: { values }, model }: Comparison, quantity: string): string {
  const pairs = [...model.keys()].filter((i) => !Number.isNaN(values[i] + model[i]));
  const scale = scaleOver(
    pairs.flatMap((i) => [values[i], model[i]]),
    "",
  );
  return chart(
    [540, 480],
    { ...scale, title: `observed ${quantity}` },
    { ...scale, title: `model ${quantity}` },
    "Model against observed",
    (place) =>
      `<path class="unscored" d="M${place(scale.from, scale.from)}L${place(scale.to, scale.to)}"/>${dots(
        pairs.map((i) => place(values[i], model[i])),
        "observed",
      )}`,
  );
}

function mapOf(
  { observed: { lons, lats }, stations }: Comparison,
  { box: [west, south, east, north], water }: Backdrop,
): string {
  return chart(
    [540, 480],
    { from: west, to: east, title: "longitude" },
    { from: south, to: north, title: "latitude" },
    "The stations",
    (place) => {
      const { lons: columns = [], lats: rows = [], values = [] } = water ?? {};
      const corner = (i: number, j: number) =>
        place(west + (i * (east - west)) / columns.length, south + (j * (north - south)) / rows.length);
      const wet = values.flatMap((value, at) => {
        const [i, j] = [at % columns.length, Math.floor(at / columns.length)];
        const [[left, bottom], [right, top]] = [corner(i, j), corner(i + 1, j + 1)];
        return value === null ? [] : [`M${left},${bottom}H${right}V${top}H${left}Z`];
      });
      const at = (i: number): number[] => place(wrapLongitude(lons[i], west), lats[i]);
      const marks = [true, false].map((isScored) =>
        dots(
          stations.filter(({ count }) => count > 0 === isScored).flatMap(({ points }) => points.map(at)),
          `stations ${isScored ? "model" : "unscored"}`,
        ),
      );
      const names = stations
        .slice(0, MOST_SERIES)
        .map(
          ({ name, points }) =>
            `<text x="${at(points[0])[0]}" y="${at(points[0])[1] - 9}" text-anchor="middle">${escaped(name)}</text>`,
        );
      return `<path class="water" d="${wet.join("")}"/>${marks.join("")}${names.join("")}`;
    },
  );
}

/** One file that needs nothing else: the scores, a scatter plot, a map, and each station's series. */
export function comparisonPage(comparison: Comparison, backdrop: Backdrop): string {
  const {
    variable: { info },
    stations,
    warnings,
    count,
  } = comparison;
  const quantity = info.units ? `${info.name} (${info.units})` : info.name;
  const title = `${escaped(variableId(info))} against observations`;
  const scored = stations.filter((station) => station.count > 0);
  const more = scored.length > MOST_SERIES ? ` These are the first ${MOST_SERIES} of ${scored.length} stations.` : "";
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
${warnings.map(({ message }) => `<p>⚠ ${escaped(message)}`).join("\n")}
${tableOf(comparison)}
<div class="pair"><div><h2>Pairs</h2>${count > 0 ? scatterOf(comparison, quantity) : "<p>There are none."}</div>
<div><h2>Stations</h2>${stations.length > 0 ? mapOf(comparison, backdrop) : ""}<p>The shaded area has model values at the first pair's time. Grey stations are not scored.</div></div>
<h2>Series</h2><p><b class="observed">● observed</b> <b class="model">● model</b>${more}</p>
${scored
  .slice(0, MOST_SERIES)
  .map((station) => seriesOf(comparison, station, quantity))
  .join("\n")}
</html>
`;
}
