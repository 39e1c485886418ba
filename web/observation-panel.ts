import { longitudeNear } from "../src/geometry/longitude.ts";
import { aboutVariable, captionOf } from "./catalog-panel.ts";
import { byId, h, latest, save, shown, tell, warningItems } from "./dom.ts";
import {
  CompareDocument,
  type DepthSelector,
  MatchDocument,
  SubmitCompareDocument,
  SubmitMatchDocument,
} from "./generated/graphql.js";
import { followJob, needsJob } from "./jobs.ts";
import { draw, featureOf, fitTo, legendFor } from "./map.ts";
import { api, change, depthOf, state, watch } from "./state.ts";

const place = byId("matched");
let [file, turn, column]: [File | undefined, number, string | undefined] = [undefined, 0, undefined];

const words = (status: string): string => status.toLowerCase().replaceAll("_", " ").replace(/^ok$/, "matched");

function plot(points: { lon: number | null; lat: number | null; value: number | null }[], caption: string): void {
  const colourOf = legendFor(
    points.map(({ value }) => value),
    caption,
  );
  const features = points.flatMap(({ lon, lat, value }) =>
    lon === null || lat === null
      ? []
      : [featureOf({ type: "Point", coordinates: [longitudeNear(lon), lat] }, { colour: colourOf(value) })],
  );
  draw("points", features);
  fitTo(features.map(({ geometry }) => geometry));
}

const tableOf = (titles: string[], rows: string[][]): HTMLElement =>
  h(
    "table",
    {},
    h("tr", {}, ...titles.map((title) => h("th", {}, title))),
    ...rows.map((row) => h("tr", {}, ...row.map((cell) => h("td", {}, cell)))),
  );

interface Work {
  asked: { file: File; variable: string; depth?: DepthSelector; column?: string };
  caption: string;
  isComparing: boolean;
}

const titleOf = ({ asked, caption, isComparing }: Work): HTMLElement =>
  h("h2", {}, isComparing ? `${caption} against ${asked.file.name}` : `${asked.file.name} with ${caption}`);

const listOf = (warnings: { message: string }[]): HTMLElement =>
  h("ul", { className: "warnings" }, ...warningItems(warnings));

function saving({ asked }: Work, label: string, ending: string, csv: string): HTMLElement {
  const onclick = (): void => save(`${asked.file.name.replace(/\.[^.]*$/, "")}-${ending}.csv`, csv);
  return h("button", { type: "button", className: "primary", onclick }, label);
}

async function showMatch(work: Work, signal: AbortSignal): Promise<void> {
  const { lons, lats, values, table, summary, warnings } = (await api.request(MatchDocument, work.asked, signal)).match;
  plot(
    lons.map((lon, i) => ({ lon, lat: lats[i], value: values[0][i] })),
    work.caption,
  );
  const counts = tableOf(
    ["Status", "Rows"],
    summary.map(({ status, count }) => [words(status), String(count)]),
  );
  tell(place, titleOf(work), counts, listOf(warnings), saving(work, "Download the table", "matched", table.csv));
}

async function showComparison(work: Work, signal: AbortSignal): Promise<void> {
  const { stations, pairs, warnings, ...all } = (await api.request(CompareDocument, work.asked, signal)).compareFile;
  plot(
    stations.map(({ lon, lat, bias }) => ({ lon, lat, value: bias })),
    "Bias: model minus observed",
  );
  const rows = [{ ...all, name: "All", status: "OK" }, ...stations.slice(0, 200)].map(
    ({ name, status, count, bias, rmse, correlation }) => [
      status === "OK" ? name : `${name} (${words(status)})`,
      String(count),
      ...[bias, rmse, correlation].map(shown),
    ],
  );
  const scores = tableOf(["Station", "Pairs", "Bias", "RMSE", "Correlation"], rows);
  tell(place, titleOf(work), scores, listOf(warnings), saving(work, "Download the pairs", "pairs", pairs.csv));
}

/** A job's result is a file, and is not drawn. */
async function runAsJob(work: Work, signal: AbortSignal): Promise<void> {
  const { id } = work.isComparing
    ? (await api.request(SubmitCompareDocument, work.asked, signal)).submitCompare
    : (await api.request(SubmitMatchDocument, work.asked, signal)).submitMatch;
  const status = h("div", { className: "status" });
  tell(place, titleOf(work), status);
  const { url, warnings } = await followJob(status, id, signal);
  const label = work.isComparing ? "Download the scores" : "Download the table";
  tell(status, "The job is done. Its result comes as a file, and is not drawn on the map.");
  place.append(listOf(warnings), h("a", { className: "button primary", href: url, download: "" }, label));
}

// How long a server takes cannot be told from the table. What was downloaded by then is kept for the job.
const PATIENCE_MS = 20_000;

const run = latest(
  place,
  async ({ variable, depth, tab }: { variable: string; depth: string; tab: string; turn: number }, signal) => {
    const say = (message: string): void => tell(place, h("p", { className: "status" }, message));
    draw("points", []);
    if (tab !== "observations") return;
    byId("legend").hidden = true;
    if (!file || !variable)
      return say("Choose a variable, and drop a CSV or Excel table. Its rows come back with that variable added.");
    const asked = { file, variable, depth: depthOf(depth), column: column || undefined };
    say(`Reading ${file.name}…`);
    const work = { asked, isComparing: column !== undefined, caption: captionOf(await aboutVariable(variable)) };
    const patience = AbortSignal.timeout(PATIENCE_MS);
    await (work.isComparing ? showComparison : showMatch)(work, AbortSignal.any([signal, patience])).catch(
      (error: Error) => {
        signal.throwIfAborted();
        return patience.aborted || needsJob(error) ? runAsJob(work, signal) : Promise.reject(error);
      },
    );
  },
);

export function openObservations(dropped: File): void {
  [file, turn, column] = [dropped, turn + 1, undefined];
  change({});
}

byId("compare").onsubmit = (event) => {
  event.preventDefault();
  [turn, column] = [turn + 1, byId("column").value.trim()];
  change({});
};

watch(() => run({ variable: state.variable, depth: state.depth, tab: state.tab, turn }));
