import type { FeatureCollection } from "geojson";
import { aboutVariable, captionOf } from "./catalog-panel.ts";
import { type Answer, drawChart } from "./chart.ts";
import { byId, DARK, h, latest, tell, tellFailure, warningItems } from "./dom.ts";
import { AnswerDocument, type Format, SubmitDocument } from "./generated/graphql.js";
import { followJob, type JobResult, needsJob } from "./jobs.ts";
import { downloadUrl, SNIPPETS } from "./snippets.ts";
import { type Asked, api, askedNow, change, questionOf, state, statisticsOf, watch } from "./state.ts";

const [status, chart, download] = [byId("status"), byId("chart"), byId<HTMLAnchorElement>("download")];
const FORMATS: Record<string, Format> = {
  csv: "CSV",
  parquet: "PARQUET",
  arrow: "ARROW",
  geojson: "GEOJSON",
  nc: "NETCDF",
};
// The gateway takes no longer address.
const LONGEST_URL = 60_000;

/** What the chart shows. */
export const shownNow: { answer?: Answer; isLong?: boolean; signal?: AbortSignal } = {};
let removeChart = (): void => {};

async function runJob(asked: Asked, format: Format, signal?: AbortSignal): Promise<JobResult> {
  const order = { ...questionOf(asked), statistics: [...statisticsOf(asked.fill)], format };
  return followJob(status, (await api.request(SubmitDocument, order, signal)).submitFetch.id, signal);
}

async function answerByJob(asked: Asked, name: string, signal: AbortSignal): Promise<Answer> {
  const { url, warnings } = await runJob(asked, "GEOJSON", signal);
  const { features }: FeatureCollection = await (await fetch(url, { signal })).json();
  const prefix = `${name}_mean_`;
  const labels = Object.keys(features[0].properties ?? {}).flatMap((key) =>
    key.startsWith(prefix) ? [key.slice(prefix.length)] : [],
  );
  const series = features.map(({ properties }) => {
    const [mean, missingFraction, filled, filledStdError] = [
      "mean",
      "missing_fraction",
      "filled",
      "filled_std_error",
    ].map((column) => labels.map((label): number | null => properties?.[`${name}_${column}_${label}`] ?? null));
    return { region: { name: properties?.region }, mean, missingFraction, filled, filledStdError };
  });
  return {
    series,
    warnings,
    periods: labels.map((label) => ({ label, start: /^\d{4}(-\d\d|$)/.test(label) ? label : undefined })),
  };
}

function redraw(): void {
  removeChart();
  const { answer } = shownNow;
  removeChart =
    answer?.periods.length && state.tab === "explore"
      ? drawChart(chart, answer, (period) => change({ period }))
      : () => {};
}

const ask = latest(status, async (asked: Asked, signal) => {
  Object.assign(shownNow, { answer: undefined, isLong: false, signal });
  byId("share").hidden = true;
  byId("snippet").hidden = true;
  byId("warnings").replaceChildren();
  chart.classList.add("stale");
  try {
    if (!asked.variable) return tell(status, "Choose a variable from the list.");
    const about = await aboutVariable(asked.variable);
    signal.throwIfAborted();
    byId("chart-title").textContent = captionOf(about) + (asked.depth ? `, depth ${asked.depth}` : "");
    if (asked.regions.length === 0)
      return tell(status, "Choose a region: click one on the map, add one from the list, or draw a polygon.");
    tell(status, "Reading…");
    const answer = await api.request(AnswerDocument, { ...questionOf(asked), fill: asked.fill }, signal).then(
      ({ fetch }): Answer => fetch,
      (error: Error) => {
        shownNow.isLong = needsJob(error);
        return shownNow.isLong ? answerByJob(asked, about.name, signal) : Promise.reject(error);
      },
    );
    shownNow.answer = answer;
    const isEmpty = answer.series.every(({ mean }) => mean.every((value) => value === null));
    tell(
      status,
      ...(isEmpty ? ["There are no values here. Compare the variable's time and area with what you have chosen."] : []),
    );
    byId("warnings").replaceChildren(...warningItems(answer.warnings));
    byId("share").hidden = false;
  } finally {
    if (!signal.aborted) {
      chart.classList.remove("stale");
      redraw();
      change({});
    }
  }
});

download.onclick = (event) => {
  if (!shownNow.isLong && download.href.length < LONGEST_URL) return;
  event.preventDefault();
  runJob(askedNow(), FORMATS[byId("format").value], shownNow.signal).then(
    ({ url }) => {
      tell(status);
      h("a", { href: url, download: "" }).click();
    },
    (error: unknown) => tellFailure(status, error),
  );
};
byId("format").onchange = () => change({});

byId("language").append(new Option("Copy as…", ""), ...Object.keys(SNIPPETS).map((name) => new Option(name, name)));
byId("language").onchange = async () => {
  const snippet = SNIPPETS[byId("language").value]?.(askedNow());
  Object.assign(byId("snippet"), { value: snippet ?? "", hidden: !snippet });
  const isCopied =
    snippet &&
    (await navigator.clipboard?.writeText(snippet).then(
      () => true,
      () => false,
    ));
  tell(byId("copied"), !snippet ? "" : isCopied ? "Copied." : "Copy it from below.");
};

DARK.addEventListener("change", redraw);

let tab = state.tab;
watch(() => {
  // A question's end changes the state again, which must not happen in the midst of this.
  queueMicrotask(() => ask(askedNow()));
  if (tab !== state.tab) queueMicrotask(redraw);
  tab = state.tab;
  if (shownNow.answer) download.href = safeUrl();
});

function safeUrl(): string {
  try {
    return downloadUrl(askedNow(), byId("format").value);
  } catch {
    // The status says what is wrong with the question.
    return "download";
  }
}
