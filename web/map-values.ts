import type { Feature } from "geojson";
import { captionOf, loadVariableDetails, type VariableDetails } from "./catalog-panel.ts";
import { byId, runOnChange, showMessage } from "./dom.ts";
import { AnswerDocument, CellsDocument, type DepthSelector, RasterDocument } from "./generated/graphql.js";
import { boxInView, draw, featureOf, showLegend } from "./map.ts";
import { shapesOf } from "./region-panel.ts";
import { currentResult } from "./result-panel.ts";
import { api, type Choices, currentChoices, depthOf, questionOf, state, updateState, watch } from "./state.ts";

const status = byId("map-status");
// If more cells than this are in view, the variable is resampled to a coarser grid for drawing.
const MAX_CELLS = 15_000;

type MapSlice = { variable: string; time?: string; depth?: DepthSelector; bbox: number[] };

const widthOf = ([west, , east]: number[]): number => east - west + (east < west ? 360 : 0);

/** Returns the polygons and values to draw for a variable: its own cells, or a resampled grid if they are too many. */
async function loadCells(slice: MapSlice, signal: AbortSignal) {
  const count = await api.request(CellsDocument, { ...slice, first: 0 }, signal).then(
    ({ cells }) => cells.totalCount,
    (error: { code?: string }) => (error.code === "LIMIT_EXCEEDED" ? Infinity : Promise.reject(error)),
  );
  if (count <= MAX_CELLS) return (await api.request(CellsDocument, { ...slice, first: count }, signal)).cells;
  const columns = 200;
  const rows = 100;
  const { lons, lats, values, time } = (await api.request(RasterDocument, { ...slice, columns, rows }, signal))
    .resample;
  const halfWidth = widthOf(slice.bbox) / columns / 2;
  const halfHeight = (slice.bbox[3] - slice.bbox[1]) / rows / 2;
  const nodes = values.map((value, i) => {
    const lon = lons[i % columns];
    const lat = lats[Math.floor(i / columns)];
    const ring = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
      [-1, -1],
    ].map(([right, up]) => [lon + right * halfWidth, lat + up * halfHeight]);
    return { value, geometry: { type: "Polygon" as const, coordinates: [ring] } };
  });
  return { nodes, time };
}

/**
 * Returns arrows for a variable that is a component, the speed or the direction of a vector. There are arrows only if
 * the dataset has derived variables for both the speed and the direction.
 */
async function loadArrows(
  { name, expression, dataset }: VariableDetails,
  slice: MapSlice,
  signal: AbortSignal,
): Promise<Feature[]> {
  const componentsOf = (text?: string | null): string | undefined =>
    /^(?:hypot|direction(?:_from)?)\((.*)\)$/.exec(text ?? "")?.[1];
  const related = dataset?.variables.filter((other) => {
    const components = componentsOf(other.expression);
    return components && (components === componentsOf(expression) || components.split(/,\s*/).includes(name));
  });
  const speed = related?.find(({ isDirection }) => !isDirection);
  const direction = related?.find(({ isDirection }) => isDirection);
  if (!speed || !direction) return [];
  const columns = 30;
  const rows = 12;
  const [{ lons, lats, values: speeds }, { values: bearings }] = await Promise.all(
    [speed, direction].map(
      async ({ id }) => (await api.request(RasterDocument, { ...slice, variable: id, columns, rows }, signal)).resample,
    ),
  );
  const scale = widthOf(slice.bbox) / columns / Math.max(...speeds.map((value) => value ?? 0));
  return speeds.flatMap((value, i) => {
    const bearing = bearings[i];
    if (!value || bearing === null) return [];
    const centre = [lons[i % columns], lats[Math.floor(i / columns)]];
    // An arrow points where the flow goes, so a direction that says where it comes from is reversed.
    const angle = (bearing / 180 + Number(direction.expression?.startsWith("direction_from"))) * Math.PI;
    // Moves a point by `length` arrow lengths, at `rotation` radians clockwise from the arrow's direction.
    const move = ([lon, lat]: number[], rotation: number, length: number): number[] => [
      lon + Math.sin(angle + rotation) * length * value * scale,
      lat + Math.cos(angle + rotation) * length * value * scale * Math.cos((centre[1] * Math.PI) / 180),
    ];
    const tip = move(centre, 0, 0.5);
    return [
      featureOf({
        type: "MultiLineString",
        coordinates: [
          [move(centre, 0, -0.5), tip],
          [move(tip, 2.65, 0.3), tip, move(tip, -2.65, 0.3)],
        ],
      }),
    ];
  });
}

