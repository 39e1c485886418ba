import type { ResampledGrid } from "../engine/cells/snapshot.ts";
import type { Comparison, StationScores } from "../engine/points/compare.ts";
import { variableId } from "../engine/variables/variable.ts";
import { type Box, wrapLongitude } from "../geometry/shape.ts";
import { scoreTable } from "./point-tables.ts";
import { drawChart, drawDots, escapeXml, scaleCovering, type ToPixel } from "./svg-chart.ts";

/** The background of the station map: its extent, whose east may lie beyond 180, and where the model has values. */
export interface Backdrop {
  box: Box;
  water?: ResampledGrid;
}

const MAX_STATIONS_SHOWN = 24;

const STYLE = `:root{color-scheme:light dark;--line:#8884;--model:#d9622b;--observed:#2b7bba}
body{font:15px/1.45 system-ui,sans-serif;max-width:72rem;margin:2rem auto;padding:0 1rem}
h1{font-size:1.5rem}h2{font-size:1.1rem;margin:2rem 0 .4rem}h3{font-size:1rem;margin:1rem 0 0}
.wide{overflow-x:auto}table{border-collapse:collapse;font-size:13px;font-variant-numeric:tabular-nums}
td,th{padding:.3rem .4rem;text-align:right;border-bottom:1px solid var(--line)}td:first-child,th:first-child{text-align:left;white-space:nowrap}th{vertical-align:bottom;font-size:12px}tr:last-child{font-weight:600}
.pair{display:grid;grid-template-columns:repeat(auto-fit,minmax(18rem,1fr));gap:0 2rem}
svg{width:100%}svg text{fill:currentColor;font-size:12px}.grid{stroke:var(--line)}.water{fill:#2b7bba2a}
.dots{stroke-linecap:round;stroke-width:4;fill:none}.stations{stroke-width:9}
.model{stroke:var(--model);color:var(--model)}.observed{stroke:var(--observed);color:var(--observed)}.unscored{stroke:#888}`;

const SERIES_SIZE = { width: 1100, height: 260 };
const PANEL_SIZE = { width: 540, height: 480 };

function formatCell(cell: string | number | null): string {
  if (typeof cell !== "number") return escapeXml(cell ?? "");
  return String(Number.isInteger(cell) ? cell : Number(cell.toPrecision(4)));
}

function scoreTableHtml(comparison: Comparison): string {
  const { columns, rows } = scoreTable(comparison);
  const header = columns.map((title) => `<th>${title.replaceAll("_", " ")}`);
  const body = Array.from(rows(), (row) => `<tr>${row.map((cell) => `<td>${formatCell(cell)}`).join("")}`);
  return `<div class="wide"><table><tr>${header.join("")}${body.join("")}</table></div>`;
}

/** Plots a station's observed and model values against time, or against depth if they form a vertical profile. */
function stationChart({ observed, model }: Comparison, station: StationScores, quantity: string): string {
  const { times, depths, values } = observed;
  // Only the time that the model covers is shown, since a much longer record would squeeze it into a corner.
  const matchedTimes = station.points.map((i) => (Number.isNaN(model[i]) ? Number.NaN : times[i]));
  const { from, to } = scaleCovering(matchedTimes, "");
  const points = station.points.filter((i) => !(times[i] < from || times[i] > to));
  const countDistinct = (list: Float64Array | undefined): number => new Set(points.map((i) => list?.[i])).size;
  const isProfile = countDistinct(depths) > countDistinct(times);
  const hasTimes = !isProfile && !Number.isNaN(times[points[0]]);
  const positionOf = (i: number): number => {
    if (isProfile) return (depths as Float64Array)[i];
    return Number.isNaN(times[i]) ? i : times[i];
  };
  const seriesTitle = hasTimes ? "time (UTC)" : "row";
  const positionScale = scaleCovering(points.map(positionOf), isProfile ? "depth (m)" : seriesTitle, hasTimes);
  const bothValues = points.flatMap((i) => [values[i], model[i]]);
  const valueScale = scaleCovering(bothValues, quantity);
  // A profile has depth on its vertical axis, increasing downward.
  const x = isProfile ? valueScale : positionScale;
  const y = isProfile ? { ...positionScale, from: positionScale.to, to: positionScale.from } : valueScale;
  const figure = drawChart(SERIES_SIZE, x, y, station.name, (toPixel) => {
    const pixelsOf = (series: ArrayLike<number>): number[][] =>
      points.map((i) => (isProfile ? toPixel(series[i], positionOf(i)) : toPixel(positionOf(i), series[i])));
    return drawDots(pixelsOf(values), "observed") + drawDots(pixelsOf(model), "model");
  });
  return `<h3>${escapeXml(station.name)}</h3>${figure}`;
}

