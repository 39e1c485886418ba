import { type Asked, addressOf, questionOf, state, statisticsOf } from "./state.ts";

const base = (): string => location.origin + location.pathname.replace(/[^/]*$/, "");

export function downloadUrl(asked: Asked, ending = "csv"): string {
  const entries = Object.entries({ ...questionOf(asked), statistics: statisticsOf(asked.fill) }).filter(
    ([, value]) => value !== undefined,
  );
  return `${base()}download/fetch.${ending}?${new URLSearchParams(entries.map(([name, value]) => [name, JSON.stringify(value)]))}`;
}

function literal(value: unknown, name = ""): string {
  if (Array.isArray(value)) return `[${value.map((item) => literal(item)).join(", ")}]`;
  if (typeof value !== "object" || value === null) return name === "step" ? String(value) : JSON.stringify(value);
  return `{${Object.entries(value)
    .flatMap(([key, item]) => (item === undefined ? [] : [`${key}: ${literal(item, key)}`]))
    .join(", ")}}`;
}

const graphql = (asked: Asked): string => `{
  fetch(${literal(questionOf(asked)).slice(1, -1)}) {
    periods { label }
    series { region { name } mean missingFraction${asked.fill ? " filled filledStdError" : ""} }
    warnings { message }
  }
}`;

const quoted = (word: string): string => (/^[\w/:,.=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function commandLine({ variable, set, regions, from, to, step, months, depth, fill }: Asked): string {
  const named = regions
    .filter(({ geometry }) => !geometry)
    .map(({ name, members }) => `--name ${quoted(members?.join("+") ?? name)}`);
  const features = regions.flatMap(({ name, geometry }) =>
    geometry ? [{ type: "Feature", properties: { name }, geometry }] : [],
  );
  const flags = Object.entries({ from, to, step: step.toLowerCase(), months: months.join(), depth }).filter(
    ([, text]) => text,
  );
  return [
    features.length > 0 &&
      `printf %s ${quoted(JSON.stringify({ type: "FeatureCollection", features }))} > drawn.geojson &&`,
    `tidegate fetch ${quoted(variable)}`,
    named.length > 0 && `--regions ${quoted(set)} ${named.join(" ")}`,
    features.length > 0 && "--regions drawn.geojson",
    ...flags.map(([name, text]) => `--${name} ${quoted(text)}`),
    fill && "--fill",
  ]
    .filter(Boolean)
    .join(" ");
}

export const SNIPPETS: Record<string, (asked: Asked) => string> = {
  GraphQL: graphql,
  curl: (asked) =>
    `curl -sS ${quoted(`${base()}graphql`)} -H 'content-type: application/json' -d ${quoted(JSON.stringify({ query: graphql(asked).replace(/\n\s*/g, " ") }))}`,
  R: (asked) => `result <- read.csv(${JSON.stringify(downloadUrl(asked))})`,
  Python: (asked) => `import pandas\nresult = pandas.read_csv(${JSON.stringify(downloadUrl(asked))})`,
  "Command line": commandLine,
  "Embedded chart": () =>
    `<iframe src="${addressOf({ ...state, embed: true, camera: [], tab: "explore" }).replaceAll("&", "&amp;")}" width="720" height="400" style="border:0"></iframe>`,
};
