import uPlot from "uplot";
import { h, lineColour, shown, themeColour } from "./dom.ts";

type Values = (number | null)[];

export interface Answer {
  periods: { label: string; start?: string | null }[];
  series: {
    region: { name: string };
    mean: Values;
    missingFraction: Values;
    filled?: Values;
    filledStdError?: Values;
  }[];
  warnings: { message: string }[];
}

const MOST_LINES = 12;
const AXIS_WIDTH = 56;

/** The means as lines; filled values as hollow points on a dashed line, with their 95 % band. */
function linesOf({ series }: Answer): { data: Values[]; lines: uPlot.Series[]; bands: uPlot.Band[] } {
  const [data, lines, bands]: [Values[], uPlot.Series[], uPlot.Band[]] = [[], [], []];
  for (const [i, { region, mean, filled, filledStdError }] of series.slice(0, MOST_LINES).entries()) {
    const stroke = lineColour(i);
    const value = (_: uPlot, number: number | null): string => shown(number);
    data.push(mean);
    lines.push({
      label: region.name,
      stroke,
      width: 2,
      value,
      points: { show: true, size: mean.length > 150 ? 2.5 : 5.5, fill: stroke },
    });
    if (!filled || !filledStdError?.some((error) => error !== null)) continue;
    // Each stretch reaches to the observed values beside it.
    const isNear = (p: number): boolean => [p - 1, p, p + 1].some((other) => typeof filledStdError[other] === "number");
    const at = (errors: number): Values =>
      filled.map((value, p) => (value === null || !isNear(p) ? null : value + errors * (filledStdError[p] ?? 0)));
    const marked = [...filled.keys()].filter((p) => filledStdError[p] !== null);
    const edge = { stroke: "transparent", class: "edge", points: { show: false } };
    data.push(at(0), at(1.96), at(-1.96));
    lines.push(
      {
        label: "filled",
        stroke,
        dash: [4, 3],
        value,
        points: { show: true, size: 7, width: 1.5, fill: themeColour("page"), filter: marked },
      },
      edge,
      edge,
    );
    bands.push({ series: [data.length - 1, data.length], fill: `${stroke}33` });
  }
  return { data, lines, bands };
}

/** Draws the series, and beneath them the share of each that was missing. Returns what removes them. */
export function drawChart(place: HTMLElement, answer: Answer, onPick: (period: number) => void): () => void {
  const { periods, series } = answer;
  const { data, lines, bands } = linesOf(answer);
  const xs = [...periods.keys()];
  const axis = {
    stroke: themeColour("faint"),
    grid: { stroke: themeColour("line"), width: 1 },
    ticks: { show: false },
    font: "12px system-ui, sans-serif",
  };
  const labelled: uPlot.Axis = {
    ...axis,
    size: 26,
    space: 30 + 8 * (periods[0]?.label.length ?? 0),
    incrs: [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 12_000, 60_000, 120_000],
    values: (_, ticks) => ticks.map((p) => periods[p]?.label ?? ""),
  };
  const shared = {
    width: place.clientWidth,
    padding: [8, 36, 0, 0] as uPlot.Padding,
    cursor: { y: false, drag: { x: false }, sync: { key: "periods" } },
  };
  const x: uPlot.Scale = { time: false, range: [-0.5, xs.length - 0.5] };
  const period = { label: "Period", value: (_: uPlot, p: number | null) => periods[p ?? -1]?.label ?? "–" };
  const means = new uPlot(
    {
      ...shared,
      height: 200,
      scales: { x },
      bands,
      series: [period, ...lines],
      axes: [labelled, { ...axis, size: AXIS_WIDTH }],
    },
    [xs, ...data],
  );
  const own = series.slice(0, MOST_LINES);
  const bars = own.map((_, i): uPlot.Series => {
    const lefts = xs.map((p) => p - 0.4 + (0.8 * i) / own.length);
    const paths = uPlot.paths.bars?.({
      disp: { x0: { unit: 1, values: () => lefts }, size: { unit: 1, values: () => [0.8 / own.length] } },
    });
    return { fill: lineColour(i), width: 0, paths, points: { show: false } };
  });
  const percent: uPlot.Axis = { ...axis, size: AXIS_WIDTH, splits: [0, 1], values: ["0 %", "100 %"] };
  const missing = new uPlot(
    {
      ...shared,
      padding: [8, 36, 8, 0],
      height: 56,
      legend: { show: false },
      scales: { x, y: { range: [0, 1] } },
      series: [period, ...bars],
      axes: [{ show: false }, percent],
    },
    [xs, ...own.map(({ missingFraction }) => missingFraction)],
  );
  const most = own.flatMap(({ missingFraction }) => missingFraction).reduce<number>((a, b) => Math.max(a, b ?? 0), 0);
  const more =
    series.length > own.length
      ? ` The chart has the first ${own.length} of ${series.length} regions; a download has all.`
      : "";
  const caption =
    most > 0
      ? `Share of each region and period that is missing: up to ${Number((100 * most).toPrecision(most < 0.99 ? 2 : 4))} %.`
      : "Share missing: none.";
  place.replaceChildren(means.root, h("p", { className: "caption" }, caption + more), missing.root);
  for (const edge of place.querySelectorAll<HTMLElement>(".edge")) edge.hidden = true;
  means.over.onclick = () => onPick(means.cursor.idx ?? 0);
  const resizing = new ResizeObserver(() => {
    for (const plot of [means, missing])
      if (place.clientWidth > 0) plot.setSize({ width: place.clientWidth, height: plot.height });
  });
  resizing.observe(place);
  return () => {
    resizing.disconnect();
    for (const plot of [means, missing]) plot.destroy();
    place.replaceChildren();
  };
}