/** Plots the model's values against the observed values, with the line on which they would be equal. */
function scatterPlot({ observed: { values }, model }: Comparison, quantity: string): string {
  const pairs = [...model.keys()].filter((i) => !Number.isNaN(values[i] + model[i]));
  const bothValues = pairs.flatMap((i) => [values[i], model[i]]);
  const scale = scaleCovering(bothValues, "");
  const x = { ...scale, title: `observed ${quantity}` };
  const y = { ...scale, title: `model ${quantity}` };
  return drawChart(PANEL_SIZE, x, y, "Model against observed", (toPixel) => {
    const diagonal = `<path class="unscored" d="M${toPixel(scale.from, scale.from)}L${toPixel(scale.to, scale.to)}"/>`;
    const pixels = pairs.map((i) => toPixel(values[i], model[i]));
    return diagonal + drawDots(pixels, "observed");
  });
}

/** Returns an SVG path with a rectangle for each cell of the backdrop in which the model has a value. */
function waterPath({ box: [west, south, east, north], water }: Backdrop, toPixel: ToPixel): string {
  const { lons = [], lats = [], values = [] } = water ?? {};
  const cornerAt = (column: number, row: number): number[] =>
    toPixel(west + (column * (east - west)) / lons.length, south + (row * (north - south)) / lats.length);
  const rectangles = values.flatMap((value, cell) => {
    if (value === null) return [];
    const column = cell % lons.length;
    const row = Math.floor(cell / lons.length);
    const [left, bottom] = cornerAt(column, row);
    const [right, top] = cornerAt(column + 1, row + 1);
    return [`M${left},${bottom}H${right}V${top}H${left}Z`];
  });
  return `<path class="water" d="${rectangles.join("")}"/>`;
}

function stationMap({ observed: { lons, lats }, stations }: Comparison, backdrop: Backdrop): string {
  const [west, south, east, north] = backdrop.box;
  const x = { from: west, to: east, title: "longitude" };
  const y = { from: south, to: north, title: "latitude" };
  return drawChart(PANEL_SIZE, x, y, "The stations", (toPixel) => {
    const pixelOf = (i: number): number[] => toPixel(wrapLongitude(lons[i], west), lats[i]);
    const scored = stations.flatMap(({ count, points }) => (count > 0 ? points.map(pixelOf) : []));
    const unscored = stations.flatMap(({ count, points }) => (count > 0 ? [] : points.map(pixelOf)));
    const labels = stations.slice(0, MAX_STATIONS_SHOWN).map(({ name, points }) => {
      const [left, top] = pixelOf(points[0]);
      return `<text x="${left}" y="${top - 9}" text-anchor="middle">${escapeXml(name)}</text>`;
    });
    return [
      waterPath(backdrop, toPixel),
      drawDots(scored, "stations model"),
      drawDots(unscored, "stations unscored"),
      ...labels,
    ].join("");
  });
}

/** Returns a self-contained HTML report with the scores, a scatter plot, a map, and a chart for each station. */
export function comparisonPage(comparison: Comparison, backdrop: Backdrop): string {
  const {
    variable: { info },
    stations,
    warnings,
    count,
  } = comparison;
  const quantity = info.units ? `${info.name} (${info.units})` : info.name;
  const title = `${escapeXml(variableId(info))} against observations`;
  const scored = stations.filter((station) => station.count > 0);
  const truncationNote =
    scored.length > MAX_STATIONS_SHOWN
      ? ` These are the first ${MAX_STATIONS_SHOWN} of ${scored.length} stations.`
      : "";
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
${warnings.map(({ message }) => `<p>⚠ ${escapeXml(message)}`).join("\n")}
${scoreTableHtml(comparison)}
<div class="pair"><div><h2>Pairs</h2>${count > 0 ? scatterPlot(comparison, quantity) : "<p>There are none."}</div>
<div><h2>Stations</h2>${stations.length > 0 ? stationMap(comparison, backdrop) : ""}<p>The shaded area has model values at the first pair's time. Grey stations are not scored.</div></div>
<h2>Series</h2><p><b class="observed">● observed</b> <b class="model">● model</b>${truncationNote}</p>
${scored
  .slice(0, MAX_STATIONS_SHOWN)
  .map((station) => stationChart(comparison, station, quantity))
  .join("\n")}
</html>
`;
}
