import { addressOf, type Choices, questionOf, state, statisticsOf } from "./state.ts";

const gatewayUrl = (): string => location.origin + location.pathname.replace(/[^/]*$/, "");

export function downloadUrl(choices: Choices, ending = "csv"): string {
  const entries = Object.entries({ ...questionOf(choices), statistics: statisticsOf(choices.fill) }).filter(
    ([, value]) => value !== undefined,
  );
  return `${gatewayUrl()}download/fetch.${ending}?${new URLSearchParams(entries.map(([name, value]) => [name, JSON.stringify(value)]))}`;
}

/**
 * Writes a value in GraphQL's syntax. `name` is the value's field, because the field `step` is an enum and has no
 * quotes.
 */
function graphqlLiteral(value: unknown, name = ""): string {
  if (Array.isArray(value)) return `[${value.map((item) => graphqlLiteral(item)).join(", ")}]`;
  if (typeof value !== "object" || value === null) return name === "step" ? String(value) : JSON.stringify(value);
  return `{${Object.entries(value)
    .flatMap(([key, item]) => (item === undefined ? [] : [`${key}: ${graphqlLiteral(item, key)}`]))
    .join(", ")}}`;
}

const graphqlQuery = (choices: Choices): string => `{
  fetch(${graphqlLiteral(questionOf(choices)).slice(1, -1)}) {
    periods { label }
    series { region { name } mean missingFraction${choices.fill ? " filled filledStdError" : ""} }
    warnings { message }
  }
}`;

const shellQuote = (word: string): string =>
  /^[\w/:,.=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

function commandLine({ variable, set, regions, from, to, step, months, depth, fill }: Choices): string {
  const nameFlags = regions
    .filter(({ geometry }) => !geometry)
    .map(({ name, members }) => `--name ${shellQuote(members?.join("+") ?? name)}`);
  const features = regions.flatMap(({ name, geometry }) =>
    geometry ? [{ type: "Feature", properties: { name }, geometry }] : [],
  );
  const flags = Object.entries({ from, to, step: step.toLowerCase(), months: months.join(), depth }).filter(
    ([, text]) => text,
  );
  return [
    features.length > 0 &&
      `printf %s ${shellQuote(JSON.stringify({ type: "FeatureCollection", features }))} > drawn.geojson &&`,
    `tidegate fetch ${shellQuote(variable)}`,
    nameFlags.length > 0 && `--regions ${shellQuote(set)} ${nameFlags.join(" ")}`,
    features.length > 0 && "--regions drawn.geojson",
    ...flags.map(([name, text]) => `--${name} ${shellQuote(text)}`),
    fill && "--fill",
  ]
    .filter(Boolean)
    .join(" ");
}

/** Each entry writes the current question as code in one language, for the user to copy. */
export const SNIPPETS: Record<string, (choices: Choices) => string> = {
  GraphQL: graphqlQuery,
  curl: (choices) =>
    `curl -sS ${shellQuote(`${gatewayUrl()}graphql`)} -H 'content-type: application/json' -d ${shellQuote(JSON.stringify({ query: graphqlQuery(choices).replace(/\n\s*/g, " ") }))}`,
  R: (choices) => `result <- read.csv(${JSON.stringify(downloadUrl(choices))})`,
  Python: (choices) => `import pandas\nresult = pandas.read_csv(${JSON.stringify(downloadUrl(choices))})`,
  "Command line": commandLine,
  "Embedded chart": () =>
    `<iframe src="${addressOf({ ...state, embed: true, camera: [], tab: "explore" }).replaceAll("&", "&amp;")}" width="720" height="400" style="border:0"></iframe>`,
};
