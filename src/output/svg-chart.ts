import { range } from "../arrays.ts";
import { DAY, HOUR, STANDARD } from "../units/calendar.ts";
import { formatInstant } from "../units/time-text.ts";

/** Escapes text for use in HTML, SVG or other XML. */
export const escapeXml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** The range and title of a chart's axis. A time axis counts milliseconds since 1970. */
export interface Scale {
  from: number;
  to: number;
  title: string;
  isTime?: boolean;
}

/** Returns a scale that covers the values with a small margin. NaN is ignored. */
export function scaleCovering(values: Iterable<number>, title: string, isTime = false): Scale {
  let from = Infinity;
  let to = -Infinity;
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    from = Math.min(from, value);
    to = Math.max(to, value);
  }
  const margin = (to - from) / 25 || (isTime ? HOUR : 0.5);
  return { from: from - margin, to: to + margin, title, isTime };
}

/** Returns about `maxCount` ticks or fewer, spaced by 1, 2 or 5 times a power of ten: of hours or days on a time axis. */
function ticksOf({ from, to, isTime }: Scale, maxCount: number): { value: number; label: string }[] {
  const minStep = Math.abs(to - from) / maxCount;
  const timeUnit = minStep > 12 * HOUR ? DAY : HOUR;
  const unit = isTime ? timeUnit : 1;
  const power = 10 ** Math.floor(Math.log10(minStep / unit));
  const roundStep = unit * power * ([1, 2, 5].find((factor) => factor * power * unit >= minStep) ?? 10);
  const step = isTime ? Math.max(roundStep, unit) : roundStep;
  const labelOf = (value: number): string => {
    if (!isTime) return String(Number(value.toPrecision(10)));
    const format = unit === DAY ? "YYYY-MM-DD" : "YYYY-MM-DD hh:mm";
    return formatInstant(STANDARD, value).slice(0, format.length).replace("T", " ");
  };
  const first = Math.ceil(Math.min(from, to) / step);
  const last = Math.floor(Math.max(from, to) / step);
  return range(last - first + 1, first).map((i) => ({ value: i * step, label: labelOf(i * step) }));
}

/** Converts a point from a chart's data coordinates to pixels. */
export type ToPixel = (x: number, y: number) => [left: number, top: number];

const MARGIN = { left: 58, right: 40, top: 10, bottom: 42 };

/**
 * Returns an SVG chart with axes and grid lines. `draw` returns the SVG of the data, and `name` is for screen readers.
 */
export function drawChart(
  { width, height }: { width: number; height: number },
  x: Scale,
  y: Scale,
  name: string,
  draw: (toPixel: ToPixel) => string,
): string {
  const right = width - MARGIN.right;
  const bottom = height - MARGIN.bottom;
  const pixelAlong = ({ from, to }: Scale, value: number, start: number, end: number): number =>
    Math.round(10 * (start + ((value - from) / (to - from)) * (end - start))) / 10;
  const toPixel: ToPixel = (xValue, yValue) => [
    pixelAlong(x, xValue, MARGIN.left, right),
    pixelAlong(y, yValue, bottom, MARGIN.top),
  ];
  const axes = [
    ...ticksOf(x, width / (x.isTime ? 140 : 70)).map(({ value, label }) => {
      const [left] = toPixel(value, 0);
      return `<path class="grid" d="M${left},${MARGIN.top}V${bottom}"/><text x="${left}" y="${bottom + 16}" text-anchor="middle">${label}</text>`;
    }),
    ...ticksOf(y, height / 50).map(({ value, label }) => {
      const [, top] = toPixel(0, value);
      return `<path class="grid" d="M${MARGIN.left},${top}H${right}"/><text x="${MARGIN.left - 6}" y="${top + 4}" text-anchor="end">${label}</text>`;
    }),
    `<text x="${(MARGIN.left + right) / 2}" y="${height - 6}" text-anchor="middle">${escapeXml(x.title)}</text>`,
    `<text transform="translate(12,${bottom / 2}) rotate(-90)" text-anchor="middle">${escapeXml(y.title)}</text>`,
  ];
  return `<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${escapeXml(name)}">${axes.join("")}${draw(toPixel)}</svg>`;
}

/** Returns round dots at the given pixels as one SVG path. Repeated pixels are dropped, to keep the file small. */
export const drawDots = (pixels: number[][], className: string): string =>
  `<path class="dots ${className}" d="${[...new Set(pixels.filter(([x, y]) => !Number.isNaN(x + y)).map((pixel) => `M${pixel}h0`))].join("")}"/>`;
