import type { Feature } from "geojson";
import { type About, aboutVariable, captionOf } from "./catalog-panel.ts";
import { byId, latest, tell } from "./dom.ts";
import { AnswerDocument, CellsDocument, type DepthSelector, RasterDocument } from "./generated/graphql.js";
import { boxInView, draw, featureOf, legendFor } from "./map.ts";
import { shapesOf } from "./region-panel.ts";
import { shownNow } from "./result-panel.ts";
import { type Asked, api, askedNow, change, depthOf, questionOf, state, watch } from "./state.ts";

const status = byId("map-status");
// Above this many cells in view, the field is drawn resampled.
const MOST_CELLS = 15_000;

type Moment = { variable: string; time?: string; depth?: DepthSelector; bbox: number[] };

const widthOf = ([west, , east]: number[]): number => east - west + (east < west ? 360 : 0);

async function fieldOf(moment: Moment, signal: AbortSignal) {
  const count = await api.request(CellsDocument, { ...moment, first: 0 }, signal).then(
    ({ cells }) => cells.totalCount,
    (error: { code?: string }) => (error.code === "LIMIT_EXCEEDED" ? Infinity : Promise.reject(error)),
  );
  if (count <= MOST_CELLS) return (await api.request(CellsDocument, { ...moment, first: count }, signal)).cells;
  const [columns, rows] = [200, 100];
  const { lons, lats, values, time } = (await api.request(RasterDocument, { ...moment, columns, rows }, signal))
    .resample;
  const [dx, dy] = [widthOf(moment.bbox) / columns / 2, (moment.bbox[3] - moment.bbox[1]) / rows / 2];
  const nodes = values.map((value, i) => {
    const [x, y] = [lons[i % columns], lats[Math.floor(i / columns)]];
    const ring = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
      [-1, -1],
    ].map(([right, up]) => [x + right * dx, y + up * dy]);
    return { value, geometry: { type: "Polygon" as const, coordinates: [ring] } };
  });
  return { nodes, time };
}

/** For a variable that is one part, the speed or the direction of a vector. */
async function arrowsOf({ name, expression, dataset }: About, moment: Moment, signal: AbortSignal): Promise<Feature[]> {
  const partsOf = (text?: string | null): string | undefined =>
    /^(?:hypot|direction(?:_from)?)\((.*)\)$/.exec(text ?? "")?.[1];
  const kin = dataset?.variables.filter((other) => {
    const parts = partsOf(other.expression);
    return parts && (parts === partsOf(expression) || parts.split(/,\s*/).includes(name));
  });
  const [speed, direction] = [false, true].map((kind) => kin?.find(({ isDirection }) => isDirection === kind));
  if (!speed || !direction) return [];
  const [columns, rows] = [30, 12];
  const [{ lons, lats, values: speeds }, { values: bearings }] = await Promise.all(
    [speed, direction].map(
      async ({ id }) =>
        (await api.request(RasterDocument, { ...moment, variable: id, columns, rows }, signal)).resample,
    ),
  );
  const scale = widthOf(moment.bbox) / columns / Math.max(...speeds.map((value) => value ?? 0));
  return speeds.flatMap((value, i) => {
    const bearing = bearings[i];
    if (!value || bearing === null) return [];
    const [x, y, angle] = [
      lons[i % columns],
      lats[Math.floor(i / columns)],
      (bearing / 180 + Number(direction.expression?.startsWith("direction_from"))) * Math.PI,
    ];
    const from = ([east, north]: number[], turn: number, length: number): number[] => [
      east + Math.sin(angle + turn) * length * value * scale,
      north + Math.cos(angle + turn) * length * value * scale * Math.cos((y * Math.PI) / 180),
    ];
    const tip = from([x, y], 0, 0.5);
    return [
      featureOf({
        type: "MultiLineString",
        coordinates: [
          [from([x, y], 0, -0.5), tip],
          [from(tip, 2.65, 0.3), tip, from(tip, -2.65, 0.3)],
        ],
      }),
    ];
  });
}

let wholeSet: { key: string; means: Promise<(number | null)[][]> } | undefined;

/** Every region's series, which is asked for once and serves every period. */
function meansOfSet(asked: Asked): Promise<(number | null)[][]> {
  const variables = { ...questionOf(asked), regions: [{ set: asked.set }], fill: false };
  const key = JSON.stringify(variables);
  if (wholeSet?.key !== key)
    wholeSet = {
      key,
      means: api.request(AnswerDocument, variables).then(({ fetch }) => fetch.series.map(({ mean }) => mean)),
    };
  return wholeSet.means;
}

type Showing = { asked: Asked; period: number; time?: string; bbox?: number[] } | undefined;

const show = latest(status, async (showing: Showing, signal) => {
  const clear = (): void => {
    for (const source of ["values", "arrows"] as const) draw(source, []);
    byId("legend").hidden = state.tab === "explore" || byId("legend").hidden;
  };
  tell(status);
  if (!showing) return clear();
  const { asked, period, time, bbox } = showing;
  try {
    const about = await aboutVariable(asked.variable);
    if (bbox) {
      const moment = { variable: asked.variable, time, bbox, depth: depthOf(asked.depth) };
      const [field, arrows] = await Promise.all([fieldOf(moment, signal), arrowsOf(about, moment, signal)]);
      const known = field.nodes.filter(({ value }) => value !== null);
      const colourOf = legendFor(
        known.map(({ value }) => value),
        captionOf(about) + (field.time && !about.isClimatology ? `, ${field.time}` : ""),
      );
      draw(
        "values",
        known.map(({ geometry, value }) => featureOf(geometry, { colour: colourOf(value) })),
      );
      draw("arrows", arrows);
      if (known.length === 0) tell(status, "It has no values in view. Zoom out to find its area.");
      return;
    }
    const [{ regions }, means] = await Promise.all([shapesOf(asked.set), asked.set ? meansOfSet(asked) : []]);
    signal.throwIfAborted();
    const colourOf = legendFor(means.flat(), captionOf(about));
    draw(
      "values",
      regions.map(({ geometry }, r) => featureOf(geometry, { colour: colourOf(means[r]?.[period] ?? null) })),
    );
    draw("arrows", []);
  } catch (error) {
    signal.throwIfAborted();
    clear();
    if ((error as { code?: string }).code !== "LIMIT_EXCEEDED") throw error;
    tell(status, "The whole set is too much work to colour at once. Choose fewer years.");
  }
});

byId("period").oninput = () => change({ period: Number(byId("period").value) });

watch(() => {
  const periods = shownNow.answer?.periods ?? [];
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
  const [asked, time] = [
    { ...askedNow(), regions: [], fill: false },
    periods[period]?.start ?? (state.from || undefined),
  ];
  // While an answer is on its way, the map stays as it is.
  if (isShown || state.tab !== "explore" || !byId("chart").classList.contains("stale"))
    show(isShown ? { asked, period, time, bbox: isField ? boxInView() : undefined } : undefined);
});
