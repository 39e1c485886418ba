import { range } from "../arrays.ts";
import { DAY, HOUR, STANDARD } from "../units/calendar.ts";
import { formatInstant } from "../units/time-text.ts";

export const escaped = (text: string): string => text.replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);

export interface Scale {
  from: number;
  to: number;
  title: string;
  isTime?: boolean;
}

/** A scale with some room around the values. */
export function scaleOver(values: Iterable<number>, title: string, isTime = false): Scale {
  let [from, to] = [Infinity, -Infinity];
  for (const value of values) if (!Number.isNaN(value)) [from, to] = [Math.min(from, value), Math.max(to, value)];
  const room = (to - from) / 25 || (isTime ? HOUR : 0.5);
  return { from: from - room, to: to + room, title, isTime };
}

function ticksOf({ from, to, isTime }: Scale, most: number): { at: number; label: string }[] {
  const rough = Math.abs(to - from) / most;
  const unit = !isTime ? 1 : rough > 12 * HOUR ? DAY : HOUR;
  const power = 10 ** Math.floor(Math.log10(rough / unit));
  const round = unit * power * ([1, 2, 5].find((factor) => factor * power * unit >= rough) ?? 10);
  const step = isTime ? Math.max(round, unit) : round;
  const first = Math.ceil(Math.min(from, to) / step);
  return range(Math.floor(Math.max(from, to) / step) - first + 1, first).map((i) => ({
    at: i * step,
    label: isTime
      ? formatInstant(STANDARD, i * step)
          .slice(0, unit === DAY ? 10 : 16)
          .replace("T", " ")
      : String(Number((i * step).toPrecision(10))),
  }));
}

export type Placer = (x: number, y: number) => [left: number, top: number];

const MARGIN = { left: 58, right: 40, top: 10, bottom: 42 };

/** Axes around what `draw` gives, which may place values by the function that it is handed. */
export function chart(
  [width, height]: number[],
  x: Scale,
  y: Scale,
  name: string,
  draw: (place: Placer) => string,
): string {
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const along = ({ from, to }: Scale, value: number, start: number, end: number): number =>
    Math.round(10 * (start + ((value - from) / (to - from)) * (end - start))) / 10;
  const place: Placer = (across, up) => [along(x, across, MARGIN.left, right), along(y, up, bottom, MARGIN.top)];
  const marks = [
    ...ticksOf(x, width / (x.isTime ? 140 : 70)).map(({ at, label }) => {
      const [left] = place(at, 0);
      return `<path class="grid" d="M${left},${MARGIN.top}V${bottom}"/><text x="${left}" y="${bottom + 16}" text-anchor="middle">${label}</text>`;
    }),
    ...ticksOf(y, height / 50).map(({ at, label }) => {
      const [, top] = place(0, at);
      return `<path class="grid" d="M${MARGIN.left},${top}H${right}"/><text x="${MARGIN.left - 6}" y="${top + 4}" text-anchor="end">${label}</text>`;
    }),
    `<text x="${(MARGIN.left + right) / 2}" y="${height - 6}" text-anchor="middle">${escaped(x.title)}</text>`,
    `<text transform="translate(12,${bottom / 2}) rotate(-90)" text-anchor="middle">${escaped(y.title)}</text>`,
  ];
  return `<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${escaped(name)}">${marks.join("")}${draw(place)}</svg>`;
}

/** One path of round dots, which stays small however many there are. */
export const dots = (places: number[][], kind: string): string =>
  `<path class="dots ${kind}" d="${[...new Set(places.filter(([x, y]) => !Number.isNaN(x + y)).map((at) => `M${at}h0`))].join("")}"/>`;
