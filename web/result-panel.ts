import type { FeatureCollection } from "geojson";
import { captionOf, loadVariableDetails } from "./catalog-panel.ts";
import { type Answer, drawChart } from "./chart.ts";
import { byId, DARK_MODE, h, runOnChange, showError, showMessage, warningItems } from "./dom.ts";
import { AnswerDocument, type Format, SubmitDocument } from "./generated/graphql.js";
import { followJob, type JobResult, needsJob } from "./jobs.ts";
import { downloadUrl, SNIPPETS } from "./snippets.ts";
import { api, type Choices, currentChoices, questionOf, state, statisticsOf, updateState, watch } from "./state.ts";

const status = byId("status");
const chart = byId("chart");
const download = byId<HTMLAnchorElement>("download");
const FORMATS: Record<string, Format> = {
  csv: "CSV",
  parquet: "PARQUET",
  arrow: "ARROW",
  geojson: "GEOJSON",
  nc: "NETCDF",
};
// The gateway refuses longer addresses, so a download with a longer one runs as a job.
const MAX_URL_LENGTH = 60_000;

/** This holds the answer that the chart shows, whether it needed a job, and the signal that aborts work on it. */
export const currentResult: { answer?: Answer; neededJob?: boolean; signal?: AbortSignal } = {};
let removeChart = (): void => {};

async function runJob(choices: Choices, format: Format, signal?: AbortSignal): Promise<JobResult> {
  const variables = { ...questionOf(choices), statistics: [...statisticsOf(choices.fill)], format };
  return followJob(status, (await api.request(SubmitDocument, variables, signal)).submitFetch.id, signal);
}

/** Answers a question as a job, and rebuilds the series from the properties of the job's GeoJSON result. */
async function answerByJob(choices: Choices, name: string, signal: AbortSignal): Promise<Answer> {
  const { url, warnings } = await runJob(choices, "GEOJSON", signal);
  const { features }: FeatureCollection = await (await fetch(url, { signal })).json();
  const prefix = `${name}_mean_`;
  const labels = Object.keys(features[0].properties ?? {}).flatMap((key) =>
    key.startsWith(prefix) ? [key.slice(prefix.length)] : [],
  );
  const series = features.map(({ properties }) => {
    const column = (statistic: string): (number | null)[] =>
      labels.map((label) => properties?.[`${name}_${statistic}_${label}`] ?? null);
    return {
      region: { name: properties?.region },
      mean: column("mean"),
      missingFraction: column("missing_fraction"),
      filled: column("filled"),
      filledStdError: column("filled_std_error"),
    };
  });
  return {
    series,
    warnings,
    periods: labels.map((label) => ({ label, start: /^\d{4}(-\d\d|$)/.test(label) ? label : undefined })),
  };
}

function redraw(): void {
  removeChart();
  const { answer } = currentResult;
  removeChart =
    answer?.periods.length && state.tab === "explore"
      ? drawChart(chart, answer, (period) => updateState({ period }))
      : () => {};
}

const ask = runOnChange(status, async (choices: Choices, signal) => {
  Object.assign(currentResult, { answer: undefined, neededJob: false, signal });
  byId("share").hidden = true;
  byId("snippet").hidden = true;
  byId("warnings").replaceChildren();
  chart.classList.add("stale");
  try {
    if (!choices.variable) return showMessage(status, "Choose a variable from the list.");
    const about = await loadVariableDetails(choices.variable);
    signal.throwIfAborted();
    byId("chart-title").textContent = captionOf(about) + (choices.depth ? `, depth ${choices.depth}` : "");
    if (choices.regions.length === 0)
      return showMessage(status, "Choose a region: click one on the map, add one from the list, or draw a polygon.");
    showMessage(status, "Reading…");
    const answer = await api.request(AnswerDocument, { ...questionOf(choices), fill: choices.fill }, signal).then(
      ({ fetch }): Answer => fetch,
      (error: Error) => {
        currentResult.neededJob = needsJob(error);
        return currentResult.neededJob ? answerByJob(choices, about.name, signal) : Promise.reject(error);
      },
    );
    currentResult.answer = answer;
    const isEmpty = answer.series.every(({ mean }) => mean.every((value) => value === null));
    if (isEmpty)
      showMessage(status, "There are no values here. Compare the variable's time and area with what you have chosen.");
    else showMessage(status);
    byId("warnings").replaceChildren(...warningItems(answer.warnings));
    byId("share").hidden = false;
  } finally {
    if (!signal.aborted) {
      chart.classList.remove("stale");
      redraw();
      updateState({});
    }
  }
});

download.onclick = (event) => {
  if (!currentResult.neededJob && download.href.length < MAX_URL_LENGTH) return;
  event.preventDefault();
  runJob(currentChoices(), FORMATS[byId("format").value], currentResult.signal).then(
    ({ url }) => {
      showMessage(status);
      h("a", { href: url, download: "" }).click();
    },
    (error: unknown) => showError(status, error),
  );
};
byId("format").onchange = () => updateState({});

byId("language").append(new Option("Copy as…", ""), ...Object.keys(SNIPPETS).map((name) => new Option(name, name)));
byId("language").onchange = async () => {
  const snippet = SNIPPETS[byId("language").value]?.(currentChoices());
  Object.assign(byId("snippet"), { value: snippet ?? "", hidden: !snippet });
  if (!snippet) return showMessage(byId("copied"), "");
  const isCopied = await navigator.clipboard?.writeText(snippet).then(
    () => true,
    () => false,
  );
  showMessage(byId("copied"), isCopied ? "Copied." : "Copy it from below.");
};

DARK_MODE.addEventListener("change", redraw);

let tab = state.tab;
watch(() => {
  // Asking is deferred, because it changes the state again, which must not happen while the watchers are running.
  queueMicrotask(() => ask(currentChoices()));
  if (tab !== state.tab) queueMicrotask(redraw);
  tab = state.tab;
  if (currentResult.answer) download.href = downloadUrlOrPlaceholder();
});

function downloadUrlOrPlaceholder(): string {
  try {
    return downloadUrl(currentChoices(), byId("format").value);
  } catch {
    // The status line already says what is wrong with the question.
    return "download";
  }
}
