import uPlot from "uplot";
import { formatNumber, h, lineColour, themeColour } from "./dom.ts";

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

const MAX_LINES = 12;
const AXIS_WIDTH = 56;

/**
 * Returns the chart's data and styles. Means are solid lines. Filled values are hollow points on a dashed line, inside
 * their 95 % confidence band.
 */
function linesOf({ series }: Answer): { data: Values[]; lines: uPlot.Series[]; bands: uPlot.Band[] } {
  const data: Values[] = [];
  const lines: uPlot.Series[] = [];
  const bands: uPlot.Band[] = [];
  for (const [i, { region, mean, filled, filledStdError }] of series.slice(0, MAX_LINES).entries()) {
    const stroke = lineColour(i);
    const value = (_: uPlot, number: number | null): string => formatNumber(number);
    data.push(mean);
    lines.push({
      label: region.name,
      stroke,
      width: 2,
      value,
      points: { show: true, size: mean.length > 150 ? 2.5 : 5.5, fill: stroke },
    });
    if (!filled || !filledStdError?.some((error) => error !== null)) continue;
    // Each dashed stretch extends to the observed value on either side, so that it joins the solid line.
    const isNearFilled = (p: number): boolean =>
      [p - 1, p, p + 1].some((other) => typeof filledStdError[other] === "number");
    const filledPlusErrors = (errors: number): Values =>
      filled.map((value, p) => (value === null || !isNearFilled(p) ? null : value + errors * (filledStdError[p] ?? 0)));
    const filledPeriods = [...filled.keys()].filter((p) => filledStdError[p] !== null);
    const edge = { stroke: "transparent", class: "edge", points: { show: false } };
    data.push(filledPlusErrors(0), filledPlusErrors(1.96), filledPlusErrors(-1.96));
    lines.push(
      {
        label: "filled",
        stroke,
        dash: [4, 3],
        value,
        points: { show: true, size: 7, width: 1.5, fill: themeColour("page"), filter: filledPeriods },
      },
      edge,
      edge,
    );
    bands.push({ series: [data.length - 1, data.length], fill: `${stroke}33` });
  }
  return { data, lines, bands };
}

/** Draws the series, with bars of their missing fractions beneath. Returns a function that removes the chart. */
export function drawChart(container: HTMLElement, answer: Answer, onPick: (period: number) => void): () => void {
  const { periods, series } = answer;
  const { data, lines, bands } = linesOf(answer);
  const xs = [...periods.keys()];
  const axis = {
    stroke: themeColour("faint"),
    grid: { stroke: themeColour("line"), width: 1 },
    ticks: { show: false },
    font: "12px system-ui, sans-serif",
  };
  const periodAxis: uPlot.Axis = {
    ...axis,
    size: 26,
    space: 30 + 8 * (periods[0]?.label.length ?? 0),
    incrs: [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 12_000, 60_000, 120_000],
    values: (_, ticks) => ticks.map((p) => periods[p]?.label ?? ""),
  };
  const shared = {
    width: container.clientWidth,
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
      axes: [periodAxis, { ...axis, size: AXIS_WIDTH }],
    },
    [xs, ...data],
  );
  const plotted = series.slice(0, MAX_LINES);
  const bars = plotted.map((_, i): uPlot.Series => {
    const lefts = xs.map((p) => p - 0.4 + (0.8 * i) / plotted.length);
    const paths = uPlot.paths.bars?.({
      disp: { x0: { unit: 1, values: () => lefts }, size: { unit: 1, values: () => [0.8 / plotted.length] } },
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
    [xs, ...plotted.map(({ missingFraction }) => missingFraction)],
  );
  const maxMissing = plotted
    .flatMap(({ missingFraction }) => missingFraction)
    .reduce<number>((a, b) => Math.max(a, b ?? 0), 0);
  const overflowNote =
    series.length > plotted.length
      ? ` The chart has the first ${plotted.length} of ${series.length} regions; a download has all.`
      : "";
  const caption =
    maxMissing > 0
      ? `Share of each region and period that is missing: up to ${Number((100 * maxMissing).toPrecision(maxMissing < 0.99 ? 2 : 4))} %.`
      : "Share missing: none.";
  container.replaceChildren(means.root, h("p", { className: "caption" }, caption + overflowNote), missing.root);
  for (const edge of container.querySelectorAll<HTMLElement>(".edge")) edge.hidden = true;
  means.over.onclick = () => onPick(means.cursor.idx ?? 0);
  const resizeObserver = new ResizeObserver(() => {
    for (const plot of [means, missing])
      if (container.clientWidth > 0) plot.setSize({ width: container.clientWidth, height: plot.height });
  });
  resizeObserver.observe(container);
  return () => {
    resizeObserver.disconnect();
    for (const plot of [means, missing]) plot.destroy();
    container.replaceChildren();
  };
}