let cachedSetMeans: { key: string; means: Promise<(number | null)[][]> } | undefined;

/**
 * Returns the means of every region in the set, for every period. They are cached, so changing the period needs no
 * request.
 */
function meansOfSet(choices: Choices): Promise<(number | null)[][]> {
  const variables = { ...questionOf(choices), regions: [{ set: choices.set }], fill: false };
  const key = JSON.stringify(variables);
  if (cachedSetMeans?.key !== key)
    cachedSetMeans = {
      key,
      means: api.request(AnswerDocument, variables).then(({ fetch }) => fetch.series.map(({ mean }) => mean)),
    };
  return cachedSetMeans.means;
}

type MapView = { choices: Choices; period: number; time?: string; bbox?: number[] } | undefined;

const show = runOnChange(status, async (view: MapView, signal) => {
  const clear = (): void => {
    for (const source of ["values", "arrows"] as const) draw(source, []);
    byId("legend").hidden = state.tab === "explore" || byId("legend").hidden;
  };
  showMessage(status);
  if (!view) return clear();
  const { choices, period, time, bbox } = view;
  try {
    const about = await loadVariableDetails(choices.variable);
    if (bbox) {
      const slice = { variable: choices.variable, time, bbox, depth: depthOf(choices.depth) };
      const [field, arrows] = await Promise.all([loadCells(slice, signal), loadArrows(about, slice, signal)]);
      const withValues = field.nodes.filter(({ value }) => value !== null);
      const colourOf = showLegend(
        withValues.map(({ value }) => value),
        captionOf(about) + (field.time && !about.isClimatology ? `, ${field.time}` : ""),
      );
      draw(
        "values",
        withValues.map(({ geometry, value }) => featureOf(geometry, { colour: colourOf(value) })),
      );
      draw("arrows", arrows);
      if (withValues.length === 0)
        showMessage(status, "The variable has no values in view. Zoom out to find its area.");
      return;
    }
    const [{ regions }, means] = await Promise.all([shapesOf(choices.set), choices.set ? meansOfSet(choices) : []]);
    signal.throwIfAborted();
    const colourOf = showLegend(means.flat(), captionOf(about));
    draw(
      "values",
      regions.map(({ geometry }, r) => featureOf(geometry, { colour: colourOf(means[r]?.[period] ?? null) })),
    );
    draw("arrows", []);
  } catch (error) {
    signal.throwIfAborted();
    clear();
    if ((error as { code?: string }).code !== "LIMIT_EXCEEDED") throw error;
    showMessage(status, "The whole set is too much work to colour at once. Choose fewer years.");
  }
});

byId("period").oninput = () => updateState({ period: Number(byId("period").value) });

watch(() => {
  const periods = currentResult.answer?.periods ?? [];
  const period = Math.max(0, Math.min(Math.floor(state.period), periods.length - 1));
  Object.assign(byId("period"), {
    max: Math.max(0, periods.length - 1),
    value: period,
    disabled: periods.length < 2,
    ariaValueText: periods[period]?.label,
  });
  byId("period-label").textContent = periods[period]?.label ?? "";
  const isField = state.view === "field";
  const isShown =
    state.tab === "explore" &&
    !state.embed &&
    state.variable &&
    (periods.length > 0 || (isField && state.regions.length === 0));
  const choices = { ...currentChoices(), regions: [], fill: false };
  const time = periods[period]?.start ?? (state.from || undefined);
  // While an answer is loading, the map keeps showing the previous one.
  if (isShown || state.tab !== "explore" || !byId("chart").classList.contains("stale"))
    show(isShown ? { choices, period, time, bbox: isField ? boxInView() : undefined } : undefined);
});
